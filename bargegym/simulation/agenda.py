"""When each terminal acts next. `port.events` is a binary tree of minima, whose root is node 1."""

from bargegym.compiling.instructions import either
from bargegym.compiling.kernels import inline_kernel, kernel
from bargegym.compiling.tables import Record
from bargegym.simulation.port import NEVER, NONE, Port
from bargegym.simulation.terminal.clock import open_minute
from bargegym.simulation.terminal.sea_news import next_news


@inline_kernel
def first_to_act(port: Port) -> int:
    """The index of the terminal with the earliest event, and the lowest among equals."""
    events, leaves, node = port.events, len(port.events) >> 1, 1
    while node < leaves:
        node = 2 * node + (events[2 * node] != events[1])
    return node - leaves


@kernel
def plan_next_event(port: Port, terminal: Record) -> None:
    time, first_start = next_news(port, terminal), NEVER
    for index in range(terminal.first_quay, terminal.first_quay + terminal.quay_count):
        time = min(time, either(port.quays[index].call != NONE, port.quays[index].call_end, NEVER))
    for index in range(terminal.first_booking, terminal.first_booking + terminal.booking_count):
        booking = port.bookings[index]
        first_start = min(first_start, either(booking.present, booking.start, NEVER))
        time = min(time, either(booking.present, NEVER, booking.arrival))
    if first_start < NEVER:
        time = min(time, open_minute(port, terminal, first_start))
    set_next_event(port, terminal, time)


@inline_kernel
def next_event(port: Port, terminal: Record) -> int:
    return port.events[(len(port.events) >> 1) + terminal.index]


@kernel
def set_next_event(port: Port, terminal: Record, time: int) -> None:
    events = port.events
    node = (len(events) >> 1) + terminal.index
    events[node] = time
    while node > 1:
        node >>= 1
        events[node] = min(events[2 * node], events[2 * node + 1])
