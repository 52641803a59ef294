"""A policy's runs on one task, in the form in which they are shipped and compared."""

import dataclasses
import statistics
from collections.abc import Sequence
from typing import NamedTuple

from bargegym.evaluation.playing import play
from bargegym.evaluation.policy import Policy
from bargegym.evaluation.tables import details_of
from bargegym.model.instance import Instance

PROTOCOL, SWAPS, CLAIRVOYANT = GROUPS = ("protocol", "swaps", "hindsight")
DIGITS = 4  # stored and fresh runs are rounded alike, so equal runs differ by exactly 0


class Outcome(NamedTuple):
    """Of one run."""

    cost: float
    sojourn: float
    rebookings: float
    group: str
    seconds_per_decision: float
    actions: int
    illegal_actions: int


@dataclasses.dataclass(frozen=True)
class Entry:
    """The lists have a value for each seed."""

    group: str
    cost: list[float]
    sojourn: list[float]
    rebookings: list[float]
    seconds_per_decision: float | None
    illegal_share: float = 0.0


def outcome_of(label: str, policy: Policy, instance: Instance) -> Outcome:
    run, _, seconds = play(label, policy, False, False, instance)
    details = details_of(run)
    if details.get("interrupted"):  # a solver's best so far is not its score
        raise KeyboardInterrupt
    cost, sojourn, rebookings = (round(run[kpi], DIGITS) for kpi in ("cost", "sojourn", "rebookings"))
    group = CLAIRVOYANT if policy.clairvoyant else SWAPS if details.get("swap_trials") else PROTOCOL
    actions = details.get("actions", 0), details.get("illegal_actions", 0)
    return Outcome(cost, sojourn, rebookings, group, seconds / len(instance.traffic.barges), *actions)


def entry_of(outcomes: Sequence[Outcome]) -> Entry:
    """The time is a median, which leaves out the run that had to compile or load."""
    costs, sojourns, rebookings, groups, seconds, actions, illegal = map(list, zip(*outcomes, strict=True))
    group, illegal_share = max(groups, key=GROUPS.index), sum(illegal) / max(sum(actions), 1)
    return Entry(group, costs, sojourns, rebookings, statistics.median(seconds), illegal_share)
