"""The objective, for kernels."""

from bargegym.compiling.kernels import inline_kernel
from bargegym.compiling.vectors import Vector, larger
from bargegym.model import cost
from bargegym.simulation.port import Port

tardiness = inline_kernel(cost.tardiness)
cost_of = inline_kernel(cost.cost_of)


@inline_kernel
def tardiness_of_each(times: Vector, limit: int) -> Vector:
    return larger(times - limit, 0.0)


@inline_kernel
def plan_cost(port: Port, activity_tardiness: float, leave: int) -> float:
    """The cost of a plan for the open request that leaves the port at `leave`."""
    return cost_of(port.rules.gamma, tardiness(leave, port.request.due), activity_tardiness)


@inline_kernel
def voyage_cost(port: Port, barge: int, activity_tardiness: float, leave: int) -> float:
    return cost_of(port.rules.gamma, tardiness(leave, port.barges[barge].due), activity_tardiness)
