"""The flow of time: arrivals at terminals, starts and ends of handling.

Handling takes at least a minute and its end is known when it starts, so what happens at one terminal in a
minute never affects another in that same minute.
"""

from bargegym.compiling.kernels import inline_kernel, kernel
from bargegym.compiling.tables import Record
from bargegym.simulation.port import NEVER, NONE, RESCHEDULE_ALWAYS, RESCHEDULE_AT_ARRIVAL, Port
from bargegym.simulation.terminal.clock import end_time, open_minute
from bargegym.simulation.terminal.quay_plan import catch_up
from bargegym.simulation.terminal.rescheduling import reschedule


@kernel
def run_until(port: Port, time: int) -> None:
    """Let everything happen that is due up to and including `time`."""
    events, leaves = port.events, len(port.events) >> 1
    while events[1] <= time:
        node = 1
        while node < leaves:
            node = 2 * node + (events[2 * node] != events[1])
        port.state.time = events[1]
        _act(port, port.terminals[node - leaves])


@kernel
def plan_next_event(port: Port, terminal: Record) -> None:
    time, first_start = NEVER, NEVER
    for index in range(terminal.first_quay, terminal.first_quay + terminal.quay_count):
        if port.quays[index].call != NONE:
            time = min(time, port.quays[index].call_end)
    for index in range(terminal.first_booking, terminal.first_booking + terminal.booking_count):
        booking = port.bookings[index]
        if booking.present:
            first_start = min(first_start, booking.start)
        else:
            time = min(time, booking.arrival)
    if first_start < NEVER:
        time = min(time, open_minute(port, terminal, first_start))
    events = port.events
    node = (len(events) >> 1) + terminal.index
    events[node] = time
    while node > 1:
        node >>= 1
        events[node] = min(events[2 * node], events[2 * node + 1])


@kernel
def send_barge(port: Port, call: int, arrival: int) -> None:
    """Put a barge on its way to a call that it has booked."""
    terminal = port.terminals[port.calls[call].terminal]
    index = terminal.first_booking
    while port.bookings[index].call != call:
        index += 1
    port.bookings[index].arrival = arrival
    node = (len(port.events) >> 1) + terminal.index
    while node > 0 and arrival < port.events[node]:
        port.events[node] = arrival
        node >>= 1


@inline_kernel
def _act(port: Port, terminal: Record) -> None:
    catch_up(port, terminal)
    freed = _free_quays(port, terminal)
    arrived = _receive_barges(port, terminal)
    always = port.rules.reschedule == RESCHEDULE_ALWAYS
    if arrived or (freed and always):
        reschedule(port, terminal, always or port.rules.reschedule == RESCHEDULE_AT_ARRIVAL)
    if open_minute(port, terminal, terminal.clock) == port.state.time:
        _start_handling(port, terminal)
    plan_next_event(port, terminal)


@inline_kernel
def _free_quays(port: Port, terminal: Record) -> bool:
    freed = False
    for index in range(terminal.first_quay, terminal.first_quay + terminal.quay_count):
        quay = port.quays[index]
        if quay.call != NONE and quay.call_end <= port.state.time:
            call = port.calls[quay.call]
            voyage = port.voyages[call.barge]
            voyage.cost += max(quay.call_end - call.closing, 0)
            if port.next_calls[quay.call] == NONE:
                voyage.departure = quay.call_end + port.sailing[terminal.index, port.rules.entrance]
                voyage.cost += port.rules.gamma * max(voyage.departure - port.barges[call.barge].due, 0)
                port.departures[port.state.departed] = call.barge
                port.state.departed += 1
            quay.call, freed = NONE, True
    return freed


@inline_kernel
def _receive_barges(port: Port, terminal: Record) -> bool:
    arrived = False
    for index in range(terminal.first_booking, terminal.first_booking + terminal.booking_count):
        booking = port.bookings[index]
        if booking.arrival <= port.state.time and not booking.present:
            booking.present, booking.release, arrived = 1, terminal.clock, True
            port.timings[booking.call].arrival = booking.arrival
    return arrived


@inline_kernel
def _start_handling(port: Port, terminal: Record) -> None:
    kept = terminal.first_booking
    for index in range(terminal.first_booking, terminal.first_booking + terminal.booking_count):
        booking = port.bookings[index]
        if booking.start > terminal.clock:
            if kept < index:
                port.bookings[kept] = booking
            kept += 1
            continue
        quay, timing = port.quays[booking.quay], port.timings[booking.call]
        quay.call, quay.busy_until = booking.call, booking.start + booking.handling
        quay.call_end = end_time(port, terminal, quay.busy_until)
        timing.quay, timing.start, timing.end = (
            booking.quay - terminal.first_quay,
            port.state.time,
            quay.call_end,
        )
        terminal.handled += booking.handling
        following = port.next_calls[booking.call]
        if following != NONE:
            sailing = port.sailing[terminal.index, port.calls[following].terminal]
            send_barge(port, following, timing.end + sailing)
    terminal.booking_count = kept - terminal.first_booking
