"""The paper's off-line method (§8.2): biased random sampling, then moves and swaps."""

import math
from typing import Any

import numpy as np

from bargegym.model.instance import Instance
from bargegym.model.schedule import Schedule
from bargegym.simulation.port import Port
from bargegym_baselines.offline.conversion import best_schedule, empty_port, make_timetable
from bargegym_baselines.offline.kernels.chance import first_random
from bargegym_baselines.offline.kernels.descent import improve_barge
from bargegym_baselines.offline.kernels.sampling import RULES, Sampler, sample
from bargegym_baselines.offline.kernels.timetable import Timetable
from bargegym_baselines.offline.monitor import Monitor

ALPHAS = (20, *range(15, -1, -1))
CALLS_PER_CHUNK = 100_000  # under a tenth of a second
PASS_IN_SCHEDULES = 150  # a pass of improvement takes about as long as this many; only progress uses it


def solve(
    instance: Instance, monitor: Monitor, *, schedules: int, passes: int, rule: str, seed: int
) -> tuple[Schedule, dict[str, Any]]:
    port = empty_port(instance)
    share = schedules / (schedules + PASS_IN_SCHEDULES * passes)
    sampler = _make_sampler(port, rule, seed)
    drawn = _sample(port, sampler, monitor, schedules, share)
    table = make_timetable(port, sampler.best["quay"], sampler.best["start"])
    details = {
        "schedules": drawn,
        "sampled_objective": float(sampler.settings.best_cost) / len(port.barges),
        "improvements": _improve(port, table, monitor, passes, share),
    }
    return best_schedule(instance, port, table), details


def _make_sampler(port: Port, rule: str, seed: int) -> Sampler:
    sampler = Sampler(
        projects=len(port.barges),
        resources=len(port.terminals),
        processors=len(port.quays),
        **dict.fromkeys(("activities", "waiting", "candidates", "placements", "best"), len(port.calls)),
    )
    settings = sampler.settings
    settings.random, settings.rule, settings.best_cost = first_random(seed), RULES.index(rule), math.inf
    return sampler


def _sample(port: Port, sampler: Sampler, monitor: Monitor, schedules: int, share: float) -> int:
    """Spend the schedules evenly on the values of alpha, highest first. Returns how many were drawn."""
    drawn, chunk = 0, max(CALLS_PER_CHUNK // len(port.calls), 1)
    for stage, alpha in enumerate(ALPHAS):
        while (left := math.ceil(schedules * (stage + 1) / len(ALPHAS)) - drawn) > 0:
            drawn += sample(port, sampler, alpha, min(left, chunk))
            is_perfect = sampler.settings.best_cost == 0 and sampler.settings.best_late == 0
            if is_perfect or not monitor.goes_on(share * drawn / schedules):
                return drawn
    return drawn


def _improve(port: Port, table: Timetable, monitor: Monitor, passes: int, done: float) -> int:
    """Go through the barges until a pass finds nothing. Returns the number of moves and swaps made."""
    orders, barges, kept = np.zeros((2, len(port.slots)), np.int64), len(port.barges), 0
    for number in range(passes):
        kept_before = kept
        for barge in range(barges):
            if not monitor.goes_on(done + (1 - done) * (number + barge / barges) / passes):
                return kept
            kept += improve_barge(port, table, barge, orders)
        if kept == kept_before:
            break
    return kept
