"""The flow of time: arrivals at terminals, lapsed appointments, news of sea vessels, and handling.

Handling takes at least a minute and its end is known when it starts, so what happens at one terminal in a
minute never affects another in that same minute.
"""

from bargegym.compiling.kernels import inline_kernel, kernel
from bargegym.compiling.tables import Record
from bargegym.model import delays
from bargegym.model.schedule import UNSET
from bargegym.simulation.agenda import first_to_act, next_event, plan_next_event, set_next_event
from bargegym.simulation.cost import tardiness, voyage_cost
from bargegym.simulation.port import (
    NEVER,
    NONE,
    RESCHEDULE_ALWAYS,
    RESCHEDULE_AT_ARRIVAL,
    RESCHEDULE_NEVER,
    Port,
)
from bargegym.simulation.terminal.clock import end_time, open_minute
from bargegym.simulation.terminal.quay_plan import catch_up, find_booking, remove_booking
from bargegym.simulation.terminal.rescheduling import reschedule
from bargegym.simulation.terminal.sea_news import hear_news

sailed = inline_kernel(delays.sailed)


@kernel
def run_next_event(port: Port) -> None:
    """Move the time to the first event, and let its terminal act."""
    port.state.time = port.events[1]
    _act(port, port.terminals[first_to_act(port)])


@inline_kernel
def unsent_arrival(port: Port, latest_arrival: int) -> int:
    """The `arrival` of a booking until its barge is on its way in time."""
    return latest_arrival + 1 if port.rules.has_delays else NEVER


@kernel
def send_barge(port: Port, voyage: Record) -> None:
    """Put a barge on its way to its next call, unless it is there. If it will be late, it asks for a plan."""
    call, voyage.ask_at = voyage.next_call, NEVER
    timing, terminal = port.timings[call], port.terminals[port.calls[call].terminal]
    if timing.arrival != UNSET:
        return
    minutes = port.sailing[voyage.origin, terminal.index]
    if voyage.leaves + minutes > timing.latest_arrival:
        voyage.off_plan, voyage.ask_at = 1, voyage.leaves
    else:
        if port.rules.has_delays:
            minutes = sailed(minutes, port.truths[call].sailing_factor)
        arrival = voyage.leaves + minutes
        if arrival > timing.latest_arrival:
            voyage.ask_at = arrival
        else:
            port.bookings[find_booking(port, terminal, call)].arrival = arrival
            if arrival < next_event(port, terminal):
                set_next_event(port, terminal, arrival)
    port.state.next_ask = min(port.state.next_ask, voyage.ask_at)


@inline_kernel
def _act(port: Port, terminal: Record) -> None:
    catch_up(port, terminal)
    freed, upset, mode = _free_quays(port, terminal), False, port.rules.reschedule
    if port.rules.has_delays:
        upset = hear_news(port, terminal, port.state.time + port.rules.sea_notice)
        upset |= _drop_lapsed(port, terminal)
    arrived = _receive_barges(port, terminal)
    if upset:
        reschedule(port, terminal, mode != RESCHEDULE_NEVER)
    elif arrived or (freed and mode == RESCHEDULE_ALWAYS):
        reschedule(port, terminal, mode == RESCHEDULE_ALWAYS or mode == RESCHEDULE_AT_ARRIVAL)  # noqa: SIM109
    if open_minute(port, terminal, terminal.clock) == port.state.time:
        # Before it starts a barge, a terminal asks about every sea vessel that could come before the end.
        while port.rules.has_delays and hear_news(port, terminal, _last_minute_of_starting(port, terminal)):
            reschedule(port, terminal, mode != RESCHEDULE_NEVER)
        _start_handling(port, terminal)
    plan_next_event(port, terminal)


@inline_kernel
def _drop_lapsed(port: Port, terminal: Record) -> bool:
    lapsed = False
    for index in range(terminal.first_booking + terminal.booking_count - 1, terminal.first_booking - 1, -1):
        booking = port.bookings[index]
        if not booking.present and port.timings[booking.call].latest_arrival < port.state.time:
            port.changes[booking.call].missed += 1
            port.voyages[port.calls[booking.call].barge].off_plan, lapsed = 1, True
            remove_booking(port, terminal, booking.call)
    return lapsed


@inline_kernel
def _last_minute_of_starting(port: Port, terminal: Record) -> int:
    last = 0
    for index in range(terminal.first_booking, terminal.first_booking + terminal.booking_count):
        booking = port.bookings[index]
        if booking.present and booking.start <= terminal.clock:
            last = max(last, end_time(port, terminal, booking.start + booking.handling) - 1)
    return last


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
            if port.rules.has_delays:
                booking.handling = port.truths[booking.call].handling
    return arrived


@inline_kernel
def _start_handling(port: Port, terminal: Record) -> None:
    kept = terminal.first_booking
    for index in range(terminal.first_booking, terminal.first_booking + terminal.booking_count):
        booking = port.bookings[index]
        if booking.start > terminal.clock or not booking.present:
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
    if port.rules.has_delays:
        port.state.started += 1
        port.state.sailing_error += abs(port.truths[started].sailing_factor - 1)
        port.state.handling_error += abs(port.truths[started].handling / call.handling - 1)
    if voyage.next_call != NONE:
        send_barge(port, voyage)
    else:
        port.state.under_way -= 1
        last = port.under_way[port.state.under_way]
        port.under_way[voyage.place], port.voyages[last].place = last, voyage.place
