"""Between real time and a terminal's working clock: the compiled twin of `Calendar`."""

from bargegym.compiling.kernels import inline_kernel, kernel
from bargegym.compiling.tables import Record
from bargegym.model.hours import WEEK
from bargegym.simulation.port import NEVER, Port


@inline_kernel
def worked(port: Port, terminal: Record, time: int) -> int:
    """The working clock at a time."""
    return time if terminal.always_open else _worked(port, terminal, time)


@inline_kernel
def open_minute(port: Port, terminal: Record, clock: int) -> int:
    """When work that starts at `clock` really starts."""
    return clock if terminal.always_open else _open_minute(port, terminal, clock)


@inline_kernel
def end_time(port: Port, terminal: Record, clock: int) -> int:
    """When work that ends at `clock` really ends."""
    return clock if terminal.always_open else _open_minute(port, terminal, clock - 1) + 1


@kernel
def open_for(port: Port, terminal: Record, clock: int) -> int:
    """The minutes that can be worked from `clock` on without a closure."""
    minutes = NEVER
    passed = _closures_passed(port, terminal, clock)
    if passed < terminal.closure_count:
        minutes = port.closures[terminal.first_closure + passed].worked - clock
    if terminal.weekly_minutes < WEEK:
        if passed > 0:
            clock += port.closures[terminal.first_closure + passed - 1].lost
        minutes = min(minutes, port.weeks[terminal.week + clock % terminal.weekly_minutes].open_for)
    return minutes


@kernel
def _worked(port: Port, terminal: Record, time: int) -> int:
    clock = time // WEEK * terminal.weekly_minutes + port.weeks[terminal.week + time % WEEK].worked
    low, high = 0, terminal.closure_count
    while low < high:
        middle = (low + high) >> 1
        if port.closures[terminal.first_closure + middle].start <= clock:
            low = middle + 1
        else:
            high = middle
    if low == 0:
        return clock
    closure = port.closures[terminal.first_closure + low - 1]
    return max(clock, closure.end) - closure.lost


@kernel
def _open_minute(port: Port, terminal: Record, clock: int) -> int:
    passed = _closures_passed(port, terminal, clock)
    if passed > 0:
        clock += port.closures[terminal.first_closure + passed - 1].lost
    weeks = clock // terminal.weekly_minutes
    return weeks * WEEK + port.weeks[terminal.week + clock - weeks * terminal.weekly_minutes].minute


@inline_kernel
def _closures_passed(port: Port, terminal: Record, clock: int) -> int:
    low, high = 0, terminal.closure_count
    while low < high:
        middle = (low + high) >> 1
        if port.closures[terminal.first_closure + middle].worked <= clock:
            low = middle + 1
        else:
            high = middle
    return low
