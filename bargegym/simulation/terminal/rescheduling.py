"""Keeping appointments (§7.2): list scheduling with depth-first branch-and-bound under a node budget.

The objective is the worst terminal lateness, then the sum. The search starts from the current schedule, which
is feasible, and replaces it only with a better one, so no budget can break an appointment.
"""

from bargegym.simulation.compiling.kernels import inline_kernel, kernel
from bargegym.simulation.compiling.tables import Record
from bargegym.simulation.port import NEVER, NONE, Port
from bargegym.simulation.terminal.clock import end_time
from bargegym.simulation.terminal.quay_plan import clear_quays, fit, start_early


@kernel
def reschedule(port: Port, terminal: Record, search: bool) -> None:
    """Start every barge as early as it can, and with `search`, look for a better list."""
    worst, total = start_early(port, terminal)
    # A list longer than the budget could never be completed.
    if (
        search
        and 1 < terminal.booking_count <= port.rules.node_budget
        and _search(port, terminal, worst, total)
    ):
        for position in range(terminal.booking_count):
            port.reordered[position] = port.bookings[port.choices[position].booking]
            port.reordered[position].quay = port.choices[position].quay
        for position in range(terminal.booking_count):
            port.bookings[terminal.first_booking + position] = port.reordered[position]
        start_early(port, terminal)


@kernel
def _search(port: Port, terminal: Record, best_worst: int, best_total: int) -> bool:
    """Leave the best list in `choices`, if one beats the given lateness. `jobs[:depth]` is the list so far."""
    jobs, levels, count = port.jobs, port.levels, terminal.booking_count
    for position in range(count):
        job, booking = jobs[position], port.bookings[terminal.first_booking + position]
        job.booking = terminal.first_booking + position
        job.handling, job.release = booking.handling, booking.release
        job.latest_departure = booking.latest_departure
    clear_quays(port, terminal)
    levels[0].worst, levels[0].total, levels[0].tried_departure = -NEVER, 0, NONE
    improved, depth, nodes = False, 0, 0
    while True:
        level = levels[depth]
        chosen = NONE
        if depth == count:
            if level.worst < best_worst or (level.worst == best_worst and level.total < best_total):
                improved, best_worst, best_total = True, level.worst, level.total
                for position in range(count):
                    port.choices[position].booking = jobs[position].booking
                    port.choices[position].quay = jobs[position].quay
        elif nodes == port.rules.node_budget:
            return improved
        else:
            worst, total, first_end = _bound(port, terminal, depth)
            if worst < best_worst or (worst == best_worst and total < best_total):
                chosen = _next_branch(port, depth, count, first_end)
        if chosen != NONE:
            nodes += 1
            _append(port, terminal, depth, chosen)
            depth += 1
        elif depth == 0:
            return improved
        else:
            depth -= 1
            port.quays[jobs[depth].quay].free = levels[depth].previous_free


@inline_kernel
def _bound(port: Port, terminal: Record, depth: int) -> tuple[int, int, int]:
    """Lateness if each barge still to list went next, and the first time at which one of them could end."""
    first_free = NEVER
    for index in range(terminal.first_quay, terminal.first_quay + terminal.quay_count):
        first_free = min(first_free, port.quays[index].free)
    worst, total, first_end = port.levels[depth].worst, port.levels[depth].total, NEVER
    for position in range(depth, terminal.booking_count):
        job = port.jobs[position]
        job.start = max(job.release, first_free)
        if job.start < first_end:  # only these can go next; for the others a bound will do
            _choose_quay(port, terminal, job)
            first_end = min(first_end, job.start + job.handling)
        lateness = end_time(port, terminal, job.start + job.handling) - job.latest_departure
        worst = max(worst, lateness)
        total += lateness
    return worst, total, first_end


@inline_kernel
def _choose_quay(port: Port, terminal: Record, job: Record) -> None:
    """The quay on which the job starts first; of equals, the one that it leaves idle for the shortest time."""
    best_start, best_free = NEVER, 0
    for index in range(terminal.first_quay, terminal.first_quay + terminal.quay_count):
        quay = port.quays[index]
        if quay.free <= best_start:
            start, _ = fit(port, quay, max(quay.free, job.release), job.handling)
            if start < best_start or (start == best_start and quay.free > best_free):
                best_start, best_free, job.quay = start, quay.free, index
    job.start = best_start


@inline_kernel
def _next_branch(port: Port, depth: int, count: int, first_end: int) -> int:
    """The untried job with the first latest departure, of those that no other job would fit in front of."""
    level = port.levels[depth]
    chosen, departure, booking = NONE, NEVER, NEVER
    for position in range(depth, count):
        job = port.jobs[position]
        if (
            job.start < first_end
            and _before(level.tried_departure, level.tried_booking, job.latest_departure, job.booking)
            and _before(job.latest_departure, job.booking, departure, booking)
        ):
            chosen, departure, booking = position, job.latest_departure, job.booking
    level.tried_departure, level.tried_booking = departure, booking
    return chosen


@inline_kernel
def _before(departure: int, booking: int, other_departure: int, other_booking: int) -> bool:
    return departure < other_departure or (departure == other_departure and booking < other_booking)


@inline_kernel
def _append(port: Port, terminal: Record, depth: int, chosen: int) -> None:
    jobs, spare = port.jobs, len(port.jobs) - 1
    jobs[spare] = jobs[chosen]
    jobs[chosen] = jobs[depth]
    jobs[depth] = jobs[spare]
    job, level, below = jobs[depth], port.levels[depth], port.levels[depth + 1]
    quay = port.quays[job.quay]
    level.previous_free, quay.free = quay.free, job.start + job.handling
    lateness = end_time(port, terminal, quay.free) - job.latest_departure
    below.worst, below.total, below.tried_departure = max(level.worst, lateness), level.total + lateness, NONE
