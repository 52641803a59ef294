"""Sailing times in hindsight. The leg to the exit is always as planned."""

from bargegym.compiling.kernels import inline_kernel
from bargegym.simulation.events import sailed
from bargegym.simulation.exchange import request_at_entrance
from bargegym.simulation.port import Port


@inline_kernel
def leg_into(port: Port, origin: int, call: int) -> int:
    """The true minutes from a terminal, or from the entrance, to a call."""
    minutes = port.sailing[origin, port.calls[call].terminal]
    return sailed(minutes, port.truths[call].sailing_factor) if port.rules.has_delays else minutes


@inline_kernel
def request_in_hindsight(port: Port, barge: int) -> None:
    """Open a barge's request with its true legs.

    A factor stretches every leg into its call alike, so the terminals of a region stay equally far from it.
    """
    request_at_entrance(port, barge)
    count = port.request.call_count
    for target in range(count):
        call = port.slots[target].call
        port.legs[count, target] = leg_into(port, port.rules.entrance, call)
        for origin in range(count):
            port.legs[origin, target] = leg_into(port, port.slots[origin].terminal, call)
