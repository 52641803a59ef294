"""The three operations on a barge's plan: cancel its open calls, request a plan for them, and book it."""

from bargegym.compiling.kernels import inline_kernel, kernel
from bargegym.compiling.tables import Record
from bargegym.model.schedule import UNSET
from bargegym.simulation.agenda import plan_next_event
from bargegym.simulation.cost import plan_cost, tardiness
from bargegym.simulation.events import send_barge, unsent_arrival
from bargegym.simulation.port import (
    ARRIVAL,
    LEFT_LATE,
    MISSED,
    NEVER,
    NONE,
    RESCHEDULE_ALWAYS,
    RESCHEDULE_AT_BOOKING,
    Port,
)
from bargegym.simulation.terminal.clock import end_time, worked
from bargegym.simulation.terminal.profiles import forget_profile
from bargegym.simulation.terminal.quay_plan import (
    catch_up,
    measure_gaps,
    next_start_interval,
    remove_booking,
    start_early,
)
from bargegym.simulation.terminal.rescheduling import reschedule


@kernel
def cancel_calls(port: Port, first: int) -> None:
    """Give up the appointment of an open call, and all that its barge has after it.

    The barge must book them anew before time moves on.
    """
    call = first
    while call != NONE:
        terminal = port.terminals[port.calls[call].terminal]
        catch_up(port, terminal)
        remove_booking(port, terminal, call)
        start_early(port, terminal)
        port.timings[call].latest_arrival = port.timings[call].latest_departure = UNSET
        call = port.terms[call].next


@kernel
def open_request(port: Port, barge: int) -> None:
    """Fill `request`, `slots` and `legs` for a barge's calls without an appointment, with default terms."""
    request, row = port.request, port.barges[barge]
    request.barge, request.due, request.haste = barge, row.due, 0.0
    _find_origin(port, port.voyages[barge])
    count = 0
    for index in range(row.first_call, row.first_call + row.call_count):
        if port.timings[index].latest_arrival == UNSET:
            slot, call = port.slots[count], port.calls[index]
            terminal = port.terminals[call.terminal]
            slot.call, slot.terminal, slot.region = index, call.terminal, terminal.region
            slot.handling, slot.closing = call.handling, call.closing
            if port.rules.has_delays and port.timings[index].arrival != UNSET:
                slot.handling = port.truths[index].handling
            slot.slack, slot.buffer, slot.urgency = terminal.slack, 0, 0.0
            measure_gaps(port, terminal)
            forget_profile(port, count)
            count += 1
    request.call_count = count
    for position in range(count):
        here = port.slots[position].terminal
        port.legs[count, position] = port.sailing[request.origin, here]
        port.legs[position, count] = port.sailing[here, port.rules.entrance]
        for other in range(count):
            port.legs[position, other] = port.sailing[here, port.slots[other].terminal]
        if request.fixed and here == request.origin:
            port.rotation[0], port.legs[count, position] = position, 0


@kernel
def request_at_entrance(port: Port, barge: int) -> None:
    """Open the request of a barge that enters the port now."""
    voyage, row = port.voyages[barge], port.barges[barge]
    for call in range(row.first_call, row.first_call + row.call_count):
        timing, change = port.timings[call], port.changes[call]
        timing.quay = timing.arrival = timing.start = timing.end = UNSET
        timing.latest_arrival = timing.latest_departure = change.rebookings = change.missed = UNSET
        change.first_latest_arrival = change.first_latest_departure = UNSET
    voyage.next_call, voyage.origin = row.first_call, port.rules.entrance
    voyage.leaves, voyage.ask_at, port.request.reason = port.state.time, NEVER, ARRIVAL
    open_request(port, barge)


@kernel
def request_under_way(port: Port, barge: int) -> None:
    """Open the request of a barge that now leaves a terminal too late, or reaches one too late."""
    voyage = port.voyages[barge]
    voyage.ask_at, port.request.reason = NEVER, LEFT_LATE
    if voyage.leaves < port.state.time:
        port.timings[voyage.next_call].arrival, port.request.reason = port.state.time, MISSED
    count_rebooking(port, barge)
    cancel_calls(port, voyage.next_call)
    open_request(port, barge)


