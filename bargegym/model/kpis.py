"""The performance indicators of §4.2. Every schedule is scored here, whoever made it."""

from typing import Any, TypedDict

import numpy as np
from numpy.typing import NDArray

from bargegym.model.cost import cost_of
from bargegym.model.instance import Instance
from bargegym.model.traffic import NO_CLOSING

_MINUTES = ("departure", "sojourn", "project_lateness", "project_tardiness", "activity_tardiness", "waiting")
OUTCOME = np.dtype([*((name, np.int64) for name in _MINUTES), ("cost", np.float64)])


class Kpis(TypedDict):
    """Means over the counted barges, in minutes apart from `fraction_late` and the counts."""

    cost: float  # γ × project tardiness + the sum of a barge's activity tardiness
    project_tardiness: float
    project_lateness: float
    fraction_late: float
    activity_tardiness: float  # per call with a closing time; 0 if there is none
    sojourn: float
    rebookings: float  # times that a barge's plan was replaced
    missed_appointments: float  # that lapsed because the barge was not there by its latest arrival
    broken_guarantees: float  # calls that ended after their latest departure
    waiting: dict[str, float]  # per call, by terminal kind


def barge_outcomes(instance: Instance, timings: NDArray[Any]) -> NDArray[Any]:
    barges, calls, _ = instance.traffic
    first_calls = barges["first_call"]
    is_last = timings["end"] == np.maximum.reduceat(timings["end"], first_calls)[calls["barge"]]
    leaves = np.where(is_last, timings["end"] + instance.sailing[calls["terminal"] + 1, 0], 0)

    outcomes = np.zeros(len(barges), OUTCOME)
    outcomes["departure"] = np.maximum.reduceat(leaves, first_calls)
    outcomes["sojourn"] = outcomes["departure"] - barges["arrival"]
    outcomes["project_lateness"] = outcomes["departure"] - barges["due"]
    outcomes["project_tardiness"] = np.maximum(outcomes["project_lateness"], 0)
    overdue = np.maximum(timings["end"] - calls["closing"], 0)
    outcomes["activity_tardiness"] = np.add.reduceat(overdue, first_calls)
    outcomes["waiting"] = np.add.reduceat(timings["start"] - timings["arrival"], first_calls)
    outcomes["cost"] = cost_of(
        instance.rules.gamma, outcomes["project_tardiness"], outcomes["activity_tardiness"]
    )
    return outcomes


def compute_kpis(instance: Instance, timings: NDArray[Any], changes: NDArray[Any]) -> Kpis:
    (barges, calls, _), counted = instance.traffic, instance.counted
    outcomes = barge_outcomes(instance, timings)[counted]
    counted_calls = counted[calls["barge"]]
    with_closing = int((counted_calls & (calls["closing"] != NO_CLOSING)).sum())

    is_broken = (timings["latest_departure"] >= 0) & (timings["end"] > timings["latest_departure"])
    terminals = calls["terminal"][counted_calls]
    waits = (timings["start"] - timings["arrival"])[counted_calls]
    visits = np.bincount(terminals, minlength=len(instance.terminals))
    waited = np.bincount(terminals, waits, minlength=len(instance.terminals))
    kinds = np.array([terminal.kind for terminal in instance.terminals])
    return Kpis(
        cost=float(outcomes["cost"].mean()),
        project_tardiness=float(outcomes["project_tardiness"].mean()),
        project_lateness=float(outcomes["project_lateness"].mean()),
        fraction_late=float((outcomes["project_lateness"] > 0).mean()),
        activity_tardiness=float(outcomes["activity_tardiness"].sum() / max(with_closing, 1)),
        sojourn=float(outcomes["sojourn"].mean()),
        rebookings=float(np.maximum.reduceat(changes["rebookings"], barges["first_call"])[counted].mean()),
        missed_appointments=float(changes["missed"][counted_calls].sum() / len(outcomes)),
        broken_guarantees=float(is_broken[counted_calls].sum() / len(outcomes)),
        waiting={
            kind: float(waited[kinds == kind].sum() / visits[kinds == kind].sum())
            for kind in sorted(set(kinds[visits > 0].tolist()))
        },
    )
