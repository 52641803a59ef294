"""The errors that a user can cause, and the helpers that word them."""

import difflib
import importlib
import math
import numbers
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from types import ModuleType
from typing import Any, TypeVar

Item = TypeVar("Item")


class InputError(ValueError):
    """A file, option or action is wrong. The message names the cause and the place."""


class UnknownKeywordError(InputError, TypeError):
    """Worded and typed as Python's own, by which libraries such as TorchRL probe for a keyword."""


class MissingExtraError(ImportError):
    """A feature needs an extra that is not installed. The message gives the install command."""


def import_extra(module: str, extra: str) -> ModuleType:
    """Import an optional dependency, or say in one line how to install it."""
    try:
        return importlib.import_module(module)
    except ModuleNotFoundError as error:
        raise MissingExtraError(
            f'{error.name} is not installed; in the bargegym checkout, run: pip install ".[{extra}]"'
        ) from None


@contextmanager
def located(place: str) -> Iterator[None]:
    """Put `place` in front of any InputError raised inside."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from None


def unknown(what: str, given: object, valid: Iterable[str]) -> InputError:
    """The error for a name that does not exist, with the nearest valid one."""
    return InputError(f"unknown {what} {given!r}; {suggestion(given, valid)}")


def suggestion(given: object, valid: Iterable[str]) -> str:
    names = list(valid)
    by_folded = {name.casefold(): name for name in names}
    nearest = difflib.get_close_matches(str(given).casefold(), by_folded, n=1)
    if nearest:
        return f"did you mean {by_folded[nearest[0]]!r}?"
    if not names:
        return "there are none to choose from"
    return "choose from " + ", ".join(names[:30]) + (", ..." if len(names) > 30 else "")


def one_of(what: str, value: object, valid: Iterable[str]) -> str:
    names = list(valid)
    if not isinstance(value, str) or value not in names:
        raise unknown(what, value, names)
    return value


def whole_number(what: str, value: object, low: int, high: int) -> int:
    if isinstance(value, bool) or not isinstance(value, numbers.Integral) or not low <= int(value) <= high:
        raise InputError(f"{what} must be a whole number from {low:,} to {high:,}, not {value!r}")
    return int(value)


def number(what: str, value: object, low: float, high: float) -> float:
    real: Any = value if isinstance(value, numbers.Real) and not isinstance(value, bool) else math.nan
    if not low <= real <= high:
        raise InputError(f"{what} must be a number from {low:,g} to {high:,g}, not {value!r:.80}")
    return float(real)


def switch(what: str, value: object) -> bool:
    if not isinstance(value, bool):
        raise InputError(f"{what} must be True or False, not {value!r:.80}")
    return value


def tuple_of(what: str, values: object, kind: type[Item]) -> tuple[Item, ...]:
    if not isinstance(values, Iterable):
        raise InputError(f"{what} must be a list, not {values!r:.80}")
    items = tuple(values)
    for index, item in enumerate(items):
        if not isinstance(item, kind):
            raise InputError(f"{what}[{index}] must be a bargegym.{kind.__name__}, not {item!r:.80}")
    return items


def text(what: str, value: object) -> str:
    if not isinstance(value, str) or not value.strip() or len(value) > 200 or not value.isprintable():
        raise InputError(f"{what} must be printable text of 1 to 200 characters, not {value!r:.220}")
    return value
