"""Works out a timetable's times from its orders, following only what a change reaches."""

from bargegym.compiling.kernels import inline_kernel, kernel
from bargegym.compiling.tables import Record
from bargegym.simulation.port import NONE, Port
from bargegym.simulation.terminal.clock import end_time, open_for, open_minute, worked
from bargegym.simulation.terminal.quay_plan import fit_from
from bargegym_baselines.offline.kernels.heaps import pop, push, reaches
from bargegym_baselines.offline.kernels.journal import keep, touch
from bargegym_baselines.offline.kernels.legs import leg_into
from bargegym_baselines.offline.kernels.timetable import DEFERRED, NOW, UNSETTLED, Timetable

_CLIFF_SIGHT = 120  # minutes; looking further would only spread updates
_QUEUED = 4  # the bit of a mark's `queued` above those of the heaps


@inline_kernel
def fit(port: Port, quay: int, berth: int, start: int, handling: int) -> tuple[int, int]:
    """The first start from `start` on that no sea vessel interrupts, and the vessel that follows it.

    The search begins at `berth`, which may be any of the quay's.
    """
    while berth > port.quays[quay].berth and port.berths[berth - 1].end > start:
        berth -= 1
    return fit_from(port, berth, start, handling)


@inline_kernel
def arrival_after(port: Port, table: Timetable, previous: int, index: int) -> int:
    """When a barge reaches a call from another, or from the entrance if that is NONE."""
    if previous == NONE:
        return port.barges[port.calls[index].barge].arrival + leg_into(port, port.rules.entrance, index)
    return table.nodes[previous].end + leg_into(port, port.calls[previous].terminal, index)


@inline_kernel
def charge(table: Timetable, node: Record, activity_tardiness: int, project_tardiness: int) -> None:
    total = table.totals[NOW]
    total.activity_tardiness += activity_tardiness - node.activity_tardiness
    total.project_tardiness += project_tardiness - node.project_tardiness
    total.late_barges += int(project_tardiness > 0) - int(node.project_tardiness > 0)
    node.activity_tardiness, node.project_tardiness = activity_tardiness, project_tardiness


@inline_kernel
def ask_start(port: Port, table: Timetable, index: int) -> None:
    """Have the next `update_starts` look at a call."""
    if 0 <= index < len(port.calls) and not table.marks[index].queued & _QUEUED:
        table.marks[index].queued |= _QUEUED
        table.queue[table.state.queue_tail & len(table.queue) - 1] = index
        table.state.queue_tail += 1


@inline_kernel
def ask_latest_start(port: Port, table: Timetable, index: int) -> None:
    """Have the next `update_latest_starts` look at a call."""
    if 0 <= index < len(port.calls):
        push(table, UNSETTLED, index, table.nodes[index].end)


@kernel
def focus(port: Port, table: Timetable, since: int, until: int) -> None:
    """Bring the times of a period up to date, between changes. Work outside it waits until it is in focus.

    In a busy port one change ripples through the whole timetable, which would make long instances slow.
    """
    table.state.since, table.state.until = since, until
    while reaches(table, DEFERRED, -until):
        ask_start(port, table, pop(table, DEFERRED))
    update_starts(port, table)
    update_latest_starts(port, table)
    keep(port, table)


@kernel
def update_starts(port: Port, table: Timetable) -> None:
    state = table.state
    while state.queue_head < state.queue_tail:
        index = table.queue[state.queue_head & len(table.queue) - 1]
        state.queue_head += 1
        table.marks[index].queued &= ~_QUEUED
        node, call = table.nodes[index], port.calls[index]
        if node.quay == NONE:
            continue
        terminal = port.terminals[call.terminal]
        ready = worked(port, terminal, arrival_after(port, table, node.previous, index))
        ready = max(ready, table.nodes[node.before].finish)
        start, berth = fit(port, node.quay, node.berth, ready, call.handling)
        if start == node.start:
            continue
        if start < node.start and node.end > state.until:
            push(table, DEFERRED, index, -node.end)
            continue
        touch(table, index)
        node.start, node.finish, node.berth = start, start + call.handling, berth
        node.end = end_time(port, terminal, node.finish)
        was_tardy = node.activity_tardiness + node.project_tardiness > 0
        late = 0
        if node.next == NONE:
            leave = node.end + port.sailing[call.terminal, port.rules.entrance]
            late = max(leave - port.barges[call.barge].due, 0)
        charge(table, node, max(node.end - call.closing, 0), late)
        if was_tardy or late + node.activity_tardiness > 0:  # a tardy call's deadline is its present end
            ask_latest_start(port, table, index)
        ask_start(port, table, node.after)
        ask_start(port, table, node.next)


@kernel
def update_latest_starts(port: Port, table: Timetable) -> None:
    while reaches(table, UNSETTLED, table.state.since):
        index = pop(table, UNSETTLED)
        node, call = table.nodes[index], port.calls[index]
        if node.quay == NONE:
            continue
        terminal = port.terminals[call.terminal]
        cliff = table.nodes[node.after].cliff_start
        if node.next < 0:
            deadline = port.barges[call.barge].due - port.sailing[call.terminal, port.rules.entrance]
            deadline = max(deadline, node.end) + table.state.grace
        else:
            leg = leg_into(port, call.terminal, node.next)
            deadline = table.nodes[node.next].latest_arrival - leg
            cliff = min(cliff, worked(port, terminal, max(table.nodes[node.next].cliff_arrival - leg, 0)))
        deadline = max(min(deadline, call.closing), node.end)
        finish = min(worked(port, terminal, deadline), table.nodes[node.after].latest_start)
        finish, berth = _fit_backward(port, node, max(finish, node.finish), call.handling)
        cliff = min(cliff, port.berths[berth].start)
        if not terminal.always_open:
            cliff = min(cliff, finish - 1 + open_for(port, terminal, finish - 1))
        cliff = max(min(cliff, finish + _CLIFF_SIGHT), finish) - call.handling
        if finish - call.handling != node.latest_start or cliff != node.cliff_start:
            touch(table, index)
            node.latest_start, node.cliff_start = finish - call.handling, cliff
            node.latest_arrival = open_minute(port, terminal, node.latest_start)
            node.cliff_arrival = open_minute(port, terminal, cliff)
            ask_latest_start(port, table, node.before)
            ask_latest_start(port, table, node.previous)


@inline_kernel
def _fit_backward(port: Port, node: Record, finish: int, handling: int) -> tuple[int, int]:
    """The last finish up to `finish` that no sea vessel interrupts, and the vessel that follows it."""
    berth = node.berth
    while port.berths[berth].start < finish:
        berth += 1
    while berth > node.berth and port.berths[berth - 1].end > finish - handling:
        berth -= 1
        finish = port.berths[berth].start
    return finish, berth
