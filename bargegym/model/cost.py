"""The objective (§4.2). Planners, rewards, solvers and KPIs all take it from here."""

from typing import Any


def tardiness(time: int, limit: int) -> int:
    """The minutes by which a time is past a due time or a closing time."""
    return max(time - limit, 0)


def cost_of(gamma: float, project_tardiness: Any, activity_tardiness: Any) -> Any:
    """The cost of leaving the port late and of ending calls late, for numbers or arrays."""
    return gamma * project_tardiness + activity_tardiness
