"""The statistics of generated instances, against §9 and Appendix A."""

import functools
import itertools

import numpy as np
import pytest
from scipy import stats

from bargegym import Demand, Scenario, Terminal, make_policy, make_scenario
from bargegym.scenarios.choice import draw_terminals

DAY = 1440
TABLE_4 = {"alpha": 0.5, "beta": 0.5, "gamma": 0.75, "delta": 0.9}


@functools.cache
def long_run(spec, days=1000):
    return make_scenario(spec, days=days).generate(0)


def kinds_at(instance, table):
    return np.array([terminal.kind for terminal in instance.terminals])[table["terminal"]]


def windows_of(instance):
    return instance.traffic.barges["due"] - instance.traffic.barges["arrival"]


def realised_utilisation(schedule):
    """For each kind, the busy share of its quays' open time within the measured period."""
    instance, busy, available = schedule.instance, {}, {}
    for index, terminal in enumerate(instance.terminals):
        barges = schedule.timings[instance.traffic.calls["terminal"] == index]
        for ships in (barges, instance.berths[instance.berths["terminal"] == index]):
            start, end = (
                terminal.calendar.worked(ships[key].clip(*instance.measure)) for key in ("start", "end")
            )
            busy[terminal.kind] = busy.get(terminal.kind, 0) + (end - start).sum()
        minutes = np.diff(terminal.calendar.worked(instance.measure))[0]
        available[terminal.kind] = available.get(terminal.kind, 0) + terminal.quays * minutes
    return {kind: busy[kind] / available[kind] for kind in busy}


@pytest.mark.parametrize(
    ("spec", "wanted"),
    [
        ("setting1", {"daytime": 0.75, "always": 0.75}),
        ("setting1:utilisation=0.5,terminals_per_region=4", {"daytime": 0.5, "always": 0.5}),
        ("setting1:utilisation=0.9,terminals_per_region=4,layout=single", {"daytime": 0.9, "always": 0.9}),
        ("setting2", TABLE_4),
        ("setting3", TABLE_4),
        ("setting3:layout=single", {"alpha": 0.5, "beta": 0.5, "gamma": 0.75}),
    ],
)
def test_realised_utilisation_is_within_two_points_of_the_settings(spec, wanted):
    # It takes years for the noise to fall well below two points with few terminals, or with sea vessels.
    instance = long_run(spec, 400 if spec in ("setting1", "setting2") else 2000)
    schedule = make_policy("profiles:width=1").run(instance)
    assert realised_utilisation(schedule) == pytest.approx(wanted, abs=0.02)


def test_without_calibration_the_busiest_terminal_is_under_loaded():
    instance = long_run("setting2:calibrate=false", 200)
    calls = instance.traffic.calls
    assert calls["handling"][kinds_at(instance, calls) == "delta"].sum() / (6 * 200 * DAY) < 0.8


def test_mooring_can_be_left_out_of_the_stated_utilisation():
    handling = long_run("setting1:uncounted_mooring=10,closed_hours=0", 200).traffic.calls["handling"]
    assert (handling - 10).sum() / (27 * 200 * DAY) == pytest.approx(0.75, abs=0.02)


def test_barges_and_each_terminals_sea_vessels_arrive_as_poisson_processes():
    barges, _, vessels = long_run("setting3").traffic
    for arrivals in (barges["arrival"], vessels["arrival"][vessels["terminal"] == 26]):
        gaps = np.diff(arrivals) + np.random.default_rng(0).uniform(-0.5, 0.5, len(arrivals) - 1)
        assert stats.kstest(gaps / gaps.mean(), "expon").pvalue > 0.001


@pytest.mark.parametrize(("spec", "longest"), [("setting3", 15), ("setting1:terminals_per_region=4", 12)])
def test_the_number_of_calls_is_triangular(spec, longest):
    counts = np.bincount(long_run(spec).traffic.barges["call_count"], minlength=longest + 1)[1:]
    chances = np.diff(stats.triang(0.5, 1, longest - 1).cdf(np.arange(longest + 1) + 0.5))
    assert stats.chisquare(counts, chances * counts.sum()).pvalue > 0.001