@kernel
def set_buffer(port: Port, index: int, minutes: int) -> None:
    """Announce a slot's arrival so much later. To a planner, that lengthens every leg into it."""
    slot = port.slots[index]
    if port.timings[slot.call].arrival == UNSET and minutes != slot.buffer:
        for origin in range(port.request.call_count + 1):
            port.legs[origin, index] += minutes - slot.buffer
        slot.buffer = minutes


@inline_kernel
def set_buffers(port: Port, minutes: int) -> None:
    for index in range(port.request.call_count):
        set_buffer(port, index, minutes)


@kernel
def book_rotation(port: Port) -> None:
    """Make the appointments for `rotation` on the slots' terms, each from the guarantee before it."""
    request, voyage = port.request, port.voyages[port.request.barge]
    time, previous, overdue = request.time, request.call_count, request.overdue
    for position in range(request.call_count):
        index = port.rotation[position]
        slot = port.slots[index]
        time = _book_call(port, slot, time + port.legs[previous, index])
        overdue += tardiness(time, slot.closing)
        is_last = position + 1 == request.call_count
        terms = port.terms[slot.call]
        terms.next = NONE if is_last else port.slots[port.rotation[position + 1]].call
        terms.slack, terms.buffer = slot.slack, slot.buffer
        previous = index
    voyage.guaranteed_departure = time + port.legs[previous, request.call_count]
    voyage.guaranteed_cost = plan_cost(port, overdue, voyage.guaranteed_departure)
    voyage.planned_at, voyage.off_plan = port.state.time, 0
    first_call = port.slots[port.rotation[0]].call
    if request.after == NONE:
        voyage.next_call = first_call
        send_barge(port, voyage)
    else:
        port.terms[request.after].next = first_call


@kernel
def count_rebooking(port: Port, barge: int) -> None:
    """Note, on each open call, that the barge's plan was replaced."""
    call = port.voyages[barge].next_call
    while call != NONE:
        port.changes[call].rebookings += 1
        call = port.terms[call].next


@inline_kernel
def _find_origin(port: Port, voyage: Record) -> None:
    """Plan from the last appointment that stands, or else from where the barge is."""
    request, call, now = port.request, voyage.next_call, port.state.time
    request.after, request.fixed, request.overdue = NONE, 0, voyage.overdue
    request.origin, request.time = voyage.origin, voyage.leaves
    while port.timings[call].latest_arrival != UNSET:
        request.after, request.origin = call, port.calls[call].terminal
        request.time = port.timings[call].latest_departure
        request.overdue += tardiness(request.time, port.calls[call].closing)
        call = port.terms[call].next
    if request.after != NONE:
        request.time = max(request.time, now)  # a broken guarantee may have run out already
    is_there = port.timings[call].arrival != UNSET
    if request.after == NONE and (is_there or voyage.leaves < now):
        # It cannot turn away from the terminal that it sails to or waits at.
        request.fixed, request.origin = 1, port.calls[call].terminal
        expected = voyage.leaves + port.sailing[voyage.origin, request.origin]
        request.time = now if is_there else max(expected, now + 1)


@inline_kernel
def _book_call(port: Port, slot: Record, latest_arrival: int) -> int:
    terminal = port.terminals[slot.terminal]
    release = worked(port, terminal, latest_arrival)
    start, _, quay, before = next_start_interval(port, terminal, slot.handling, release)
    latest_departure = end_time(port, terminal, start + slot.handling) + slot.slack

    index = terminal.first_booking + terminal.booking_count
    while before != NONE and index > before:
        port.bookings[index] = port.bookings[index - 1]
        index -= 1
    terminal.booking_count += 1
    booking, timing = port.bookings[index], port.timings[slot.call]
    booking.call, booking.handling, booking.latest_departure = slot.call, slot.handling, latest_departure
    booking.arrival, booking.present = unsent_arrival(port, latest_arrival), timing.arrival != UNSET
    booking.quay = quay
    booking.release, booking.deadline = release, worked(port, terminal, latest_departure)
    timing.latest_arrival, timing.latest_departure = latest_arrival, latest_departure
    change = port.changes[slot.call]
    if change.rebookings == UNSET:
        change.rebookings = change.missed = 0
        change.first_latest_arrival, change.first_latest_departure = latest_arrival, latest_departure

    mode = port.rules.reschedule
    reschedule(port, terminal, mode == RESCHEDULE_ALWAYS or mode == RESCHEDULE_AT_BOOKING)  # noqa: SIM109
    plan_next_event(port, terminal)
    return latest_departure
