"""Between a schedule and the timetable that the solvers change."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from bargegym.model.delays import sailed
from bargegym.model.instance import Instance
from bargegym.model.schedule import TIMING, UNSET, Schedule
from bargegym.simulation.building import build_port
from bargegym.simulation.port import NEVER, NONE, Port
from bargegym_baselines.offline.kernels.editing import work_out_times
from bargegym_baselines.offline.kernels.timetable import BEST, MAX_GAPS, Timetable


def empty_port(instance: Instance) -> Port:
    """The port in hindsight. With nothing unknown there is no use for slack."""
    port = build_port(instance, hindsight=True)
    port.terminals["slack"] = 0
    return port


def true_legs(port: Port, barge: int) -> NDArray[np.int64]:
    """The true minutes between a barge's calls. The last row is the entrance, and that column the exit."""
    first, count = port.barges[barge].first_call, port.barges[barge].call_count
    rows = slice(first, first + count)
    places = np.append(port.calls["terminal"][rows], port.rules.entrance)
    legs = port.sailing[np.ix_(places, places)]
    legs[:, :-1] = _into_calls(port, legs[:, :-1], rows)
    return legs


def make_timetable(port: Port, quays: NDArray[Any], starts: NDArray[Any], grace: int = 0) -> Timetable:
    """The timetable with the orders of these starts. `quays` are rows of the port's. No call starts later."""
    calls, quay_count = len(port.calls), len(port.quays)
    size = calls + 2 * quay_count
    table = Timetable(
        **dict.fromkeys(("nodes", "marks", "saved", "originals", "best", "changed"), size),
        totals=3,
        heaps=(2, calls),
        heap_sizes=2,
        cursors=quay_count,
        queue=1 << calls.bit_length(),
        gaps=(len(port.slots), MAX_GAPS),
    )
    nodes = table.nodes
    heads, tails = slice(calls, calls + quay_count), slice(calls + quay_count, size)
    nodes["quay"] = np.concatenate([quays, np.tile(np.arange(quay_count), 2)])
    nodes["start"] = np.concatenate([starts, np.repeat([-NEVER, NEVER], quay_count)])
    nodes["finish"][tails] = nodes["latest_start"][tails] = nodes["cliff_start"][tails] = NEVER
    nodes["berth"] = port.quays["berth"][nodes["quay"]]
    nodes["before"], nodes["after"] = _chains(nodes["quay"], nodes["start"])
    nodes["previous"][:calls], nodes["next"][:calls] = _chains(port.calls["barge"], starts)
    nodes["end"][:calls] = starts
    nodes["start"][:calls] = nodes["latest_start"][:calls] = -NEVER
    table.cursors[:] = np.arange(size)[heads]
    table.changed[:calls] = np.argsort(starts, kind="stable")
    table.totals[BEST]["activity_tardiness"] = NEVER
    table.state.grace = grace
    work_out_times(port, table)
    return table


def timetable_of(port: Port, schedule: Schedule, grace: int = 0) -> Timetable:
    first_quays = port.terminals["first_quay"][port.calls["terminal"]]
    return make_timetable(port, first_quays + schedule.timings["quay"], schedule.timings["start"], grace)


def best_schedule(instance: Instance, port: Port, table: Timetable) -> Schedule:
    barges, calls, _ = instance.traffic
    nodes, terminals = table.best[: len(calls)], calls["terminal"]
    timings = np.full(len(calls), UNSET, TIMING)
    timings["quay"] = nodes["quay"] - port.terminals["first_quay"][terminals]
    timings["end"] = nodes["end"]
    for index, terminal in enumerate(instance.terminals):
        here = terminals == index
        timings["start"][here] = terminal.calendar.open_minute(nodes["start"][here])
    is_first = nodes["previous"] == NONE
    sets_sail = np.where(is_first, barges["arrival"][calls["barge"]], nodes["end"][nodes["previous"]])
    origins = np.where(is_first, 0, terminals[nodes["previous"]] + 1)
    timings["arrival"] = sets_sail + _into_calls(port, instance.sailing[origins, terminals + 1], slice(None))
    return Schedule(instance, timings)


def _into_calls(port: Port, planned: NDArray[np.int64], calls: slice) -> NDArray[np.int64]:
    """The true minutes of legs, which have a column for each of these calls."""
    if not port.rules.has_delays:
        return planned
    return np.vectorize(sailed, [np.int64])(planned, port.truths["sailing_factor"][calls])


def _chains(groups: NDArray[Any], times: NDArray[Any]) -> tuple[NDArray[Any], NDArray[Any]]:
    """For each row, the one before and the one after it in its group."""
    order = np.lexsort((times, groups))
    linked = groups[order[:-1]] == groups[order[1:]]
    before, after = np.full((2, len(order)), NONE)
    before[order[1:][linked]], after[order[:-1][linked]] = order[:-1][linked], order[1:][linked]
    return before, after