@pytest.mark.parametrize(
    ("spec", "kind", "mean", "sd"),
    [
        ("setting1:terminals_per_region=4", "always", 30, 10),
        ("setting3", "alpha", 15, 5),
        ("setting3", "beta", 15, 5),
        ("setting3", "gamma", 40, 20),
        ("setting3", "delta", 60, 30),
    ],
)
def test_handling_is_mooring_and_three_minutes_for_a_rounded_normal_number_of_containers(
    spec, kind, mean, sd
):
    calls = long_run(spec).traffic.calls
    moves, rest = np.divmod(calls["handling"][kinds_at(long_run(spec), calls) == kind] - 20, 3)
    assert not rest.any()
    assert moves.min() == 1
    sizes = np.arange(1, mean + 4 * sd)
    observed = np.searchsorted(np.sort(moves), sizes, side="right") / len(moves)
    assert observed == pytest.approx(stats.norm(mean, sd).cdf(sizes + 0.5), abs=0.012)


def test_a_fractional_time_for_a_move_is_not_rounded_up_by_float_noise():
    demand = {"T": Demand(0.5, moves=25)}
    scenario = Scenario("one", [Terminal("T")], [[0, 1], [1, 0]], demand, minutes_per_move=2.2, mooring=0)
    assert set(scenario.generate(0).traffic.calls["handling"]) == {55}


def test_sea_vessels_have_the_stated_handling_and_two_fifths_of_the_work():
    instance = long_run("setting3")
    _, calls, vessels = instance.traffic
    assert (vessels["handling"].mean(), vessels["handling"].std()) == pytest.approx((770, 645), rel=0.02)
    assert set(vessels["quays"]) == {1}
    assert vessels["arrival"].max() > instance.traffic.barges["arrival"].max() + 10 * DAY
    for kind, share in {"alpha": 0, "beta": 0.4, "gamma": 0.4, "delta": 0.4}.items():
        sea, barge = (
            table["handling"][kinds_at(instance, table) == kind].sum() for table in (vessels, calls)
        )
        assert sea / (sea + barge) == pytest.approx(share, abs=0.02)


@pytest.mark.parametrize(("option", "busy"), [("sea_quays=4", 0.4 * 0.75), ("sea_share_of=time", 0.4)])
def test_wide_sea_vessels_keep_their_share_and_it_may_be_of_all_time(option, busy):
    instance = long_run(f"setting3:{option}")
    vessels = instance.traffic.sea_vessels
    vessels = vessels[(kinds_at(instance, vessels) == "gamma") & (vessels["arrival"] < 1000 * DAY)]
    assert set(vessels["quays"]) == ({1, 2, 3} if "quays" in option else {1})
    assert (vessels["handling"] * vessels["quays"]).sum() / (12 * 1000 * DAY) == pytest.approx(busy, abs=0.02)


@pytest.mark.parametrize("spec", ["setting3", "setting3:window=variable"])
def test_a_fifth_of_the_calls_at_sea_terminals_close_uniformly_within_the_time_window(spec):
    instance = long_run(spec, 300)
    barges, calls, _ = instance.traffic
    closes = calls["closing"] <= barges["due"][calls["barge"]]
    assert closes.sum() == sum(call.closing is not None for barge in instance.barges for call in barge.calls)
    at_alpha = kinds_at(instance, calls) == "alpha"
    assert not closes[at_alpha].any()
    assert closes[~at_alpha].mean() == pytest.approx(0.2, abs=0.01)
    shares = (calls["closing"] - barges["arrival"][calls["barge"]]) / windows_of(instance)[calls["barge"]]
    assert stats.kstest(shares[closes], "uniform").pvalue > 0.001


@pytest.mark.parametrize("setting", ["setting1", "setting2"])
def test_only_setting_3_has_sea_vessels_and_closing_times(setting):
    instance = long_run(setting, 10)
    assert not instance.sea_vessels
    assert {call.closing for barge in instance.barges for call in barge.calls} == {None}


