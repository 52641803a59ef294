"""Plots show what was planned beside what happened."""

import pytest

from bargegym import InputError, Policy, load_instance, make_policy, make_scenario
from bargegym.plots import plot_quays, plot_rotation
from bargegym.plots.issued import issued_profile
from tests.support.figures import periods, written
from tests.support.ports import CHECKOUT

LABELS = {"first appointment", "missed appointment", "broken guarantee", "planned stay"}
HEAVY = make_scenario("small", days=3, delays="heavy").generate(1000)


@pytest.fixture(scope="module")
def schedule():
    """test_checking_delays.py has its rows."""
    return make_policy("profiles").run(load_instance(CHECKOUT / "tests/fixtures/format2/instance.json"))


def missed_at(axes):
    return [x for line in axes.lines if line.get_label() == "missed appointment" for x in line.get_xdata()]


def test_a_rotation_shows_its_first_appointment_and_what_went_wrong(schedule):
    figure = plot_rotation(schedule, barge="slow")
    axes = figure.axes[0]
    assert periods(axes, "first appointment") == [(10, 110)]
    assert (periods(axes, "broken guarantee"), missed_at(axes)) == ([(221, 341)], [30])
    assert "1 new plan, 1 missed appointment, 1 broken guarantee" in written(figure)
    assert LABELS.intersection(written(plot_rotation(schedule, barge="long"))) == {"broken guarantee"}


def test_the_quays_show_planned_stays_and_what_went_wrong(schedule):
    axes = plot_quays(schedule).axes[0]
    assert (periods(axes, "planned stay"), periods(axes, "sea vessel")) == ([(100, 300)], [(400, 550)])
    assert (periods(axes, "broken guarantee"), missed_at(axes)) == ([(160, 241), (221, 341)], [241])
    assert periods(axes, "first appointment") == []
    assert periods(plot_quays(schedule, barge="slow").axes[0], "first appointment") == [(10, 110)]
    assert LABELS.isdisjoint(written(plot_quays(schedule, appointments=False)))


@pytest.mark.parametrize(("spec", "shown"), [("profiles", set()), ("swaps", {"first appointment"})])
def test_without_delays_only_a_swap_departs_from_the_plan(spec, shown):
    instance = make_scenario("small", days=2).generate(1000)
    schedule = make_policy(spec).run(instance)
    barge = instance.barge_names[instance.traffic.calls["barge"][schedule.changes["rebookings"].argmax()]]
    for plot in (plot_quays, plot_rotation):
        assert LABELS.intersection(written(plot(schedule, barge=barge))) == shown


@pytest.mark.parametrize("spec", ["profiles:buffer=20", "swaps", "swaps:buffer=20,notice=240"])
def test_the_issued_profile_is_the_one_of_the_first_appointment(spec):
    policy = make_policy(spec)
    changes = policy.run(HEAVY).changes
    for index in range(len(changes) // 2, len(changes), len(changes) // 16):
        barge, terminal = HEAVY.traffic.calls[index][["barge", "terminal"]].tolist()
        _, call = issued_profile(HEAVY, policy, HEAVY.barge_names[barge], HEAVY.terminals[terminal].name, 60)
        _, _, latest_arrival, latest_departure = changes[index].tolist()
        assert call.profile.departure(latest_arrival) == latest_departure


class SwapsInSecret(Policy):
    plan, run = make_policy("busy-first").plan, make_policy("swaps").run


@pytest.mark.parametrize(
    ("spec", "words"), [(SwapsInSecret(), "cannot be found again"), ("learned-swaps", "sees offers")]
)
def test_a_profile_that_cannot_be_found_again_is_refused(spec, words):
    with pytest.raises(InputError, match=words):
        issued_profile(HEAVY, make_policy(spec), None, None, 60)
