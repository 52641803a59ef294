"""Taking calls out of a timetable and putting them back. Rotations shrink and grow at their ends."""

import math

from bargegym.compiling.kernels import entry, inline_kernel, kernel
from bargegym.simulation.cost import cost_of
from bargegym.simulation.port import NEVER, NONE, Port
from bargegym.simulation.terminal.clock import worked
from bargegym_baselines.offline.kernels.gaps import list_gaps
from bargegym_baselines.offline.kernels.journal import touch
from bargegym_baselines.offline.kernels.timetable import UNFINISHED, Timetable
from bargegym_baselines.offline.kernels.timing import (
    arrival_after,
    ask_latest_start,
    ask_start,
    charge,
    focus,
    update_starts,
)


@entry
def work_out_times(port: Port, table: Timetable) -> None:
    """Time a timetable whose `changed` lists every call, each after those before it."""
    for position in range(len(port.calls)):
        ask_start(port, table, table.changed[position])
        ask_latest_start(port, table, table.changed[position])
    focus(port, table, 0, NEVER)


@inline_kernel
def first_call(port: Port, table: Timetable, barge: int) -> int:
    """The call with which a rotation begins, or NONE."""
    first = port.barges[barge].first_call
    for index in range(first, first + port.barges[barge].call_count):
        if table.nodes[index].quay != NONE and table.nodes[index].previous == NONE:
            return index
    return NONE


@inline_kernel
def last_end(table: Timetable, index: int) -> int:
    """When the rotation that a call belongs to ends."""
    while table.nodes[index].next != NONE:
        index = table.nodes[index].next
    return table.nodes[index].end


@inline_kernel
def barge_cost(port: Port, table: Timetable, barge: int) -> float:
    first, cost = port.barges[barge].first_call, 0.0
    for index in range(first, first + port.barges[barge].call_count):
        node = table.nodes[index]
        cost += cost_of(port.rules.gamma, node.project_tardiness, node.activity_tardiness)
    return cost


@kernel
def remove_from(port: Port, table: Timetable, index: int) -> int:
    """Remove a call and the rest of its rotation, without updating times. Returns the call before."""
    previous = table.nodes[index].previous
    while index != NONE:
        node = touch(table, index)
        touch(table, node.before).after = node.after
        touch(table, node.after).before = node.before
        table.cursors[node.quay] = node.before
        ask_start(port, table, node.after)
        ask_latest_start(port, table, node.before)
        charge(table, node, 0, 0)
        node.quay, index = NONE, node.next
    if previous != NONE:
        touch(table, previous).next = UNFINISHED
    return previous


@kernel
def append(port: Port, table: Timetable, previous: int, index: int, push: int, price: float) -> None:
    """Plan a call after `previous` in the gap where it starts soonest, and update the starts.

    Each minute that this delays others beyond what is free, up to `push`, counts as `price` minutes.
    """
    call = port.calls[index]
    ready = worked(port, port.terminals[call.terminal], arrival_after(port, table, previous, index))
    best, best_score = 0, math.inf
    for position in range(list_gaps(port, table, 0, index, ready, ready, push)):
        gap = table.gaps[0, position]
        before = table.nodes[gap.before]
        # Among equals, move others least, and leave the least idle time.
        moved = max(gap.first + call.handling - table.nodes[before.after].start, 0)
        idle = gap.first - before.finish
        if gap.berth > port.quays[before.quay].berth:
            idle = min(idle, gap.first - port.berths[gap.berth - 1].end)
        score = gap.first + price * max(gap.first - gap.last, 0) + 1e-2 * moved + 1e-4 * idle
        if score < best_score:
            best, best_score = position, score
    _link(port, table, previous, index, table.gaps[0, best].before)


@kernel
def _link(port: Port, table: Timetable, previous: int, index: int, before: int) -> None:
    """Plan a call after `previous` in its rotation and after `before` on a quay, and update the starts."""
    node, neighbour = touch(table, index), touch(table, before)
    node.quay, node.before, node.after, node.berth = neighbour.quay, before, neighbour.after, neighbour.berth
    node.previous, node.next = previous, NONE
    node.start = node.latest_start = -NEVER
    touch(table, node.after).before = neighbour.after = index
    if previous != NONE:
        earlier = touch(table, previous)
        earlier.next = index
        charge(table, earlier, earlier.activity_tardiness, 0)
    ask_start(port, table, index)
    update_starts(port, table)
    ask_latest_start(port, table, index)
