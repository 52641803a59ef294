"""The flow of time: arrivals at terminals, starts and ends of handling.

Handling takes at least a minute and its end is known when it starts, so what happens at one terminal in a
minute never affects another in that same minute.
"""

from bargegym.compiling.kernels import inline_kernel, kernel
from bargegym.compiling.tables import Record
from bargegym.model.schedule import UNSET
from bargegym.simulation.cost import tardiness, voyage_cost
from bargegym.simulation.port import NEVER, NONE, RESCHEDULE_ALWAYS, RESCHEDULE_AT_ARRIVAL, Port
from bargegym.simulation.terminal.clock import end_time, open_minute
from bargegym.simulation.terminal.quay_plan import catch_up, find_booking
from bargegym.simulation.terminal.rescheduling import reschedule


@kernel
def run_next_event(port: Port) -> None:
    """Move the time to the first event, and let its terminal act."""
    events, leaves, node = port.events, len(port.events) >> 1, 1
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


@kernel
def send_barge(port: Port, voyage: Record) -> None:
    """Put a barge on its way to its next call, unless it is there."""
    call = voyage.next_call
    if port.timings[call].arrival == UNSET:
        terminal = port.terminals[port.calls[call].terminal]
        arrival = voyage.leaves + port.sailing[voyage.origin, terminal.index]
        port.bookings[find_booking(port, terminal, call)].arrival = arrival
        if arrival < next_event(port, terminal):
            set_next_event(port, terminal, arrival)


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
            if port.terms[quay.call].next == NONE:
                barge = port.calls[quay.call].barge
                voyage = port.voyages[barge]
                voyage.departure = quay.call_end + port.sailing[terminal.index, port.rules.entrance]
                voyage.cost = voyage_cost(port, barge, voyage.overdue, voyage.departure)
                port.departures[port.state.departed] = barge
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
        _move_on(port, booking.call)
    terminal.booking_count = kept - terminal.first_booking


@inline_kernel
def _move_on(port: Port, started: int) -> None:
    """The end of a call is known once it starts, and so is when its barge sets out for the next."""
    call, end = port.calls[started], port.timings[started].end
    voyage = port.voyages[call.barge]
    voyage.next_call, voyage.origin, voyage.leaves = port.terms[started].next, call.terminal, end
    voyage.overdue += tardiness(end, call.closing)
    if voyage.next_call != NONE:
        send_barge(port, voyage)
    else:
        port.state.under_way -= 1
        last = port.under_way[port.state.under_way]
        port.under_way[voyage.place], port.voyages[last].place = last, voyage.place
