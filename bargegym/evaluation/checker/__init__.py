"""A second opinion on any schedule. It shares no logic with the simulator, and is kept plain on purpose."""

import os
from collections.abc import Iterable

from bargegym.errors import InputError
from bargegym.evaluation.checker.barges import barge_violations
from bargegym.evaluation.checker.quays import quay_violations
from bargegym.evaluation.checker.sea_vessels import sea_vessel_violations
from bargegym.evaluation.checker.violation import Violation
from bargegym.files.schedule_csv import read_rows
from bargegym.model.instance import Instance
from bargegym.model.schedule import Schedule, Visit
from bargegym.scenarios.source import InstanceLike, as_instance

__all__ = ["Violation", "check"]


def check(
    schedule: Schedule | Iterable[Visit] | str | os.PathLike[str], instance: InstanceLike | None = None
) -> list[Violation]:
    """Every rule that a schedule breaks; none if it is feasible.

    `schedule` is a Schedule, its visits, or a schedule CSV. The last two need the `instance`.
    """
    if instance is None:
        if not isinstance(schedule, Schedule):
            raise InputError("visits and schedule files are checked against an instance; pass that too")
        instance = schedule.instance
    instance = as_instance(instance)
    visits = _visits(schedule, instance)
    return [
        *(
            Violation("calls", f"{visit.vessel!r} is of kind {visit.kind!r}, not barge or sea_vessel")
            for visit in visits
            if visit.kind not in ("barge", "sea_vessel")
        ),
        *barge_violations(instance, [visit for visit in visits if visit.kind == "barge"]),
        *sea_vessel_violations(instance, [visit for visit in visits if visit.kind == "sea_vessel"]),
        *quay_violations(instance, visits),
    ]


def _visits(schedule: Schedule | Iterable[Visit] | str | os.PathLike[str], instance: Instance) -> list[Visit]:
    if isinstance(schedule, Schedule):
        return schedule.visits()
    if isinstance(schedule, str | os.PathLike):
        return [visit for visit, _ in read_rows(schedule, instance)]
    if not isinstance(schedule, Iterable):
        raise InputError(f"check takes a Schedule, its visits or a schedule file, not {schedule!r:.80}")
    visits = list(schedule)
    for index, visit in enumerate(visits):
        if not (
            isinstance(visit, Visit)
            and all(hasattr(time, "__index__") for time in visit[3:7])
            and all(time is None or hasattr(time, "__index__") for time in visit[7:])
        ):
            raise InputError(f"visits[{index}] must be a bargegym.Visit in whole minutes, not {visit!r:.200}")
    return visits
