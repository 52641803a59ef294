"""The one exchange that drives the port: it issues a planning request, and books the plan that comes back."""

from bargegym.compiling.kernels import inline_kernel, kernel
from bargegym.compiling.tables import Record
from bargegym.simulation.events import plan_next_event, run_until, send_barge
from bargegym.simulation.port import NEVER, NONE, RESCHEDULE_ALWAYS, RESCHEDULE_AT_BOOKING, Port
from bargegym.simulation.terminal.clock import end_time, worked
from bargegym.simulation.terminal.profiles import forget_profile
from bargegym.simulation.terminal.quay_plan import measure_gaps, next_start_interval
from bargegym.simulation.terminal.rescheduling import reschedule


@kernel
def next_request(port: Port) -> bool:
    """Run until the next barge arrives and open its request. After the last, drain the port and say no."""
    if port.state.booked == len(port.barges):
        run_until(port, NEVER - 1)
        port.request.barge, port.request.call_count = NONE, 0
        return False
    arrival = port.barges[port.state.booked].arrival
    run_until(port, arrival)
    port.state.time = arrival
    open_request(port, port.state.booked)
    return True


@kernel
def open_request(port: Port, index: int) -> None:
    """Fill `request`, `slots` and `legs` for a barge at the entrance now, with default slack."""
    barge, request = port.barges[index], port.request
    request.barge, request.origin, request.time = index, port.rules.entrance, port.state.time
    request.due, request.call_count = barge.due, barge.call_count
    count = barge.call_count
    for position in range(count):
        slot, call = port.slots[position], port.calls[barge.first_call + position]
        terminal = port.terminals[call.terminal]
        slot.call, slot.terminal, slot.region = barge.first_call + position, call.terminal, terminal.region
        slot.handling, slot.closing, slot.slack, slot.urgency = (
            call.handling,
            call.closing,
            terminal.slack,
            0.0,
        )
        measure_gaps(port, terminal)
        forget_profile(port, position)
    for position in range(count):
        here = port.slots[position].terminal
        port.legs[count, position] = port.sailing[request.origin, here]
        port.legs[position, count] = port.sailing[here, port.rules.entrance]
        for other in range(count):
            port.legs[position, other] = port.sailing[here, port.slots[other].terminal]


@kernel
def book_rotation(port: Port) -> None:
    """Make the appointments for `rotation` with the slots' slack, each from the guarantee before it."""
    request = port.request
    time, previous, tardiness = request.time, request.call_count, 0
    for position in range(request.call_count):
        index = port.rotation[position]
        slot = port.slots[index]
        time = _book_call(port, slot, time + port.legs[previous, index])
        tardiness += max(time - slot.closing, 0)
        is_last = position + 1 == request.call_count
        port.next_calls[slot.call] = NONE if is_last else port.slots[port.rotation[position + 1]].call
        previous = index
    voyage = port.voyages[request.barge]
    voyage.guaranteed_departure = time + port.legs[previous, request.call_count]
    voyage.guaranteed_cost = tardiness + port.rules.gamma * max(voyage.guaranteed_departure - request.due, 0)
    voyage.cost = 0.0
    first_call = port.slots[port.rotation[0]].call
    send_barge(port, first_call, port.timings[first_call].latest_arrival)
    port.state.booked += 1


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
    booking = port.bookings[index]
    booking.call, booking.handling, booking.latest_departure = slot.call, slot.handling, latest_departure
    booking.arrival, booking.present, booking.quay = NEVER, 0, quay
    booking.release, booking.deadline = release, worked(port, terminal, latest_departure)
    port.timings[slot.call].latest_arrival = latest_arrival
    port.timings[slot.call].latest_departure = latest_departure

    mode = port.rules.reschedule
    reschedule(port, terminal, mode == RESCHEDULE_ALWAYS or mode == RESCHEDULE_AT_BOOKING)  # noqa: SIM109
    plan_next_event(port, terminal)
    return latest_departure
