"""What really happened in a port. It need not be feasible in the model, and it may have gaps."""

import copy
import statistics
from collections import defaultdict
from collections.abc import Mapping
from typing import Any, NamedTuple

from bargegym.model.cost import cost_of, tardiness
from bargegym.model.instance import Instance
from bargegym.model.schedule import Schedule


class ActualCall(NamedTuple):
    """When a barge reached a terminal, and when its handling started and ended. None is not known."""

    arrival: int | None = None
    start: int | None = None
    end: int | None = None


class ActualStay(NamedTuple):
    """When a barge entered and left the port, and its calls by terminal. Each closing time has its end."""

    arrival: int
    departure: int
    calls: Mapping[str, ActualCall]


Stays = Mapping[str, ActualStay]  # by barge


def with_actual_stays(instance: Instance, stays: Stays) -> Instance:
    """A copy. The stays decide no policy's result, so they are no part of the fingerprint or of equality."""
    recorded = copy.copy(instance)
    recorded._fix(_stays=stays)
    return recorded


def actual_stays(instance: Instance) -> Stays:
    return vars(instance).get("_stays", {})


def stays_in(schedule: Schedule, like: Stays) -> Stays:
    """A schedule's stays, with the gaps of `like`, so that the two can be compared."""
    timings = iter(schedule.timings[["arrival", "start", "end"]].tolist())
    stays = {}
    departures = schedule.outcomes()["departure"].tolist()
    for barge, departure in zip(schedule.instance.barges, departures, strict=True):
        calls = {call.terminal: ActualCall(*next(timings)) for call in barge.calls}
        if barge.name in like:
            known = {
                terminal: ActualCall(
                    *(None if gap is None else time for time, gap in zip(calls[terminal], call, strict=True))
                )
                for terminal, call in like[barge.name].calls.items()
            }
            stays[barge.name] = ActualStay(barge.arrival, departure, known)
    return stays


def score_stays(instance: Instance, stays: Stays) -> dict[str, Any] | None:
    """The KPIs of §4.2 over the counted barges among `stays`, and the number of those `barges`."""
    kinds = {terminal.name: terminal.kind for terminal in instance.terminals}
    lateness, sojourns, overdue, waits = [], [], [], defaultdict(list)
    for barge, is_counted in zip(instance.barges, instance.counted.tolist(), strict=True):
        if not is_counted or (stay := stays.get(barge.name)) is None:
            continue
        lateness.append(stay.departure - barge.due)
        sojourns.append(stay.departure - stay.arrival)
        for call in barge.calls:
            arrival, start, end = stay.calls.get(call.terminal, ActualCall())
            if call.closing is not None and end is not None:
                overdue.append(tardiness(end, call.closing))
            if arrival is not None and start is not None:
                waits[kinds[call.terminal]].append(start - arrival)
    if not sojourns:
        return None
    project_tardiness = statistics.fmean(max(late, 0) for late in lateness)
    return {
        "barges": len(sojourns),
        "cost": cost_of(instance.rules.gamma, project_tardiness, sum(overdue) / len(sojourns)),
        "project_tardiness": project_tardiness,
        "project_lateness": statistics.fmean(lateness),
        "fraction_late": statistics.fmean(late > 0 for late in lateness),
        "activity_tardiness": statistics.fmean(overdue or [0]),
        "sojourn": statistics.fmean(sojourns),
        "waiting": {kind: statistics.fmean(waits[kind]) for kind in sorted(waits)},
    }
