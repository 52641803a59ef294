"""The KPIs in an `info`: NumPy numbers at the end of an episode, and NaN under the same keys before it."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from bargegym.model.instance import Instance
from bargegym.model.schedule import TIMING, Schedule


class _Unknown(np.float64):
    """A NaN that equals itself, since Gymnasium's checker compares the infos of two equal steps with ==."""

    def __eq__(self, other: object) -> Any:
        return other is self

    __hash__ = np.float64.__hash__

    def __reduce__(self) -> str:
        return "UNKNOWN"

    def __deepcopy__(self, memo: object) -> "_Unknown":
        return self

    def __repr__(self) -> str:
        return "nan"


UNKNOWN = _Unknown("nan")


def kpi_info(kpis: Mapping[str, Any]) -> dict[str, Any]:
    return _converted(kpis, np.float64)


def unknown_kpis(instance: Instance) -> dict[str, Any]:
    """The keys that any schedule of the instance is scored under."""
    any_schedule = Schedule(instance, np.zeros(len(instance.traffic.calls), TIMING))
    return _converted(any_schedule.kpis(), lambda _: UNKNOWN)


def padded(info: dict[str, Any], padding: dict[str, Any]) -> dict[str, Any]:
    """Adds the keys of `unknown_kpis`, if any are given. No two infos share a dictionary."""
    if padding:
        info.update(padding, waiting=padding["waiting"].copy())
    return info


def _converted(kpis: Mapping[str, Any], convert: Callable[[Any], Any]) -> dict[str, Any]:
    return {
        key: _converted(value, convert) if isinstance(value, dict) else convert(value)
        for key, value in kpis.items()
    }
