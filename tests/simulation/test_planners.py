import itertools

import numpy as np
import pytest

from bargegym import (
    Barge,
    Call,
    InputError,
    Instance,
    Simulation,
    Terminal,
    check,
    make_policy,
    make_scenario,
)
from tests.support.ports import known_optimum, random_instance, random_play


class Rotations:
    """Scores orders from a request's public profiles."""

    def __init__(self, request):
        self.request, self.sailing = request, request.sailing.tolist()
        minutes = np.arange(request.time, request.time + 5000)
        self.departures = [call.profile.departure(minutes).tolist() for call in request.calls]

    def score(self, order):
        request = self.request
        time, place, cost = request.time, 0, 0
        for index in order:
            time = self.departures[index][time + self.sailing[place][index + 1] - request.time]
            place, closing = index + 1, request.calls[index].closing
            cost += 0 if closing is None else max(time - closing, 0)
        time += self.sailing[place][0]
        return cost + request.gamma * max(time - request.due, 0), time

    def best(self):
        return min(map(self.score, itertools.permutations(range(len(self.departures)))))


def in_regions(instance, seed):
    """The same port with groups of terminals that sail alike, whose states the planners merge."""
    regions = [0, *np.random.default_rng(seed).integers(1, 4, len(instance.terminals))]
    sailing = instance.sailing[np.ix_(regions, regions)] + 3
    np.fill_diagonal(sailing, 0)
    return Instance(instance.terminals, sailing, instance.barges, instance.sea_vessels, rules=instance.rules)


def empty_port(calls):
    terminals = [Terminal(f"T{index}") for index in range(calls)]
    places = np.arange(calls + 1) * 7 % (calls + 1)
    barge = Barge("B", 0, 0, [Call(terminal.name, 1) for terminal in terminals])
    return Instance(terminals, abs(places[:, None] - places), [barge])


@pytest.mark.parametrize("regions", [False, True])
@pytest.mark.parametrize("gamma", [0, 0.25, 1, 10])
@pytest.mark.parametrize("seed", range(3))
def test_exact_and_the_papers_branch_and_bound_agree_with_enumeration(seed, gamma, regions):
    instance = random_instance(seed, terminals=7, gamma=gamma)
    for simulation in random_play(in_regions(instance, seed) if regions else instance, seed):
        rotations = Rotations(request := simulation.request)
        best = rotations.best()
        # A beam of one gives a poor first rotation, so that the proof has work to do.
        for options in (
            {"planner": "exact"},
            {"planner": "exact", "width": 1},
            {"planner": "paper", "width": 1},
        ):
            assert rotations.score(request.best_plan(**options).order) == best


@pytest.mark.parametrize("seed", range(3))
def test_no_beam_beats_exact_on_long_rotations(seed):
    for simulation in random_play(random_instance(seed, terminals=11, barges=8), seed):
        rotations = Rotations(request := simulation.request)
        exact = rotations.score(request.best_plan(planner="exact", width=1).order)
        for planner, width in itertools.product(("fast", "paper"), (1, 500)):
            assert exact <= rotations.score(request.best_plan(planner=planner, width=width).order)


@pytest.mark.parametrize(("name", "sojourn"), [("burma14", 3336), ("rc_207.4", 13314), ("rc_205.1", 41781)])
def test_exact_finds_the_published_optima(name, sojourn):
    schedule = make_policy("profiles:planner=exact").run(known_optimum(name))
    assert check(schedule) == []
    assert schedule.kpis()["sojourn"] == sojourn
    assert schedule.kpis()["activity_tardiness"] == 0


@pytest.mark.parametrize(("planner", "calls"), [("exact", 16), ("paper", 16), ("fast", 16), ("fast", 60)])
def test_terminals_along_one_river_are_visited_out_and_back(planner, calls):
    request = Simulation(empty_port(calls)).request
    assert request.forecast(request.best_plan(planner=planner)).departure == 2 * calls + calls


def test_exact_refuses_a_rotation_that_is_too_long_for_it():
    with pytest.raises(InputError, match="planner=exact takes up to 20 calls"):
        Simulation(empty_port(21)).request.best_plan(planner="exact")


@pytest.mark.parametrize(("gamma", "first"), [(0, "far"), (10, "near")])
def test_gamma_trades_the_due_time_against_closing_times(gamma, first):
    barge = Barge("B", 0, 0, [Call("near", 50), Call("far", 10, closing=0)])
    sailing = [[0, 10, 20], [10, 0, 10], [5, 10, 0]]
    instance = Instance([Terminal("near"), Terminal("far")], sailing, [barge]).with_rules(gamma=gamma)
    request = Simulation(instance).request
    assert request.forecast(request.best_plan()).appointments[0].terminal == first


@pytest.mark.parametrize("planner", ["fast", "paper", "exact"])
@pytest.mark.parametrize("call", range(4))
def test_a_high_urgency_puts_a_call_first_and_a_negative_one_last(planner, call):
    request = Simulation(empty_port(4)).request
    assert request.best_plan(urgency=100.0 * np.eye(4)[call], planner=planner).order[0] == call
    assert request.best_plan(urgency=-100.0 * np.eye(4)[call], planner=planner).order[-1] == call


def test_fast_is_within_one_percent_of_exact_in_planned_sojourn_on_setting_3():
    sojourn = {"fast": 0, "exact": 0}
    for seed in range(4):
        simulation = Simulation(make_scenario("setting3", days=15).generate(seed))
        while request := simulation.request:
            for planner in sojourn:
                plan = request.best_plan(planner=planner)
                sojourn[planner] += request.forecast(plan).departure - request.time
            simulation.submit(request.best_plan())
    assert sojourn["fast"] == pytest.approx(sojourn["exact"], rel=0.01)
