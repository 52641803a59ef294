"""The places on a terminal's quays where one more call could go."""

from bargegym.compiling.kernels import inline_kernel, kernel
from bargegym.simulation.port import NEVER, Port
from bargegym_baselines.offline.kernels.timetable import MAX_GAPS, Timetable
from bargegym_baselines.offline.kernels.timing import fit


@inline_kernel
def last_done_by(table: Timetable, quay: int, clock: int) -> int:
    """The last node of a quay that is finished at `clock`."""
    index = table.cursors[quay]
    while table.nodes[index].finish > clock:
        index = table.nodes[index].before
    while table.nodes[table.nodes[index].after].finish <= clock:
        index = table.nodes[index].after
    table.cursors[quay] = index
    return index


@kernel
def list_gaps(
    port: Port, table: Timetable, row: int, index: int, earliest: int, until: int, push: int
) -> int:
    """List in a row of `gaps`, by first start, the gaps for arrivals from `earliest` to `until`.

    Both are on the working clock. Others may be delayed by up to `push` minutes more than is free. A call
    goes only before calls that end after its barge arrives. None of those can precede the barge's earlier
    calls, so the orders never form a cycle. Returns the number of gaps, which is at least one.
    """
    handling, terminal = port.calls[index].handling, port.terminals[port.calls[index].terminal]
    count, horizon = 0, NEVER
    for quay in range(terminal.first_quay, terminal.first_quay + terminal.quay_count):
        before = last_done_by(table, quay, earliest)
        start, berth = earliest, table.nodes[before].berth
        while start <= horizon:
            after = table.nodes[before].after
            last = table.nodes[after].latest_start - handling
            limit = min(last + push, table.nodes[after].cliff_start - handling)
            while start <= limit:
                start, berth = fit(port, quay, berth, start, handling)
                if start > min(limit, horizon):
                    break
                room = port.berths[berth].start - handling
                count = _insert(table, row, count, start, min(last, room), min(limit, room), before, berth)
                if min(last, room) >= max(start, until):
                    horizon = min(horizon, max(start, until))
                    break
                start = port.berths[berth].end
            if count == MAX_GAPS:
                horizon = min(horizon, table.gaps[row, count - 1].first)
            before, start, berth = after, table.nodes[after].finish, table.nodes[after].berth
            if start == NEVER:
                break
    return count


@inline_kernel
def _insert(
    table: Timetable, row: int, count: int, first: int, last: int, limit: int, before: int, berth: int
) -> int:
    gaps = table.gaps
    if count == MAX_GAPS:
        if first >= gaps[row, count - 1].first:
            return count
        count -= 1
    position = count
    while position > 0 and gaps[row, position - 1].first > first:
        gaps[row, position] = gaps[row, position - 1]
        position -= 1
    gap = gaps[row, position]
    gap.first, gap.last, gap.limit, gap.before, gap.berth = first, last, limit, before, berth
    return count + 1


@kernel
def drop_dominated(table: Timetable, row: int, count: int) -> int:
    """Drop the gaps that serve no arrival sooner or cheaper than one before them. Returns how many remain."""
    kept, covered = 0, -NEVER
    for position in range(count):
        gap = table.gaps[row, position]
        if gap.last > covered:
            covered = gap.last
            table.gaps[row, kept] = gap
            kept += 1
    return kept
