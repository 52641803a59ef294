"""Runs a port on to its next request."""

from bargegym.compiling.kernels import kernel
from bargegym.simulation.events import run_next_event
from bargegym.simulation.exchange import request_at_entrance
from bargegym.simulation.port import NEVER, NONE, Port
from bargegym.simulation.prices import update_prices

# Python sees Ctrl-C only between compiled calls, so a kernel that plays on returns after so many turns.
TURNS = 16


@kernel
def next_request(port: Port) -> bool:
    """Run until the next barge arrives and open its request. After the last, drain the port and say no."""
    state = port.state
    arrival = port.barges[state.arrived].arrival if state.arrived < len(port.barges) else NEVER - 1
    while port.events[1] <= arrival:
        run_next_event(port)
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
        if port.state.arrived < len(port.barges) or port.events[1] == NEVER:
            return False
        run_next_event(port)
    return True
