"""The checker holds a schedule to the true times, and its changes to its visits."""

import dataclasses
import json

import pytest

from bargegym import Schedule, check, load_instance, make_policy, make_scenario, save_instance, save_schedule
from tests.support.ports import CHECKOUT, with_vessels

PATH = CHECKOUT / "tests/fixtures/format2/instance.json"
INSTANCE = load_instance(PATH)
# Worked out by hand: `slow` misses its appointment, and the overrun of `long` breaks both guarantees at T1.
ROWS = """\
kind,vessel,terminal,quay,arrival,start,end,latest_arrival,latest_departure,rebookings,missed,\
first_latest_arrival,first_latest_departure
barge,slow,T1,0,30,241,341,30,221,1,1,10,110
barge,long,T2,0,31,31,51,31,51,0,0,31,51
barge,long,T1,0,71,71,241,71,160,0,0,71,160
sea_vessel,S1,T2,0,400,400,550,,,,,,
"""


@pytest.fixture
def saved(tmp_path):
    def saved(old="", new=""):
        assert not old or ROWS.count(old) == 1
        (tmp_path / "schedule.csv").write_text(ROWS.replace(old, new))
        return tmp_path / "schedule.csv"

    return saved


def test_the_command_counts_missed_appointments_and_broken_guarantees(run, saved):
    code, printed = run("check", saved(), "--instance", PATH)
    assert code == 0
    assert "in all 3 booked calls: 1 missed appointment(s), 2 broken guarantee(s)" in printed
    report = json.loads(run("check", saved(), "--instance", PATH, "--json")[1])
    assert report["appointments"] == {"calls": 3, "missed": 1, "broken": 2}
    assert (report["kpis"]["missed_appointments"], report["kpis"]["broken_guarantees"]) == (0.5, 1)
    assert run("check", saved("1,1,10,110", "1,2,10,110"), "--instance", PATH)[0] == 1


@pytest.mark.parametrize(
    ("old", "new", "rule", "words"),
    [
        ("slow,T1,0,30,", "slow,T1,0,11,", "sailing", "30 min of sailing"),
        ("slow,T1,0,30,", "slow,T1,0,29,", "sailing", "30 min of sailing"),
        ("71,71,241", "71,71,121", "handling", "needs 170"),
        ("400,400,550", "400,400,600", "sea_vessel", "from 400 to 550"),
        ("400,400,550", "100,100,300", "sea_vessel", "arrives at 400"),
        ("341,30,221", "341,10,221", "appointment", "after its latest arrival"),
        ("1,1,10,110", "1,2,10,110", "changes", "missed 2 appointment(s), but booked anew 1"),
        ("1,1,10,110", "0,1,30,221", "changes", "missed 1 appointment(s), but booked anew 0"),
        ("1,1,10,110", "0,0,10,110", "changes", "never rebooked"),
        ("1,1,10,110", "1,1,30,110", "changes", "in time for the first"),
        ("1,1,10,110", "1,1,10,10", "changes", "not after its first latest arrival"),
        ("1,1,10,110", "1,1,,110", "changes", "lacks its first"),
        ("0,0,31,51", "1,0,31,51", "changes", "fewer than the 1 of its call at 'T2'"),
        ("550,,,,,,", "550,,,0,0,,", "changes", "only a barge"),
    ],
)
def test_a_tampered_row_is_found(saved, old, new, rule, words):
    violations = check(saved(old, new), INSTANCE)
    assert {each.rule for each in violations} == {rule}
    assert words in violations[0].message


@pytest.mark.parametrize(
    ("field", "value", "words"),
    [("missed", 1, "booked anew 0"), ("missed", -1, "starts at 0"), ("first_latest_arrival", 5, "never")],
)
def test_the_changes_of_a_schedule_object_are_checked(field, value, words):
    schedule = make_policy("profiles:buffer=30").run(INSTANCE)
    assert (check(schedule), schedule.changes["rebookings"][0]) == ([], 0)
    schedule.changes[field][0] = value
    assert words in check(schedule)[0].message


def test_without_delays_swaps_rebook_but_nobody_misses_an_appointment():
    schedule = make_policy("swaps").run(make_scenario("small", days=2).generate(1000))
    assert check(schedule) == []
    schedule.changes["missed"][schedule.changes["rebookings"].argmax()] = 1
    assert [each.message.endswith("the instance has no delays") for each in check(schedule)] == [True]


def test_a_schedule_does_not_fit_other_true_times():
    scenario = make_scenario("small", days=2)
    plain, late = scenario.generate(1000), make_scenario(scenario, delays="light").generate(1000)
    for made_for, held_to in ((plain, late), (late, plain)):
        rules = {each.rule for each in check(make_policy("profiles").run(made_for), held_to)}
        assert rules >= {"sailing", "handling", "sea_vessel"}
    timings = make_policy("profiles").run(late).timings
    first, *others = late.barges
    calls = [dataclasses.replace(first.calls[0], actual_handling=first.calls[0].actual_handling + 1)]
    barges = [dataclasses.replace(first, calls=[*calls, *first.calls[1:]]), *others]
    longer = with_vessels(late, barges, late.sea_vessels)
    assert [each.rule for each in check(Schedule(longer, timings))] == ["handling"]


@pytest.mark.parametrize("spec", ["profiles", "swaps:buffer=10"])
def test_the_checkers_counts_are_the_kpis_of_all_barges(run, spec):
    instance = make_scenario("small", days=3, delays="heavy", warm_up=0, cool_down=0).generate(1000)
    schedule = make_policy(spec).run(instance)
    save_instance(instance, "port.json")
    save_schedule(schedule, "out.csv")
    code, printed = run("check", "out.csv", "--instance", "port.json", "--json")
    counts, kpis, barges = json.loads(printed)["appointments"], schedule.kpis(), len(instance.barges)
    assert code == 0
    assert counts["missed"] == round(kpis["missed_appointments"] * barges) > 0
    assert counts["broken"] == round(kpis["broken_guarantees"] * barges) > 0
