"""The row of an evaluation that says what really happened."""

from typing import Any, NamedTuple

from bargegym.model.actual import actual_stays, score_stays, stays_in
from bargegym.model.schedule import Schedule


class Actual(NamedTuple):
    """The `kpis` of the `barges` with actual times, out of `counted`, and as `reference` those that
    `profiles` gives the same barges."""

    kpis: dict[str, Any]
    reference: dict[str, Any]
    barges: int
    counted: int

    def beside_reference(self, kpi: str) -> tuple[float, float] | None:
        """The real value of a KPI such as `waiting.depot` and that of `profiles`, if the times give it."""
        kind = kpi.partition(".")[2]
        real, theirs = (
            each["waiting"].get(kind) if kind else each.get(kpi) for each in (self.kpis, self.reference)
        )
        return None if real is None or theirs is None else (real, theirs)


def actual_beside(reference: Schedule) -> Actual | None:
    """None if the schedule's instance has no actual times."""
    instance = reference.instance
    stays = actual_stays(instance)
    kpis, theirs = (score_stays(instance, each) for each in (stays, stays_in(reference, stays)))
    if kpis is None or theirs is None:
        return None
    del theirs["barges"]
    return Actual(kpis, theirs, kpis.pop("barges"), int(instance.counted.sum()))
