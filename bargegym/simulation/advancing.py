"""Runs a port on to its next request."""

from bargegym.compiling.kernels import inline_kernel, kernel
from bargegym.simulation.events import run_next_event
from bargegym.simulation.exchange import request_at_entrance, request_under_way
from bargegym.simulation.port import NEVER, NONE, Port
from bargegym.simulation.prices import update_prices

# Python sees Ctrl-C only between compiled calls, so a kernel that plays on returns after so many turns.
TURNS = 16


@kernel
def next_request(port: Port) -> bool:
    """Run until the next barge asks for a plan, and open its request. Says no once the port has drained.

    Within a minute the terminals act first, then barges under way ask, and then new barges arrive.
    """
    state = port.state
    arrival = port.barges[state.arrived].arrival if state.arrived < len(port.barges) else NEVER - 1
    while min(port.events[1], state.next_ask) <= arrival:
        if port.events[1] <= state.next_ask:
            run_next_event(port)
        elif _ask_under_way(port):
            return True
    if state.arrived == len(port.barges):
        port.request.barge, port.request.call_count = NONE, 0
        return False
    barge = state.arrived
    state.time, state.arrived = arrival, barge + 1
    port.under_way[state.under_way], port.voyages[barge].place = barge, state.under_way
    state.under_way += 1
    if barge == 0 or port.rules.loads_unstated:
        update_prices(port)
    request_at_entrance(port, barge)
    return True


@kernel
def wind_down(port: Port) -> bool:
    """Once every barge has arrived, let a few events happen, and say whether more are left.

    An overloaded port takes long to drain, which `next_request` would do in one go.
    """
    for _ in range(TURNS):
        if port.state.arrived < len(port.barges) or port.events[1] >= port.state.next_ask:
            return False
        run_next_event(port)
    return True


@inline_kernel
def _ask_under_way(port: Port) -> bool:
    """Open the request that is due at `next_ask`, or if a new plan has made that void, find the next."""
    first, time = NONE, NEVER
    for place in range(port.state.under_way):
        barge = port.under_way[place]
        if (port.voyages[barge].ask_at, barge) < (time, first):
            first, time = barge, port.voyages[barge].ask_at
    if time > port.state.next_ask:
        port.state.next_ask = time
        return False
    port.state.time = time
    request_under_way(port, first)
    return True
