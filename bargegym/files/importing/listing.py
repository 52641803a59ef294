"""A call list or a sea-vessel list, with the readers for its names and amounts."""

import datetime
import math
import re
import warnings
from fractions import Fraction
from typing import Any

from bargegym.errors import InputError, text, whole_number
from bargegym.files.names import Names, folded, from_text, tidy
from bargegym.files.port_toml import PortFile
from bargegym.files.tables.header import Columns, heading_of
from bargegym.files.tables.numbers import Numbers
from bargegym.files.tables.table import Row, Table
from bargegym.model.limits import MAX_DURATION

TIME_COLUMNS = ("arrival", "due", "closing", "departure")
_AMOUNT_COLUMNS = ("moves", "handling", "quays")
_NOTHING = {"-", "--", "\N{EN DASH}", "\N{EM DASH}", "n/a", "na", "n.a.", "nan", "nat", "none", "null", "\\n"}
_SPREADSHEET_ERRORS = {"#N/A", "#REF!", "#NAME?", "#VALUE!", "#DIV/0!", "#NUM!", "#NULL!"}


def time_aliases(*columns: str) -> dict[str, str]:
    return {f"{column}_date": column for column in columns}


class Listing:
    def __init__(self, table: Table, columns: Columns, port: PortFile, decimal: str | None):
        _announce_ignored(table, columns)
        self.source, self.columns = table.source, table.columns
        self.rows = [row for row in map(self._cleaned, table.rows) if row.cells]
        self.numbers = Numbers(
            (row.cells.get(column) for row in self.rows for column in TIME_COLUMNS + _AMOUNT_COLUMNS), decimal
        )
        self._terminals = Names("terminal", (terminal.name for terminal in port.terminals))

    def terminal(self, cell: Any) -> str:
        return self._terminals.find(str(cell)) or self._terminals.require(from_text(tidy(str(cell))))

    def name(self, cell: Any) -> str:
        name = from_text(tidy(str(cell)))
        if name in _SPREADSHEET_ERRORS:
            raise InputError(f"{name} is a spreadsheet's error, not a name")
        return text("a name", name)

    def count(self, cell: Any, most: int) -> int:
        return whole_number("it", self.numbers.whole(cell), 1, most)

    def duration(self, cell: Any) -> int:
        """Minutes, rounded up, or hours and minutes such as 1:05."""
        if isinstance(cell, datetime.timedelta):
            minutes = Fraction(round(cell.total_seconds()), 60)
        elif clock := re.fullmatch(r"(\d{1,5}):([0-5]\d)(?::([0-5]\d)(?:\.\d+)?)?", tidy(str(cell))):
            minutes = 60 * int(clock[1]) + int(clock[2]) + Fraction(int(clock[3] or 0), 60)
        else:
            bare = re.sub(r"(?i) ?min(s|utes|\.)?\s*$", "", cell) if isinstance(cell, str) else cell
            minutes = self.numbers.real(bare)
        return whole_number("the minutes", math.ceil(minutes), 1, MAX_DURATION)

    def _cleaned(self, row: Row) -> Row:
        """Without marks for "nothing", and with a date and its time of day in one cell."""
        for column in TIME_COLUMNS:
            for name in (column, f"{column}_time"):
                _drop_if_nothing(row, name)
            if (clock := row.cells.pop(f"{column}_time", None)) is None:
                continue
            if column in self.columns:
                date = row.require(column, lambda cell: str(cell).strip().removesuffix(" 00:00:00"))
                clock = f"{date} {clock}"
            row.cells[column] = clock
        for column in _AMOUNT_COLUMNS:
            _drop_if_nothing(row, column)
        return row


def _drop_if_nothing(row: Row, column: str) -> None:
    if column in row.cells and folded(str(row.cells[column])) in _NOTHING:
        del row.cells[column]


def _announce_ignored(table: Table, columns: Columns) -> None:
    """`Closing (local)` is probably meant to be read, but nothing says so for sure."""
    for heading in table.ignored:
        for name in set(columns.names) - set(table.columns):
            if name in heading_of(heading).split("_") and name != "name":
                warnings.warn(
                    f"{table.source}: column {heading!r} is ignored; call it {name!r} to use it", stacklevel=2
                )
