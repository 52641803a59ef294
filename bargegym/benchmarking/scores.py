"""A policy's line in the table of one task."""

from typing import NamedTuple

import numpy as np

from bargegym.benchmarking.entries import Entry
from bargegym.benchmarking.ladder import HINDSIGHT
from bargegym.evaluation.results import REFERENCE
from bargegym.evaluation.statistics import Estimate, estimate, relative_difference, share_closed


class Score(NamedTuple):
    """How one policy did on one task. An `Estimate` is a `mean` with the `half_width` of its 95% interval.

    Attributes:
        group: What the policy may know and change: "protocol", "swaps" or "hindsight".
        shipped: Whether the result came with the package, and was not run now.
        cost: The cost of the average barge, in minutes.
        against_profiles: The difference in cost from `profiles`, paired by seed: -0.2 is 20% lower.
        gap_closed: 0 at the cost of `profiles`, and 1 at that of the hindsight solver.
        sojourn: The minutes that the average barge spends in port.
        rebookings: How often its plan is replaced.
        seconds_per_decision: The time of a run, simulation included, for each barge that arrives.
        illegal_share: The share of its actions that the mask forbade.
        costs: The cost on each seed.
    """

    group: str
    shipped: bool
    cost: Estimate
    against_profiles: Estimate | None
    gap_closed: Estimate | None
    sojourn: float
    rebookings: float
    seconds_per_decision: float | None
    illegal_share: float
    costs: list[float]


def score_of(entry: Entry, shipped: dict[str, Entry], is_shipped: bool) -> Score:
    reference, goal = shipped[REFERENCE].cost, shipped.get(HINDSIGHT)
    return Score(
        group=entry.group,
        shipped=is_shipped,
        cost=estimate(entry.cost),
        against_profiles=relative_difference(entry.cost, reference),
        gap_closed=share_closed(entry.cost, reference, goal.cost) if goal else None,
        sojourn=float(np.mean(entry.sojourn)),
        rebookings=float(np.mean(entry.rebookings)),
        seconds_per_decision=entry.seconds_per_decision,
        illegal_share=entry.illegal_share,
        costs=entry.cost,
    )


def best_rival(label: str, scores: dict[str, Score]) -> tuple[str, Estimate | None] | None:
    """The shipped policy with the lowest cost in this one's group, and the paired difference from it."""
    own = scores[label]
    rivals = [name for name, score in scores.items() if score.shipped and score.group == own.group]
    if not rivals:
        return None
    best = min(rivals, key=lambda name: scores[name].cost.mean)
    return best, relative_difference(own.costs, scores[best].costs)
