"""Checks of the scenario options that hold several numbers."""

from collections.abc import Mapping, Sequence
from typing import Any, TypeVar

import numpy as np

from bargegym.errors import InputError, number, unknown

Value = TypeVar("Value")
MAX_WEIGHT = 1e9


class FixedByTerminal(dict[str, Value]):
    """The generator reads these values once, so it would ignore a later change."""

    def _refuse(self, *arguments: Any, **keywords: Any) -> Any:
        raise TypeError("a scenario's demand cannot be changed; use dataclasses.replace(scenario, ...)")

    __setitem__ = __delitem__ = __ior__ = clear = pop = popitem = setdefault = update = _refuse

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (dict(self),)


def numbers(option: str, value: Any, fewest: int, most: int, high: float) -> tuple[float, ...]:
    """A list, or text such as "1/2/0.5", since a comma separates the options in a scenario's name."""
    if isinstance(value, str):
        try:
            value = [float(part) for part in value.split("/")]
        except ValueError:
            raise InputError(f"{option} must be numbers such as 1/2/0.5, not {value!r:.80}") from None
    listed = value.tolist() if isinstance(value, np.ndarray) else value
    listed = listed if isinstance(listed, Sequence) else [listed]
    if not fewest <= len(listed) <= most:
        needed = most if fewest == most else f"{fewest} to {most}"
        raise InputError(f"{option} must have {needed} numbers, not {len(listed)}")
    return tuple(number(f"{option}[{index}]", entry, 0, high) for index, entry in enumerate(listed))


def weights(option: str, value: Any, fewest: int, most: int) -> tuple[float, ...]:
    listed = numbers(option, value, fewest, most, MAX_WEIGHT)
    if max(listed) < 1 / MAX_WEIGHT:
        raise InputError(f"{option} must have a number above 0")
    return listed


def one_or_by_terminal(option: str, value: Any, names: list[str], low: float, high: float) -> Any:
    if not isinstance(value, Mapping):
        number(option, value, low, high)
        return value
    for name in value:
        if name not in names:
            raise InputError(f"{option}: {unknown('terminal', name, names)}")
    return FixedByTerminal(
        {name: number(f"{option} at {name!r}", each, low, high) for name, each in value.items()}
    )
