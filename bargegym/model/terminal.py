"""A terminal, and the sailing times between terminals."""

import functools
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bargegym.errors import InputError, located, number, text, tuple_of, whole_number
from bargegym.model.calendar import Calendar
from bargegym.model.hours import weekly_minutes
from bargegym.model.limits import (
    MAX_CLOSURES,
    MAX_DURATION,
    MAX_QUAYS,
    MAX_TERMINALS,
    MAX_TIME,
    MAX_UTILISATION,
)

_shared_calendar = functools.lru_cache(maxsize=MAX_TERMINALS)(Calendar)


@dataclass(frozen=True)
class Terminal:
    """A place where barges are loaded and unloaded: a row of quays with common opening hours.

    Args:
        name: Its name, unique in the port.
        quays: How many barges it can handle at once, up to 100.
        kind: A label for a group of terminals. Waiting is reported by kind, and slack can be set by kind.
        open: Its weekly hours, such as `["06:00-18:00"]` or `["Mon-Fri 06:00-22:00"]`. None is always open.
            Handling pauses while it is closed.
        closed: One-off closures, each a start and an end minute, the end excluded.
        slack: The minutes that it adds by default to each latest departure that it guarantees.
        utilisation: The share of its quays' open time that is usually busy, if that is known. Policies may
            read it.

    Raises:
        InputError: If a value is wrong, or the terminal never opens.
    """

    name: str
    quays: int = 1
    _: KW_ONLY
    kind: str = "terminal"
    open: Sequence[str] | None = None
    closed: Sequence[tuple[int, int]] = ()
    slack: int = 0
    utilisation: float | None = None

    def __post_init__(self) -> None:
        text("a terminal's name", self.name)
        with located(f"terminal {self.name!r}"):
            text("kind", self.kind)
            store = functools.partial(object.__setattr__, self)
            store("quays", whole_number("quays", self.quays, 1, MAX_QUAYS))
            store("slack", whole_number("slack", self.slack, 0, MAX_DURATION))
            store("open", _checked_hours(self.open))
            store("closed", _checked_closures(self.closed))
            if self.utilisation is not None:
                store("utilisation", number("utilisation", self.utilisation, 0, MAX_UTILISATION))

    @property
    def calendar(self) -> Calendar:
        """Its weekly hours and one-off closures together, with `is_open(minute)`."""
        return _shared_calendar(self.open, self.closed)


def checked_terminals(terminals: Sequence[Terminal]) -> tuple[Terminal, ...]:
    terminals = tuple_of("terminals", terminals, Terminal)
    whole_number("the number of terminals", len(terminals), 1, MAX_TERMINALS)
    seen: set[str] = set()
    for index, terminal in enumerate(terminals):
        if terminal.name in seen:
            raise InputError(f"terminals[{index}]: terminal {terminal.name!r} is listed twice")
        seen.add(terminal.name)
    return terminals


def checked_sailing(sailing: Any, terminals: int) -> NDArray[np.int64]:
    """The sailing times as a read-only matrix; index 0 is the port entrance and exit."""
    size = terminals + 1
    needed = f"{size}: the port entrance, then {terminals} terminal(s)"
    if len(sailing) != size:
        raise InputError(f"sailing has {len(sailing)} rows but needs {needed}")
    for origin, row in enumerate(sailing):
        if len(row) != size:
            raise InputError(f"sailing[{origin}] has {len(row)} entries but needs {needed}")
    matrix = np.array(sailing)
    if matrix.dtype.kind not in "iu" or matrix.min() < 0 or matrix.max() > MAX_DURATION:
        for origin, row in enumerate(sailing):
            for destination, minutes in enumerate(row):
                whole_number(f"sailing[{origin}][{destination}]", minutes, 0, MAX_DURATION)
    matrix = matrix.astype(np.int64)
    matrix.flags.writeable = False
    return matrix


def _checked_hours(hours: Sequence[str] | None) -> tuple[str, ...] | None:
    if hours is None:
        return None
    entries = tuple(text("opening hours", entry) for entry in ([hours] if isinstance(hours, str) else hours))
    if not weekly_minutes(entries).any():
        raise InputError("it never opens; list its hours under 'open', or leave that out for always")
    return entries


def _checked_closures(closed: Sequence[tuple[int, int]]) -> tuple[tuple[int, int], ...]:
    whole_number("the number of closed periods", len(closed), 0, MAX_CLOSURES)
    periods = []
    for index, period in enumerate(closed):
        if not isinstance(period, Sequence) or len(period) != 2:
            raise InputError(f"closed[{index}] must be a start and an end, not {period!r}")
        start = whole_number(f"the start of closed[{index}]", period[0], 0, MAX_TIME - 1)
        periods.append((start, whole_number(f"the end of closed[{index}]", period[1], start + 1, MAX_TIME)))
    return tuple(periods)
