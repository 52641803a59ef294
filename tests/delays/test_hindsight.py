"""The off-line solvers and the bound solve a delayed instance with its true times."""

import functools
import math
from fractions import Fraction

import numpy as np
import pytest

from bargegym import Barge, Call, Instance, Terminal, check, evaluate, make_policy, make_scenario
from bargegym_baselines import lower_bound
from bargegym_baselines.offline.bound import barge_bounds
from tests.support.brute_force import HiddenQuay, Minutes, Ship, earliest_end
from tests.support.offline import alone, rank, tiny_ports
from tests.support.ports import delayed, random_instance

ONLINE = ("random", "no-information", "yes-no", "profiles", "profiles:buffer=10", "busy-first", "swaps")
SEARCHES = ("offline:schedules=17", "offline-lns:iterations=2000")
EXACT = "offline-cpsat:iterations=0"


def least_cost(instance):
    """Of all barges together, over every order of the calls and every choice of quays."""
    places = {terminal.name: index + 1 for index, terminal in enumerate(instance.terminals)}
    hours = [None, *map(Minutes, instance.terminals)]

    @functools.cache
    def end_of(place, quay, ready, handling):
        berths = instance.berths[["terminal", "quay", "start", "end"]].tolist()
        vessels = [Ship(start, 0, end) for *where, start, end in berths if where == [place - 1, quay]]
        return earliest_end(hours[place], HiddenQuay(0, [], [], vessels), 0, Ship(ready, handling, 0))

    def best(open_calls, barges, quays):
        if not open_calls:
            late = (time + instance.sailing[place, 0] - barge.due for barge, (place, time) in barges.items())
            return instance.rules.gamma * sum(max(minutes, 0) for minutes in late)
        costs = []
        for barge, call in open_calls:
            (origin, time), place = barges[barge], places[call.terminal]
            time += math.ceil(int(instance.sailing[origin, place]) * Fraction(str(call.sailing_factor)))
            for quay in range(instance.terminals[place - 1].quays):
                end = end_of(place, quay, max(time, quays.get((place, quay), 0)), call.actual_handling)
                after = barges | {barge: (place, end)}, quays | {(place, quay): end}
                overdue = 0 if call.closing is None else max(end - call.closing, 0)
                costs.append(overdue + best(open_calls - {(barge, call)}, *after))
        return min(costs)

    calls = {(barge, call) for barge in instance.barges for call in barge.calls}
    return best(calls, {barge: (0, barge.arrival) for barge in instance.barges}, {})


@pytest.mark.parametrize("seed", range(4))
def test_a_barges_bound_is_its_optimum_alone_with_its_true_times(seed):
    instance = delayed(random_instance(seed, terminals=4, barges=5, quays=2, gamma=(1, 2.5)[seed % 2]), seed)
    optima = [least_cost(alone(instance, barge)) for barge in instance.barges]
    assert barge_bounds(instance).tolist() == optima


def test_factors_leave_the_terminals_of_a_region_interchangeable():
    instance = make_scenario("small", days=1, delays="heavy", window_factor=0, longest_rotation=4).generate(0)
    barges = [barge for barge in instance.barges if len(barge.calls) == 3][:4]
    bounds = dict(zip(instance.barges, barge_bounds(instance).tolist(), strict=True))
    assert [bounds[barge] for barge in barges] == [least_cost(alone(instance, barge)) for barge in barges]
    assert any(bounds[barge] for barge in barges)


@pytest.mark.parametrize("exact_calls", [1, 4])
def test_the_bound_of_a_rotation_too_long_to_plan_exactly_stays_below_its_optimum(exact_calls):
    instances = [delayed(random_instance(seed, terminals=9), seed, wildness=6) for seed in range(8)]
    relaxed = np.concatenate([barge_bounds(instance, exact_calls) for instance in instances])
    exact = np.concatenate([barge_bounds(instance) for instance in instances])
    assert (relaxed <= exact).all()
    assert 0.5 * exact.sum() < relaxed.sum() < exact.sum()


@pytest.mark.parametrize(("factor", "leg"), [(0.5, 3), (4, 20)])
def test_a_rotation_of_thirty_calls_is_bounded_by_its_true_work_and_sailing(factor, leg):
    terminals = [Terminal(f"T{index}") for index in range(30)]
    calls = [Call(terminal.name, 10, sailing_factor=factor, actual_handling=7) for terminal in terminals]
    instance = Instance(terminals, 5 * (1 - np.eye(31, dtype=int)), [Barge("B", 0, 100, calls)])
    assert lower_bound(instance) == 30 * (7 + leg) + 5 - 100


@pytest.mark.parametrize("seed", range(10))
def test_cp_sat_agrees_with_brute_force(seed):
    pytest.importorskip("ortools")
    instance = delayed(tiny_ports(10, most_calls=5)[seed], seed, wildness=(3, 30)[seed % 2])
    schedule = make_policy(EXACT).run(instance)
    assert check(schedule) == []
    assert (rank(schedule)[0], schedule.details["optimal"]) == (least_cost(instance), True)
    assert schedule.details["bound"] == pytest.approx(schedule.details["objective"])


@pytest.mark.parametrize("seed", range(4))
def test_the_optimum_lies_between_the_bound_and_every_policy(seed):
    pytest.importorskip("ortools")
    instance = delayed(random_instance(seed, barges=5, quays=2, span=60), seed)
    optimum = make_policy(EXACT).run(instance)
    costs = [make_policy(spec).run(instance).kpis()["cost"] for spec in ONLINE + SEARCHES]
    assert optimum.details["optimal"]
    assert lower_bound(instance) <= optimum.kpis()["cost"] <= min(costs)
    assert costs[-1] <= 1.1 * optimum.kpis()["cost"]


@pytest.mark.parametrize("spec", SEARCHES)
@pytest.mark.parametrize(
    "instance",
    [
        *(delayed(random_instance(seed, terminals=5, barges=20), seed, wildness=10) for seed in range(3)),
        make_scenario("small", days=3, delays="heavy").generate(1000),
    ],
    ids=lambda instance: instance.name,
)
def test_a_search_keeps_to_the_true_times_and_beats_the_barges(instance, spec):
    schedule = make_policy(spec).run(instance)
    assert check(schedule) == []
    worst = make_policy("profiles").run(instance).outcomes()["cost"].mean()
    assert lower_bound(instance, all_barges=True) <= schedule.details["objective"] < worst


def test_evaluate_measures_a_delayed_scenario_against_its_own_hindsight():
    scenario = make_scenario("small", days=2, delays="heavy")
    evaluation = evaluate(SEARCHES[1], scenario=scenario, seeds=[1000])
    assert lower_bound(scenario.generate(1000)) <= evaluation.mean(SEARCHES[1]).mean
    assert evaluation.mean(SEARCHES[1]).mean < evaluation.mean("profiles").mean
