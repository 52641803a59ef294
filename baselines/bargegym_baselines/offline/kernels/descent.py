"""The improvement step of §8.2: move one call or swap two, whenever that lowers the objective."""

import numpy as np
from numpy.typing import NDArray

from bargegym.compiling.kernels import entry, inline_kernel, kernel
from bargegym.simulation.port import NONE, Port
from bargegym.simulation.terminal.clock import worked
from bargegym_baselines.offline.kernels.editing import append, barge_cost, first_call, last_end, remove_from
from bargegym_baselines.offline.kernels.journal import is_better, keep, undo
from bargegym_baselines.offline.kernels.timetable import KEPT, NOW, Timetable
from bargegym_baselines.offline.kernels.timing import (
    arrival_after,
    focus,
    update_latest_starts,
    update_starts,
)

Orders = NDArray[np.int64]  # two rows of scratch space, each for a rotation


@entry
def improve_barge(port: Port, table: Timetable, barge: int, orders: Orders) -> int:
    """Try the moves and swaps of a barge's calls, if it is tardy. Returns how many were kept."""
    count, kept = port.barges[barge].call_count, 0
    for origin in range(count):
        if barge_cost(port, table, barge) == 0:
            break
        kept += _swap_at_terminal(port, table, port.barges[barge].first_call + origin, orders)
        for target in range(count):
            kept += _reorder(port, table, barge, origin, target, False, orders)
            if target > origin + 1:
                kept += _reorder(port, table, barge, origin, target, True, orders)
    return kept


@kernel
def _reorder(
    port: Port, table: Timetable, barge: int, origin: int, target: int, swap: bool, orders: Orders
) -> bool:
    """Move a call to another place in its rotation, or swap two. The same place seeks new gaps."""
    _focus_on(port, table, barge)
    count = _list_from(table, first_call(port, table, barge), orders, 0)
    first = min(origin, target)
    previous = remove_from(port, table, orders[0, first])
    step = target - origin if swap else 1 if target > origin else -1
    for position in range(origin, target, step):
        orders[0, position], orders[0, position + step] = orders[0, position + step], orders[0, position]
    _put_back(port, table, previous, orders, 0, first, count)
    return _keep_if_better(port, table)


@kernel
def _swap_at_terminal(port: Port, table: Timetable, index: int, orders: Orders) -> bool:
    """Let a call go ahead of one that is handled on its quay while it waits."""
    _focus_on(port, table, port.calls[index].barge)
    terminal = port.terminals[port.calls[index].terminal]
    ready = worked(port, terminal, arrival_after(port, table, table.nodes[index].previous, index))
    other = table.nodes[index].before
    while table.nodes[other].finish > ready:
        count, other_count = _list_from(table, index, orders, 0), _list_from(table, other, orders, 1)
        previous, other_previous = remove_from(port, table, index), remove_from(port, table, other)
        _put_back(port, table, previous, orders, 0, 0, count)
        _put_back(port, table, other_previous, orders, 1, 0, other_count)
        if _keep_if_better(port, table):
            return True
        other = table.nodes[other].before
    return False


@inline_kernel
def _focus_on(port: Port, table: Timetable, barge: int) -> None:
    arrival, end = port.barges[barge].arrival, last_end(table, port.barges[barge].first_call)
    focus(port, table, arrival, end + (end - arrival))


@inline_kernel
def _list_from(table: Timetable, index: int, orders: Orders, row: int) -> int:
    count = 0
    while index != NONE:
        orders[row, count], index = index, table.nodes[index].next
        count += 1
    return count


@kernel
def _put_back(
    port: Port, table: Timetable, previous: int, orders: Orders, row: int, first: int, end: int
) -> None:
    """Each call takes the first gap that costs no other barge anything."""
    update_starts(port, table)
    update_latest_starts(port, table)
    for position in range(first, end):
        append(port, table, previous, orders[row, position], 0, 0.0)
        previous = orders[row, position]


@kernel
def _keep_if_better(port: Port, table: Timetable) -> bool:
    if not is_better(port, table.totals[NOW], table.totals[KEPT]):
        undo(table)
        return False
    keep(port, table)
    return True
