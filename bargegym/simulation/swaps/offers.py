"""Draws offers at random. It reads appointments, never a hidden schedule or a later barge."""

from bargegym.compiling.kernels import inline_kernel, kernel
from bargegym.simulation.appointments import could_start_sooner, earliest_arrival, planned_wait
from bargegym.simulation.cost import tardiness
from bargegym.simulation.port import NONE, Port
from bargegym.simulation.swaps.broker import MEMBERS, Broker

_WORD = 2**32 - 1
SPARE_DRAWS = 16  # a quiet port has fewer different offers than slots
NEWCOMER_SHARE = 0.2  # of the offers that the barge which has just arrived leads
COSTLESS_WEIGHT = 0.5  # of a barge with no cost to save, among the other leads
PAIR_SHARE = 0.2  # of the offers with one other barge, not two
LEAST_WEIGHT, PRICE_WEIGHT = 10, 200


@kernel
def open_round(port: Port, broker: Broker) -> None:
    """Begin the trials that follow the last arrival's booking."""
    broker.round.arrived, broker.round.trials_left = port.state.arrived, broker.settings.trials


@kernel
def next_trial(port: Port, broker: Broker) -> bool:
    """Draw the offers of the round's next trial, if it has one. The first is the same however many follow."""
    state = broker.round
    state.offer_count = 0
    while state.trials_left > 0 and state.offer_count == 0:
        state.trials_left -= 1
        state.chance = _mix(_mix(state.arrived) + state.trials_left)
        draws = 0
        while state.offer_count < broker.settings.offers and draws < SPARE_DRAWS + 2 * state.offer_count:
            if _draw_offer(port, broker, state.offer_count) and _is_new(broker, state.offer_count):
                state.offer_count += 1
            draws += 1
    return state.offer_count > 0


@inline_kernel
def first_movable(port: Port, broker: Broker, barge: int) -> int:
    """A barge's first open call that the notice does not protect, or NONE."""
    call = port.voyages[barge].next_call
    while call != NONE and _is_protected(port, broker, call):
        call = port.terms[call].next
    return call


@inline_kernel
def _is_protected(port: Port, broker: Broker, call: int) -> bool:
    """A barge that is off its plan is left alone too: it has nothing to trade until it has booked anew."""
    if port.rules.has_delays and port.voyages[port.calls[call].barge].off_plan:
        return True
    notice = broker.settings.notice
    return notice > 0 and port.timings[call].latest_arrival <= port.state.time + notice


@inline_kernel
def _draw_offer(port: Port, broker: Broker, offer: int) -> bool:
    if port.state.under_way == 0:
        return False
    call = _draw_call(port, broker, _draw_lead(port, broker))
    if call == NONE:
        return False
    broker.offers[offer, 0] = call
    _draw_others(port, broker, offer, 1 if _uniform(broker) < PAIR_SHARE else 2)
    return True


@inline_kernel
def _draw_lead(port: Port, broker: Broker) -> int:
    if _uniform(broker) < NEWCOMER_SHARE:
        return broker.round.arrived - 1
    while True:
        barge = port.under_way[int(_uniform(broker) * port.state.under_way)]
        voyage = port.voyages[barge]
        if voyage.guaranteed_cost > voyage.overdue or _uniform(broker) < COSTLESS_WEIGHT:
            return barge


@inline_kernel
def _draw_call(port: Port, broker: Broker, barge: int) -> int:
    """A call weighs the minutes that it waits or is overdue, and at a price those that it is put off."""
    chosen, total, call = NONE, 0.0, first_movable(port, broker, barge)
    while call != NONE:
        row = port.calls[call]
        weight = (
            LEAST_WEIGHT
            + planned_wait(port, call)
            + tardiness(port.timings[call].latest_departure, row.closing)
        )
        weight += PRICE_WEIGHT * port.terminals[row.terminal].price * could_start_sooner(port, call)
        total += weight
        if _uniform(broker) * total < weight:
            chosen = call
        call = port.terms[call].next
    return chosen


@inline_kernel
def _draw_others(port: Port, broker: Broker, offer: int, wanted: int) -> None:
    """Each candidate draws a lot of its own, so the order of the hidden schedule has no say."""
    call = broker.offers[offer, 0]
    terminal = port.terminals[port.calls[call].terminal]
    reached, latest_departure = earliest_arrival(port, call), port.timings[call].latest_departure
    salt = int(_uniform(broker) * _WORD)
    first, second, first_lot, second_lot = NONE, NONE, -1, -1
    for index in range(terminal.first_booking, terminal.first_booking + terminal.booking_count):
        booking = port.bookings[index]
        if reached < booking.latest_departure < latest_departure and not _is_protected(
            port, broker, booking.call
        ):
            lot = _mix(salt + booking.call)
            if lot > first_lot:
                first, second, first_lot, second_lot = booking.call, first, lot, first_lot
            elif lot > second_lot:
                second, second_lot = booking.call, lot
    broker.offers[offer, 1] = first
    broker.offers[offer, 2] = second if wanted > 1 else NONE


@inline_kernel
def _is_new(broker: Broker, offer: int) -> bool:
    for other in range(offer):
        same = 0
        while same < MEMBERS and broker.offers[other, same] == broker.offers[offer, same]:
            same += 1
        if same == MEMBERS:
            return False
    return True


@inline_kernel
def _uniform(broker: Broker) -> float:
    broker.round.chance += 1
    return _mix(broker.round.chance) / (_WORD + 1)


@inline_kernel
def _mix(number: int) -> int:
    """Scrambles 32 bits one to one, and never leaves 63 on the way."""
    number &= _WORD
    number = (number ^ number >> 16) * 0x21F0AAAD & _WORD
    number = (number ^ number >> 15) * 0x735A2D97 & _WORD
    return number ^ number >> 15
