"""What the simulator's planner estimates of each barge, worked out once for the whole search."""

from bargegym.compiling.kernels import entry
from bargegym.simulation.barge.estimates import prepare_estimates
from bargegym.simulation.barge.planner import LANDMARKS, Planner
from bargegym.simulation.port import Port
from bargegym_baselines.offline.kernels.legs import request_in_hindsight
from bargegym_baselines.offline.kernels.search import Search


@entry
def note_estimates(port: Port, planner: Planner, search: Search) -> None:
    """Copy the planner's estimates of the work and the sailing that each barge has to do."""
    for barge in range(len(port.barges)):
        request_in_hindsight(port, barge)
        prepare_estimates(port, planner)
        for slot in range(port.request.call_count):
            stop = search.stops[port.slots[slot].call]
            stop.work, stop.landmark = planner.stops[slot].work, planner.stops[slot].landmark
        for to_visit in range(1 << planner.settings.landmark_count):
            for here in range(planner.settings.landmark_count):
                search.detours[barge, to_visit * LANDMARKS + here] = planner.detours[to_visit, here]
