import dataclasses
import warnings

import numpy as np
import pytest

import bargegym
from bargegym import Barge, Call, InputError, Instance, SeaVessel, Terminal, fit_scenario, make_scenario
from bargegym.model.hours import DAY
from benchmarks.lists import invented_list
from tests.support.ports import delayed, random_instance

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
SAILING = [[0, 10, 20], [10, 0, 15], [20, 15, 0]]


def quick_fit(instance, **options):
    return fit_scenario(instance, simulate=False, **options)


def load_by_kind(instance, days):
    """Counted from the vessels, apart from the fit's own sums."""
    terminals = {terminal.name: terminal for terminal in instance.terminals}
    loads = {terminal.kind: [] for terminal in instance.terminals}
    work = dict.fromkeys(terminals, 0.0)
    for index, name in enumerate(terminals):
        calls, sea = (rows[rows["terminal"] == index] for rows in instance.traffic[1:])
        work[name] = calls["handling"].sum() / terminals[name].calendar.open_share
        work[name] += (sea["handling"] * sea["quays"])[sea["arrival"] < days * DAY].sum()
        loads[terminals[name].kind].append(work[name] / (terminals[name].quays * days * DAY))
    return {kind: np.mean(values) for kind, values in loads.items()}


def sojourn(instance):
    return bargegym.make_policy("profiles").run(instance).outcomes()["sojourn"].mean()


