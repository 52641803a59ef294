"""Puts the times of all lists on one clock of minutes."""

import datetime
import math
import warnings
from collections.abc import Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from bargegym.files.importing.date_order import DatedCell, settle_date_orders
from bargegym.files.importing.listing import TIME_COLUMNS, Listing
from bargegym.files.tables.dates import DATE_ORDERS, date_readings, from_serial
from bargegym.files.tables.numbers import is_number
from bargegym.files.tables.table import Cell, Row
from bargegym.model.hours import DAY
from bargegym.model.limits import MAX_DAYS

TIME_KINDS = ("minutes", "dates")
_SERIALS = (36_526, 73_051)  # a spreadsheet's numbers for the years 2000 to 2099
_LONGEST_WINDOW = 60  # no barge gets more days than this, and hardly any fewer minutes


class Timeline(NamedTuple):
    """`start_date` is the Monday of minute 0, or None if the lists are in minutes."""

    start_date: datetime.date | None
    minutes: dict[tuple[str, Any], int]

    def get(self, row: Row, column: str) -> int | None:
        return row.get(column, lambda value: self.minutes[row.source, value])

    def require(self, row: Row, column: str) -> int:
        return row.require(column, lambda value: self.minutes[row.source, value])


def read_timeline(
    lists: Sequence[Listing], times: str | None, date_order: str | None, timezone: datetime.tzinfo | None
) -> Timeline:
    """The call list comes first."""
    dated: list[DatedCell] = []
    numbered: list[tuple[Cell, Fraction]] = []
    for listing in lists:
        for cell in _distinct_times(listing):
            if readings := cell.row.get(cell.column, date_readings):
                dated.append(DatedCell(cell, readings))
            elif is_number(cell.value):
                numbered.append((cell, cell.row.require(cell.column, listing.numbers.real)))
            else:
                raise cell.error("is neither minutes nor a date such as 2026-03-02 14:30")

    if times is None:
        times = "dates" if dated else _kind_of_numbers(numbered, lists[0])
    if times == "minutes":
        if dated:
            raise dated[0].cell.error("is a date, but --times says minutes")
        return Timeline(None, {_key(cell): _minute(cell, value) for cell, value in numbered})
    for cell, value in numbered:
        if not _SERIALS[0] <= value < _SERIALS[1]:
            other = f", as in {dated[0].cell.place}; use dates or minutes throughout" if dated else ""
            raise cell.error(f"is not a date{other}")
    serials = [DatedCell(cell, dict.fromkeys(DATE_ORDERS, from_serial(value))) for cell, value in numbered]
    return _from_dates(_on_local_clock(settle_date_orders(dated + serials, date_order), timezone))


def minutes_since(start_date: datetime.date, time: datetime.datetime) -> int:
    elapsed = time - datetime.datetime.combine(start_date, datetime.time())
    return math.floor(elapsed.total_seconds() / 60 + 0.5)


def _distinct_times(listing: Listing) -> list[Cell]:
    first: dict[Any, Cell] = {}
    for row in listing.rows:
        for column in TIME_COLUMNS:
            if column in row.cells and row.cells[column] not in first:
                first[row.cells[column]] = Cell(row, column)
    return list(first.values())


def _key(cell: Cell) -> tuple[str, Any]:
    return cell.row.source, cell.value


def _kind_of_numbers(numbered: Sequence[tuple[Cell, Fraction]], calls: Listing) -> str:
    """46083 is a minute of the second month, and also what a spreadsheet stores for 2 March 2026."""
    if not numbered or not all(_SERIALS[0] <= value < _SERIALS[1] for _, value in numbered):
        return "minutes"
    has_fractions = any(value.denominator > 1 for _, value in numbered)
    has_short_windows = all(
        row.require("due", calls.numbers.real) - row.require("arrival", calls.numbers.real) < _LONGEST_WINDOW
        for row in calls.rows
        if "due" in row.cells
    )
    if has_fractions == has_short_windows:
        return "dates" if has_fractions else "minutes"
    cell, value = numbered[0]
    raise cell.error(
        f"could be minutes, or a spreadsheet's number for {from_serial(value):%Y-%m-%d %H:%M}; "
        "give --times minutes or --times dates"
    )


def _minute(cell: Cell, value: Fraction) -> int:
    if not 0 <= value <= MAX_DAYS * DAY:
        raise cell.error(f"is not a minute from 0 to {MAX_DAYS * DAY:,}")
    return math.floor(value + Fraction(1, 2))


def _on_local_clock(
    times: list[tuple[Cell, datetime.datetime]], timezone: datetime.tzinfo | None
) -> list[tuple[Cell, datetime.datetime]]:
    """Opening hours follow the clock on the wall, so all times do."""
    offsets = {time.utcoffset(): cell for cell, time in reversed(times) if time.tzinfo}
    advice = 'give the port file a line like timezone = "Europe/Amsterdam"'
    if timezone is not None:
        times = [(cell, time.astimezone(timezone) if time.tzinfo else time) for cell, time in times]
    elif len(offsets) > 1:
        one, other, *_ = offsets.values()
        raise one.error(f"is in another time zone than {other.value!r}; {advice}")
    else:
        for cell in offsets.values():
            warning = cell.error(f"is taken as the port's own time; if it is not, {advice}")
            warnings.warn(str(warning), stacklevel=2)
    return [(cell, time.replace(tzinfo=None)) for cell, time in times]


def _from_dates(times: list[tuple[Cell, datetime.datetime]]) -> Timeline:
    ordered = sorted(times, key=lambda pair: pair[1])
    (earliest, first), (_, middle), (latest, last) = ordered[0], ordered[len(ordered) // 2], ordered[-1]
    if (last - first).days > MAX_DAYS:
        stray, other = (earliest, last) if middle - first > last - middle else (latest, first)
        raise stray.error(f"is more than the limit of {MAX_DAYS:,} days away from {other:%Y-%m-%d}")
    monday = first.date() - datetime.timedelta(days=first.weekday())
    return Timeline(monday, {_key(cell): minutes_since(monday, time) for cell, time in times})
