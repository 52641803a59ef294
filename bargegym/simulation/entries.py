"""The kernels that `Simulation` and `Request` call from Python."""

import numpy as np
from numpy.typing import NDArray

from bargegym.compiling.kernels import entry
from bargegym.simulation.barge.planner import Planner
from bargegym.simulation.barge.planning import plan_rotation
from bargegym.simulation.exchange import book_rotation, next_request
from bargegym.simulation.port import NEVER, NONE, Port
from bargegym.simulation.terminal.quay_plan import next_start_interval


@entry
def book_and_advance(port: Port) -> None:
    """Book the open request's rotation, if one is open, and open the next."""
    if port.request.barge != NONE:
        book_rotation(port)
    next_request(port)


@entry
def plan_request(port: Port, planner: Planner) -> None:
    plan_rotation(port, planner, 0)


@entry
def list_start_intervals(port: Port, index: int, intervals: NDArray[np.int64]) -> int:
    """Write a slot's start intervals on the working clock, merged, and return how many there are."""
    slot = port.slots[index]
    terminal = port.terminals[slot.terminal]
    count, last = 0, terminal.clock - 1
    while last < NEVER // 2:
        previous = last
        first, last, _, _ = next_start_interval(port, terminal, slot.handling, previous + 1)
        if count == 0 or first > previous + 1:
            intervals[count, 0] = first
            count += 1
        intervals[count - 1, 1] = last
    return count