def steady(days, per_day=10, first_day=0, name="B"):
    """Barges at equal intervals, which load terminal A with a quarter."""
    return [
        Barge(f"{name}{row}", arrival, arrival + 600, [Call("A", 360 // per_day)])
        for row, arrival in enumerate(range(first_day * DAY, (first_day + days) * DAY, DAY // per_day))
    ]


def listed(barges, sea_vessels=(), **terminal):
    return Instance([Terminal("A", **terminal), Terminal("B", 2)], SAILING, barges, sea_vessels)


@pytest.mark.parametrize("name", ["setting3", "small:window=variable"])
def test_120_generated_days_give_back_their_utilisation_and_sojourn(name):
    data = make_scenario(name, days=120).generate(1000)
    fitted = quick_fit(data).scenario
    drawn = make_scenario(fitted, days=3000).generate(0)
    assert load_by_kind(drawn, 3000) == pytest.approx(load_by_kind(data, 120), abs=0.03)
    stays = [sojourn(make_scenario(fitted, days=120).generate(seed)) for seed in range(3)]
    assert np.mean(stays) == pytest.approx(sojourn(data), rel=0.15)
    assert (fitted.call_sizes, fitted.arrival_days, fitted.arrival_hours) == ("normal", None, None)
    assert fitted.window == make_scenario(name).window


def test_it_recovers_every_option():
    options = {
        "rotation_shares": [0.5, 0.3, 0.2],
        "arrival_days": [1.3, 1.3, 1.3, 1.3, 1.3, 0.5, 0],
        "arrival_hours": [0.5] * 12 + [1.5] * 12,
        "regularity": 0.6,
        "sea_regularity": 0.7,
        "sea_handling": {"A2": 300, "B3": 900},
        "sea_handling_spread": 0.3,
        "sea_quays": 2,
        "closing_share": {"A1": 0.5, "B3": 0.1},
        "window_extra": 500,
        "window_extra_per_call": 300,
        "window_base": 0.8,
        "window_per_call": 0.4,
        "window_spread": 0.04,
        "sailing_sd": 0.2,
        "handling_sd": 0.1,
        "sea_late_share": 0.4,
        "sea_delay": 500,
        "sea_notice": 100,
    }
    truth = make_scenario("small", days=1400, window="variable", call_sizes="gamma", gamma=3, **options)
    fitted = quick_fit(make_scenario(truth, closing_quantiles=[0.5, 1.5]).generate(0)).scenario
    for option, value in options.items():
        assert getattr(fitted, option) == pytest.approx(value, rel=0.12, abs=0.02), option
    assert fitted.closing_quantiles == pytest.approx(np.linspace(0.5, 1.5, 11), abs=0.03)
    assert (fitted.call_sizes, fitted.rules.gamma) == ("gamma", 3)
    for name, demand in truth.demand.items():
        assert dataclasses.astuple(fitted.demand[name]) == pytest.approx(dataclasses.astuple(demand), rel=0.1)


@pytest.mark.parametrize("habit", ["office hours", "timetable"])
def test_a_list_that_the_generator_did_not_make(habit):
    data = invented_list(make_scenario("small"), habit, 119, seed=0)
    fit = fit_scenario(data)
    drawn = make_scenario(fit.scenario, days=2800).generate(0)
    assert load_by_kind(drawn, 2800) == pytest.approx(load_by_kind(data, 119), abs=0.03)
    in_list, in_fit = fit.figures["minutes in port under profiles"]
    assert in_list == pytest.approx(sojourn(data))
    assert in_fit == pytest.approx(in_list, rel=0.15)


def test_it_says_when_the_list_behaves_otherwise():
    """Barges come in convoys of ten, at random: far longer queues than the same load brings one by one."""
    starts = np.random.default_rng(0).integers(0, 60 * DAY, 60).tolist()
    barges = [
        Barge(f"{k}.{n}", at, at + 600, [Call("A", 40)]) for k, at in enumerate(starts) for n in range(10)
    ]
    notes = " ".join(fit_scenario(listed(barges)).notes)
    assert "times as much as random arrivals" in notes
    assert "None of its instances is like the list" in notes
    assert "which ones go together" in " ".join(
        quick_fit(invented_list(make_scenario(), "districts", 7, 0)).notes
    )


def test_too_little_data_is_a_warning_and_enough_is_none():
    with pytest.warns(UserWarning, match="too little data: 30 barge.s. in 3 day"):
        quick_fit(listed(steady(3)))
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        quick_fit(make_scenario("setting2", days=60).generate(0))


@pytest.mark.parametrize(
    ("more", "note"),
    [
        ([], "nothing comes to 'B'"),
        (steady(1, 1, 300, "typo"), "left out, such as 'typo0' on Sun day 300"),
        (steady(14, 10, 70, "later"), "2 separate periods"),
    ],
)
def test_only_the_days_that_the_list_covers_count(more, note):
    fit = quick_fit(listed(steady(14, first_day=2) + more, utilisation=0.9))
    assert fit.scenario.demand["A"].utilisation == 0.25
    assert note in " ".join(fit.notes)


def test_a_working_week_does_not_overload_a_port_that_closes_at_the_weekend():
    scenario = quick_fit(listed(steady(5), open="Mon-Fri 00:00-24:00")).scenario
    assert scenario.demand["A"].utilisation == 0.25
    assert scenario.arrival_days == (1.4,) * 5 + (0, 0)


@pytest.mark.parametrize(
    ("days", "load", "note"), [(range(14), 0.5, "only 14 of"), (range(60, 70), 0, "has none")]
)
def test_sea_vessels_that_are_listed_for_another_period(days, load, note):
    fit = quick_fit(
        listed(steady(42), [SeaVessel("B", day * DAY + at, 360) for day in days for at in range(0, DAY, 360)])
    )
    assert getattr(fit.scenario.demand.get("B"), "utilisation", 0) == pytest.approx(load, abs=0.01)
    assert note in " ".join(fit.notes)


def test_the_load_is_that_of_the_true_times():
    slow = [dataclasses.replace(each, calls=[Call("A", 36, None, 1.5, 72)]) for each in steady(14)]
    fit = quick_fit(listed(slow))
    assert fit.scenario.demand["A"].utilisation == 0.5
    assert all(words in " ".join(fit.notes) for words in ("calls took 2.00 times", "legs took 1.50 times"))


def test_an_overloaded_port_is_named():
    heavy = [dataclasses.replace(each, calls=[Call("A", 180)]) for each in steady(14)]
    assert "up to 125% at 'A'" in " ".join(quick_fit(listed(heavy)).notes)
    with pytest.raises(InputError, match="terminal 'A': the list gives it 21 times the work"):
        quick_fit(listed([Barge("B", 0, 9, [Call("A", 30_000)])]))


@pytest.mark.parametrize("minutes", [20, 600, 30_000])
def test_a_fixed_window_comes_back_however_tight(minutes):
    barges = [dataclasses.replace(each, due=each.arrival + minutes) for each in steady(14)]
    drawn = quick_fit(listed(barges)).scenario.generate(0).barges
    assert {barge.due - barge.arrival for barge in drawn} == {minutes}


def test_every_barge_may_call_everywhere():
    both = [dataclasses.replace(each, calls=[Call("A", 37), Call("B", 101)]) for each in steady(14)]
    assert quick_fit(listed(both)).figures["calls a barge"] == pytest.approx((2, 2), abs=0.05)


def test_the_rate_changes_how_calls_are_stated_and_not_their_length():
    fit = quick_fit(listed(steady(14)), minutes_per_move=2, mooring=10)
    assert (fit.scenario.demand["A"].moves, fit.figures["minutes a call"]) == (13, (36, 36))
    short = quick_fit(listed(steady(14, per_day=60)))
    assert short.figures["minutes a call"] == pytest.approx((6, 6), abs=1)


@pytest.mark.parametrize("seed", range(8))
def test_any_instance_gives_a_file_that_reads_back_as_the_scenario(seed, tmp_path):
    instance = random_instance(seed, barges=1 + 3 * seed)
    fit = quick_fit(delayed(instance) if seed % 2 else instance)
    fit.save(tmp_path / "port.toml")
    assert make_scenario(tmp_path / "port.toml", days=2).generate(0) == make_scenario(
        fit.scenario, days=2
    ).generate(0)


def test_names_stay_text_in_the_file(tmp_path):
    names = ['a "b" \\ # [c]', "Mühle.\N{SHIP} = 1"]
    barges = [Barge("B", 0, 500, [Call(name, 50, closing=200) for name in names])]
    instance = Instance(
        list(map(Terminal, names)), SAILING, barges, [SeaVessel(names[0], 5, 60)], name=names[0]
    )
    fit = fit_scenario(instance.with_rules(reschedule="never"))
    fit.save(tmp_path / "port.toml")
    assert make_scenario(tmp_path / "port.toml").generate(0) == fit.scenario.generate(0)
    assert all(name in str(fit) for name in names)


@pytest.mark.parametrize(
    ("at_a", "at_b", "means"),
    [([100, 700], [140, 740], [420, 420]), ([90, 110], [900, 1100], [100, 1000])],
    ids=["by chance", "truly"],
)
def test_stays_that_differ_between_terminals(at_a, at_b, means):
    vessels = [
        SeaVessel(terminal, day * DAY, stays[day % 2])
        for terminal, stays in (("A", at_a), ("B", at_b))
        for day in range(28)
    ]
    scenario = quick_fit(listed(steady(28), vessels)).scenario
    assert list(scenario.sea_handling.values()) == pytest.approx(means, rel=0.01)
    assert scenario.demand["B"].utilisation == pytest.approx(means[1] / (2 * DAY), rel=0.01)
