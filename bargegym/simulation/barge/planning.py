"""Plans the open request with the chosen planner."""

from bargegym.simulation.barge.beam import beam_search
from bargegym.simulation.barge.estimates import prepare_estimates
from bargegym.simulation.barge.exact import prove_or_improve
from bargegym.simulation.barge.planner import EXACT, PAPER, PAPER_EXACT_CALLS, Planner
from bargegym.simulation.compiling.kernels import kernel
from bargegym.simulation.port import Port


@kernel
def plan_rotation(port: Port, planner: Planner) -> tuple[float, int]:
    """Write a rotation to `port.rotation`, and return its cost and its departure from the port.

    The cost is γ × project tardiness + activity tardiness + each slot's urgency × its departure. With urgency
    a later departure may be better, which the other planners' pruning rules out, so the fast beam plans alone.
    """
    priced = False
    for index in range(port.request.call_count):
        priced |= port.slots[index].urgency != 0
    is_paper = planner.settings.kind == PAPER and not priced
    is_short = port.request.call_count <= PAPER_EXACT_CALLS
    prepare_estimates(port, planner)
    cost, leave = beam_search(port, planner, is_paper and not is_short)
    if (planner.settings.kind == EXACT and not priced) or (is_paper and is_short):
        return prove_or_improve(port, planner, cost, leave)
    return cost, leave
