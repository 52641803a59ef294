"""A kernel that plays `profiles`, and notes what each terminal announces when a barge enters the port."""

import numpy as np
from numpy.typing import NDArray

from bargegym.compiling.kernels import entry
from bargegym.simulation.advancing import TURNS, next_request, wind_down
from bargegym.simulation.barge.planner import Planner
from bargegym.simulation.barge.planning import plan_rotation
from bargegym.simulation.exchange import book_rotation
from bargegym.simulation.port import ARRIVAL, Port
from bargegym.simulation.terminal.profiles import departure


@entry
def play_and_note(port: Port, planner: Planner, announced: NDArray[np.int64]) -> bool:
    """Play a few more barges, and say whether any of the episode is left.

    A call's announced wait is its profile for an arrival right now, less its handling and slack.
    """
    for _ in range(TURNS):
        if wind_down(port):
            continue
        if not next_request(port):
            return False
        now = port.request.time
        for index in range(port.request.call_count if port.request.reason == ARRIVAL else 0):
            slot = port.slots[index]
            announced[slot.call] = departure(port, index, now) - now - slot.handling - slot.slack
        plan_rotation(port, planner, port.request.fixed)
        book_rotation(port)
    return True
