"""The rules that every policy on an instance plays by."""

from dataclasses import dataclass

from bargegym.errors import number, one_of, whole_number

RESCHEDULE = ("always", "booking", "arrival", "never")


@dataclass(frozen=True, kw_only=True)
class Rules:
    """The project penalty, and how hard terminals work on their hidden schedules.

    `gamma` weighs a minute of project tardiness against one of activity tardiness. A terminal reschedules
    "always" (at each booking, barge arrival and freed quay), only at a "booking" or an "arrival", or "never";
    each time, its branch-and-bound may visit `node_budget` nodes.
    """

    gamma: float = 1.0
    node_budget: int = 4
    reschedule: str = "always"

    def __post_init__(self) -> None:
        object.__setattr__(self, "gamma", number("gamma", self.gamma, 0, 1e6))
        object.__setattr__(self, "node_budget", whole_number("node_budget", self.node_budget, 0, 10**9))
        one_of("reschedule", self.reschedule, RESCHEDULE)