@pytest.mark.parametrize(
    ("spec", "factor", "sailing"),
    [
        ("setting1", 1.8, 20 + 120 + 120 + 260 + 5 * 20),
        ("setting2:layout=triangle", 0.75, 20 + 120 + 120 + 140 + 5 * 20),
        ("setting3", 0.75, 20 + 120 + 120 + 260 + 5 * 20),
    ],
)
def test_the_fixed_window_stretches_an_average_barge_that_visits_every_region(spec, factor, sailing):
    instance = long_run(spec, 300)
    handling = instance.traffic.calls["handling"].sum() / len(instance.traffic.barges)
    (window,) = set(windows_of(instance))
    assert window == pytest.approx((1 + factor) * (handling + sailing), rel=0.01)


@pytest.mark.parametrize(
    ("spec", "base", "per_call"),
    [
        ("setting1:utilisation=0.5", 0.5, 0.1),
        ("setting1:utilisation=0.75,layout=triangle", 1.0, 0.1),
        ("setting1:utilisation=0.9", 1.5, 0.1),
        ("setting2", 0.5, 0.03),
    ],
)
def test_the_variable_window_stretches_each_barges_own_shortest_rotation(spec, base, per_call):
    instance = make_scenario(spec, window="variable", days=3).generate(0)
    place = {terminal.name: index + 1 for index, terminal in enumerate(instance.terminals)}
    sailing, short = instance.sailing.tolist(), [barge for barge in instance.barges if len(barge.calls) <= 6]
    assert short
    for barge in short:
        tours = itertools.permutations(place[call.terminal] for call in barge.calls)
        needed = min(sum(sailing[a][b] for a, b in itertools.pairwise([0, *tour, 0])) for tour in tours)
        needed += sum(call.handling for call in barge.calls)
        expected = (1 + base + per_call * len(barge.calls)) * needed
        assert barge.due - barge.arrival == pytest.approx(expected, abs=0.501)


def test_sets_of_terminals_are_drawn_in_proportion_to_the_product_of_their_weights():
    weights = np.array([1.0, 5.0, 0.5, 2.0, 3.0])
    drawn = draw_terminals(np.random.default_rng(0), weights, np.full(20_000, 3))
    sets, counts = np.unique(drawn, axis=0, return_counts=True)
    assert sets.tolist() == [list(each) for each in itertools.combinations(range(5), 3)]
    products = weights[sets].prod(axis=1)
    assert stats.chisquare(counts, products / products.sum() * 20_000).pvalue > 0.001


@pytest.mark.parametrize(("days", "measure"), [(100, (5, 97)), (30, (5, 27)), (10, (2.5, 8.5))])
def test_warm_up_and_cool_down_shrink_in_short_runs(days, measure):
    assert make_scenario(days=days).generate(0).measure == (measure[0] * DAY, measure[1] * DAY)


def test_the_seed_alone_decides_the_instance():
    assert make_scenario(days=2).generate(5) == make_scenario(days=2).generate(np.int64(5))
    assert len({make_scenario(days=2).generate(seed).fingerprint() for seed in range(5)}) == 5


@pytest.mark.parametrize("option", ["window=variable", "gamma=10", "closing_share=0.5", "sea_quays=2"])
def test_options_that_leave_the_demand_alone_keep_the_same_barges(option):
    usual, changed = (make_scenario(spec, days=3).generate(0) for spec in ("setting3", f"setting3:{option}"))
    assert (usual.traffic.barges["arrival"] == changed.traffic.barges["arrival"]).all()
    assert (
        usual.traffic.calls[["terminal", "handling"]] == changed.traffic.calls[["terminal", "handling"]]
    ).all()


def test_the_shortest_run_of_a_quiet_port_still_counts_a_barge():
    scenario = make_scenario("small", days=0.1, utilisation=0.01)
    assert all(scenario.generate(seed).counted.any() for seed in range(20))
