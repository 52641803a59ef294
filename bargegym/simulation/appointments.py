"""What follows from a barge's appointments and its whereabouts, without any hidden schedule."""

from bargegym.compiling.kernels import inline_kernel
from bargegym.compiling.tables import Record
from bargegym.model.schedule import UNSET
from bargegym.simulation.port import Port


@inline_kernel
def expected_arrival(port: Port, voyage: Record) -> int:
    """When a barge can be at its next call, or now if it is there."""
    call = voyage.next_call
    if port.timings[call].arrival != UNSET:
        return port.state.time
    return max(voyage.leaves + port.sailing[voyage.origin, port.calls[call].terminal], port.state.time)


@inline_kernel
def earliest_arrival(port: Port, call: int) -> int:
    """When a barge could be at one of its open calls, if it went there as soon as it is free to."""
    row = port.calls[call]
    voyage = port.voyages[row.barge]
    if call == voyage.next_call:
        return expected_arrival(port, voyage)
    if voyage.leaves >= port.state.time:
        return voyage.leaves + port.sailing[voyage.origin, row.terminal]
    first = port.calls[voyage.next_call]
    return expected_arrival(port, voyage) + first.handling + port.sailing[first.terminal, row.terminal]


@inline_kernel
def latest_start(port: Port, call: int) -> int:
    """When handling starts at the latest without the slack, if no closure falls within it."""
    return port.timings[call].latest_departure - port.terms[call].slack - port.calls[call].handling


@inline_kernel
def planned_wait(port: Port, call: int) -> int:
    """What is still to come of the waiting and closures in a call's appointment."""
    return max(latest_start(port, call) - max(port.timings[call].latest_arrival, port.state.time), 0)


@inline_kernel
def could_start_sooner(port: Port, call: int) -> int:
    """By how much, if the barge went there first and had not to wait."""
    return max(latest_start(port, call) - earliest_arrival(port, call), 0)
