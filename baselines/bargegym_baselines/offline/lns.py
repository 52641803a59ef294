"""Large neighbourhood search: anneals from an on-line schedule, then descends from the best found."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from bargegym.model.hours import WEEK
from bargegym.model.instance import Instance
from bargegym.model.schedule import Schedule
from bargegym.model.traffic import NO_CLOSING
from bargegym.simulation.barge.planner import LANDMARKS, make_planner
from bargegym.simulation.port import Port
from bargegym_baselines.offline.bound import each_bound
from bargegym_baselines.offline.conversion import best_schedule, empty_port, timetable_of
from bargegym_baselines.offline.kernels.annealing import anneal
from bargegym_baselines.offline.kernels.chance import first_random
from bargegym_baselines.offline.kernels.estimates import note_estimates
from bargegym_baselines.offline.kernels.search import MAX_REMOVED, WIDTH, Search
from bargegym_baselines.offline.monitor import Monitor
from bargegym_baselines.online.policies import Profiles

ITERATIONS_PER_BARGE, FEWEST_ITERATIONS, MOST_ITERATIONS = 1_500, 50_000, 2_000_000
HOTTEST, COLDEST = 0.8, 0.05  # in units of what a delay of one mean handling costs
ANNEALING_SHARE = 0.96
CHUNK = 500


def default_iterations(instance: Instance) -> int:
    return min(max(ITERATIONS_PER_BARGE * len(instance.traffic.barges), FEWEST_ITERATIONS), MOST_ITERATIONS)


def solve(
    instance: Instance, monitor: Monitor, *, iterations: int | None, seed: int, start: Schedule | None = None
) -> tuple[Schedule, dict[str, Any]]:
    budget = default_iterations(instance) if iterations is None else iterations
    port = empty_port(instance)
    search = _make_search(port, seed)
    for barge, bound in enumerate(each_bound(instance)):
        search.bounds[barge] = bound
        if not monitor.goes_on(0):  # zero is a bound for the rest
            break
    settings, spent = search.settings, 0
    settings.enough_cost = search.bounds.sum()

    def improve(schedule: Schedule, grace: int, until: float, heat: Callable[[float], float]) -> Schedule:
        """Search until a share of the budget is spent."""
        nonlocal spent
        table = timetable_of(port, schedule, grace)
        while spent < until * budget and monitor.time_used < until and monitor.goes_on(spent / budget):
            chunk = min(CHUNK, math.ceil(budget / 100), budget - spent)
            done = anneal(port, table, search, chunk, heat(max(spent / budget, monitor.time_used) / until))
            spent += done
            if done < chunk:
                break
        return best_schedule(instance, port, table)

    unit = settings.handling * settings.minute_cost
    settings.enough_late = len(port.barges)
    grace = WEEK if instance.rules.gamma == 0 else 0  # due times then matter only in the descent
    best = improve(
        Profiles().run(instance) if start is None else start,
        grace,
        ANNEALING_SHARE,
        lambda done: unit * HOTTEST * (COLDEST / HOTTEST) ** done,
    )
    settings.enough_late = _surely_late(port, search)
    best = improve(best, 0, 1, lambda done: 0.0)
    monitor.goes_on(1)  # notes a time limit that has passed
    # Working the times out once more moves up the calls that were out of focus.
    best = best_schedule(instance, port, timetable_of(port, best))
    return best, {"bound": float(search.bounds.mean()), "iterations": spent}


def _make_search(port: Port, seed: int) -> Search:
    slots = len(port.slots)
    search = Search(
        bounds=len(port.barges),
        stops=len(port.calls),
        detours=(len(port.barges), LANDMARKS << LANDMARKS),
        removals=MAX_REMOVED + 1,
        members=LANDMARKS,
        labels=slots * WIDTH + 2,  # the root, each stage's beam, and a child on trial
        **dict.fromkeys(("slots", "watched", "rotation"), slots),
    )
    note_estimates(port, make_planner("fast", 1, slots), search)
    gamma, has_closing = port.rules.gamma, (port.calls["closing"] != NO_CLOSING).any()
    search.settings.minute_cost = (gamma + 1) / 2 if has_closing or gamma == 0 else gamma
    search.settings.handling = math.ceil(port.calls["handling"].mean())
    search.settings.random = first_random(seed)
    return search


def _surely_late(port: Port, search: Search) -> int:
    """A barge without closing times costs something only by leaving late."""
    first_closing = np.minimum.reduceat(port.calls["closing"], port.barges["first_call"])
    return int(((search.bounds > 0) & (first_closing == NO_CLOSING)).sum())
