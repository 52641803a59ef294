"""Ruin and recreate, under simulated annealing. The constants were tuned on Setting 3, seeds 1000-1003."""

import math

from bargegym.compiling.kernels import entry, inline_kernel, kernel
from bargegym.simulation.port import Port
from bargegym_baselines.offline.kernels.chance import below, uniform
from bargegym_baselines.offline.kernels.editing import append, barge_cost
from bargegym_baselines.offline.kernels.journal import is_better, keep, objective, undo
from bargegym_baselines.offline.kernels.replanning import plan_rest
from bargegym_baselines.offline.kernels.ruin import ruin
from bargegym_baselines.offline.kernels.search import MAX_REMOVED, Search
from bargegym_baselines.offline.kernels.timetable import BEST, KEPT, NOW, Timetable
from bargegym_baselines.offline.kernels.timing import update_latest_starts, update_starts

CONTENT_BARGE_CHANCE = 0.3  # that the sweep stops at a barge that is at its bound
CHOSEN_FIRST_CHANCE = 0.9  # that the barge which the ruin began with goes back first
ROUNDING = 1e-6


@entry
def anneal(port: Port, table: Timetable, search: Search, iterations: int, temperature: float) -> int:
    """Run some iterations. Returns how many: fewer once the best timetable is good enough."""
    settings, best, kept = search.settings, table.totals[BEST], table.totals[KEPT]
    for iteration in range(iterations):
        if (
            objective(port, best) <= settings.enough_cost + ROUNDING
            and best.late_barges <= settings.enough_late
        ):
            return iteration
        removed = ruin(port, table, search, _next_barge(port, table, search))
        ceiling = objective(port, kept) - temperature * math.log(uniform(settings))
        is_affordable = _recreate(port, table, search, removed, ceiling + ROUNDING)
        if is_affordable and (temperature > 0 or not is_better(port, kept, table.totals[NOW])):
            keep(port, table)
        else:
            undo(table)
    return iterations


@inline_kernel
def _next_barge(port: Port, table: Timetable, search: Search) -> int:
    """Sweeps through the barges in order of arrival, which keeps the work local."""
    settings = search.settings
    while True:
        settings.barge = barge = (settings.barge + 1) % len(port.barges)
        if barge_cost(port, table, barge) > search.bounds[barge] or uniform(settings) < CONTENT_BARGE_CHANCE:
            return barge


@kernel
def _recreate(port: Port, table: Timetable, search: Search, removed: int, ceiling: float) -> bool:
    """Put the removed barges back one by one. Gives up, and returns False, once the cost passes `ceiling`."""
    settings, removals = search.settings, search.removals
    update_starts(port, table)
    to_come = 0.0
    for position in range(removed):
        to_come += removals[position].least_rise
    for position in range(removed):
        if position > 0 or uniform(settings) > CHOSEN_FIRST_CHANCE:
            other = position + below(settings, removed - position)
            removals[MAX_REMOVED] = removals[other]
            removals[other] = removals[position]
            removals[position] = removals[MAX_REMOVED]
        removal = removals[position]
        _draw_manners(search)
        update_latest_starts(port, table)
        count, cost = plan_rest(port, table, search, removal)
        to_come -= removal.least_rise
        if objective(port, table.totals[NOW]) + cost + to_come > ceiling:
            return False
        previous = removal.previous
        for step in range(count):
            append(port, table, previous, search.rotation[step], settings.push, settings.price)
            previous = search.rotation[step]
    return objective(port, table.totals[NOW]) <= ceiling


@inline_kernel
def _draw_manners(search: Search) -> None:
    """Each plan weighs things a little differently, so that the same ruin has many outcomes."""
    settings = search.settings
    settings.push = int(0.5 * uniform(settings) * settings.handling)
    settings.price = 1 + 8 * uniform(settings)
    settings.haste = settings.minute_cost * (1e-3 + 0.15 * uniform(settings) ** 2)
    settings.wait_share = 0.25 * uniform(settings)
