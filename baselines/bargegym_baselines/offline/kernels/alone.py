"""Each barge alone in the port, with its closures and sea vessels, put to the simulator's own planner."""

from bargegym.compiling.kernels import entry
from bargegym.simulation.barge.beam import beam_search
from bargegym.simulation.barge.estimates import prepare_estimates
from bargegym.simulation.barge.exact import prove_or_improve
from bargegym.simulation.barge.planner import Planner
from bargegym.simulation.port import NEVER, Port
from bargegym_baselines.offline.kernels.legs import request_in_hindsight


@entry
def cost_alone(port: Port, planner: Planner, barge: int) -> float:
    """The least cost of a barge in an empty port. Barges must be asked about in order of arrival."""
    port.state.time = port.barges[barge].arrival
    request_in_hindsight(port, barge)
    count, root = port.request.call_count, planner.labels[0]
    root.open, root.last, root.time, root.cost = (1 << count) - 1, count, port.request.time, 0.0
    prepare_estimates(port, planner)
    cost, _ = beam_search(port, planner, 0, False)
    if cost > 0:
        cost, _ = prove_or_improve(port, planner, 0, cost, -NEVER)  # no departure can break a tie
    return cost
