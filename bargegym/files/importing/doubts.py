"""What a call list may mean, but more likely holds by mistake. It is imported as written, with a warning."""

import difflib
import itertools
import re
import warnings
from collections.abc import Iterator, Sequence

from bargegym.errors import InputError
from bargegym.files.importing.stays import Stay
from bargegym.files.names import folded
from bargegym.files.tables.table import Cell
from bargegym.model.hours import DAY

_SUSPECT_WINDOW = 25 * DAY  # swapping a day and a month moves a date by 27 days or more


def announce_doubts(stays: Sequence[Stay], is_dated: bool) -> None:
    """`stays` are in order of arrival."""
    for doubts in (_long_windows(stays if is_dated else []), _early_closings(stays), _similar_names(stays)):
        if first := next(doubts, None):
            more = sum(1 for _ in doubts)
            warnings.warn(str(first) + (f" (and {more:,} more like it)" if more else ""), stacklevel=2)


def _long_windows(stays: Sequence[Stay]) -> Iterator[InputError]:
    for stay in stays:
        if (window := stay.due - stay.arrival) > _SUSPECT_WINDOW:
            yield Cell(stay.row, "due").error(f"is {window // DAY} days after the arrival; check both dates")


def _early_closings(stays: Sequence[Stay]) -> Iterator[InputError]:
    for stay in stays:
        for call, row in stay.calls.values():
            if call.closing is not None and call.closing < stay.arrival:
                yield Cell(row, "closing").error("is before the barge arrives, so it cannot be met")


def _similar_names(stays: Sequence[Stay]) -> Iterator[InputError]:
    """A slip in one row's name splits a barge in two. Numbered sisters, as "Rhine II", are no slip."""
    for one, other in itertools.pairwise(stays):
        if (one.arrival, one.due) == (other.arrival, other.due):
            names = folded(one.name), folded(other.name)
            numbers = [re.findall(r"\d+|\b[ivx]+\b|\b\w\b", name) for name in names]
            if numbers[0] == numbers[1] and difflib.SequenceMatcher(None, *names).ratio() >= 0.8:
                yield one.row.error(
                    "barge",
                    f"{one.name!r} has the same times as {other.name!r} in row {other.row.number}, "
                    "but is taken for another barge",
                )
