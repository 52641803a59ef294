"""Keeping appointments (§7.2): list scheduling with depth-first branch-and-bound under a node budget.

The objective is the worst terminal lateness, then the sum. The search starts from the current schedule, which
is feasible, and replaces it only with a better one, so no budget can break an appointment. When the budget
runs out, the barges not yet listed follow in their current order; so a long queue still has its front sorted.
"""

from bargegym.compiling.instructions import either
from bargegym.compiling.kernels import inline_kernel, kernel
from bargegym.compiling.tables import Record
from bargegym.simulation.port import NEVER, NONE, Port
from bargegym.simulation.terminal.clock import end_time
from bargegym.simulation.terminal.quay_plan import clear_quays, fit, start_early

HEAD = 0  # jobs[HEAD] anchors the ring of jobs that are not listed yet


@kernel
def reschedule(port: Port, terminal: Record, search: bool) -> None:
    """Start every barge as early as it can, and with `search`, look for a better list."""
    worst, total = start_early(port, terminal)
    can_search = search and terminal.booking_count > 1 and port.rules.node_budget > 0
    if can_search and _any_waits(port, terminal) and _search(port, terminal, worst, total):
        for position in range(terminal.booking_count):
            port.reordered[position] = port.bookings[port.choices[position].booking]
            port.reordered[position].quay = port.choices[position].quay
        for position in range(terminal.booking_count):
            port.bookings[terminal.first_booking + position] = port.reordered[position]
        start_early(port, terminal)


@inline_kernel
def _any_waits(port: Port, terminal: Record) -> bool:
    """If none does, no list is better."""
    for index in range(terminal.first_booking, terminal.first_booking + terminal.booking_count):
        if port.bookings[index].start > max(port.bookings[index].release, terminal.clock):
            return True
    return False


@kernel
def _search(port: Port, terminal: Record, best_worst: int, best_total: int) -> bool:
    """Leave the best list in `choices`, if one beats the given lateness. `levels` hold the list so far."""
    jobs, levels, count = port.jobs, port.levels, terminal.booking_count
    _load_jobs(port, terminal)
    clear_quays(port, terminal)
    levels[0].worst, levels[0].total, levels[0].job = -NEVER, 0, NONE
    improved, depth, nodes = False, 0, 0
    while True:
        level = levels[depth]
        exhausted = nodes >= port.rules.node_budget
        chosen = NONE
        if depth == count:
            if level.worst < best_worst or (level.worst == best_worst and level.total < best_total):
                improved, best_worst, best_total = True, level.worst, level.total
                for position in range(count):
                    port.choices[position].booking = jobs[levels[position].job].booking
                    port.choices[position].quay = levels[position].quay
        elif not exhausted:
            worst, total, first_end = _bound(port, terminal, level)
            if worst < best_worst or (worst == best_worst and total < best_total):
                chosen = _next_branch(port, level, first_end)
        elif level.worst <= best_worst:
            chosen = jobs[HEAD].next
            _choose_quay(port, terminal, jobs[chosen])

        if chosen != NONE:
            _append(port, terminal, depth, chosen)
            nodes += 1
            depth += 1
        elif depth == 0 or exhausted:
            return improved
        else:
            depth -= 1
            _take_back(port, levels[depth])


@inline_kernel
def _load_jobs(port: Port, terminal: Record) -> None:
    """Link the expected barges in the order of their planned starts."""
    jobs = port.jobs
    jobs[HEAD].next, jobs[HEAD].previous, jobs[HEAD].start = HEAD, HEAD, NONE
    for index in range(1, terminal.booking_count + 1):
        job = jobs[index]
        job.booking = terminal.first_booking + index - 1
        booking = port.bookings[job.booking]
        job.handling, job.release, job.start = booking.handling, booking.release, booking.start
        job.latest_departure = booking.latest_departure
        before = jobs[HEAD].previous
        while jobs[before].start > job.start:
            before = jobs[before].previous
        job.previous, job.next = before, jobs[before].next
        jobs[job.previous].next = jobs[job.next].previous = index


@inline_kernel
def _bound(port: Port, terminal: Record, level: Record) -> tuple[int, int, int]:
    """Lateness if each barge still to list went next, and the first time at which one of them could end."""
    first_free = NEVER
    for index in range(terminal.first_quay, terminal.first_quay + terminal.quay_count):
        first_free = min(first_free, port.quays[index].free)
    worst, total, first_end = level.worst, level.total, NEVER
    index = port.jobs[HEAD].next
    while index != HEAD:
        job = port.jobs[index]
        job.start = max(job.release, first_free)
        if job.start < first_end:  # only these can go next; for the others a bound will do
            _choose_quay(port, terminal, job)
            first_end = min(first_end, job.start + job.handling)
        lateness = end_time(port, terminal, job.start + job.handling) - job.latest_departure
        worst = max(worst, lateness)
        total += lateness
        index = job.next
    return worst, total, first_end


@inline_kernel
def _choose_quay(port: Port, terminal: Record, job: Record) -> None:
    """The quay on which the job starts first; of equals, the one that it leaves idle the shortest."""
    best_start, best_free, best_quay = NEVER, 0, NONE
    for index in range(terminal.first_quay, terminal.first_quay + terminal.quay_count):
        quay = port.quays[index]
        start, _ = fit(port, quay, max(quay.free, job.release), job.handling)
        is_better = start - (quay.free > best_free) < best_start
        best_start, best_free = either(is_better, start, best_start), either(is_better, quay.free, best_free)
        best_quay = either(is_better, index, best_quay)
    job.start, job.quay = best_start, best_quay


@inline_kernel
def _next_branch(port: Port, level: Record, first_end: int) -> int:
    """The next job to try, among those that no other job would fit in front of."""
    chosen, index = NONE, port.jobs[HEAD].next
    while index != HEAD:
        if (
            port.jobs[index].start < first_end
            and (level.job == NONE or _goes_before(port, level.job, index))
            and (chosen == NONE or _goes_before(port, index, chosen))
        ):
            chosen = index
        index = port.jobs[index].next
    return chosen


@inline_kernel
def _goes_before(port: Port, index: int, other_index: int) -> bool:
    """Earliest start first, then earliest latest departure: the first dive leaves no quay idle."""
    job, other = port.jobs[index], port.jobs[other_index]
    if job.start != other.start:
        return job.start < other.start
    if job.latest_departure != other.latest_departure:
        return job.latest_departure < other.latest_departure
    return index < other_index


@inline_kernel
def _append(port: Port, terminal: Record, depth: int, chosen: int) -> None:
    job, level, below = port.jobs[chosen], port.levels[depth], port.levels[depth + 1]
    port.jobs[job.previous].next, port.jobs[job.next].previous = job.next, job.previous
    quay = port.quays[job.quay]
    level.job, level.quay, level.previous_free = chosen, job.quay, quay.free
    quay.free = job.start + job.handling
    lateness = end_time(port, terminal, quay.free) - job.latest_departure
    below.worst, below.total, below.job = max(level.worst, lateness), level.total + lateness, NONE


@inline_kernel
def _take_back(port: Port, level: Record) -> None:
    job = port.jobs[level.job]
    port.jobs[job.previous].next = port.jobs[job.next].previous = level.job
    port.quays[level.quay].free = level.previous_free
