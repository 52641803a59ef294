"""The rows of a list, by column name. Each knows its place, for error messages."""

import itertools
import warnings
from collections.abc import Callable, Iterable, Iterator
from typing import Any, NamedTuple, TypeVar

from bargegym.errors import InputError
from bargegym.files.atomic import PathLike
from bargegym.files.decoding import read_bytes
from bargegym.files.tables.grids import grids_in, is_filled
from bargegym.files.tables.header import HEADER_WITHIN, Columns, Header, find_header, heading_of
from bargegym.files.tables.numbers import is_number

Value = TypeVar("Value")
_TOTALS = {"total", "totals", "subtotal", "grand_total", "sum", "totaal", "summe", "gesamt"}


class Row(NamedTuple):
    """`cells` has the filled cells of known columns: text, or from xlsx also numbers and durations."""

    source: str
    number: int
    cells: dict[str, Any]

    def error(self, column: str, problem: object) -> InputError:
        return InputError(f"{Cell(self, column).place}: {problem}")

    def get(self, column: str, parse: Callable[[Any], Value]) -> Value | None:
        try:
            return parse(self.cells[column]) if column in self.cells else None
        except InputError as error:
            raise self.error(column, error) from None

    def require(self, column: str, parse: Callable[[Any], Value]) -> Value:
        if (value := self.get(column, parse)) is None:
            raise self.error(column, "it has no value")
        return value


class Cell(NamedTuple):
    row: Row
    column: str

    @property
    def value(self) -> Any:
        return self.row.cells[self.column]

    @property
    def place(self) -> str:
        return f"{self.row.source}: row {self.row.number}, column {self.column!r}"

    def error(self, predicate: str) -> InputError:
        return InputError(f"{self.place}: {str(self.value)[:60]!r} {predicate}")


class Table(NamedTuple):
    """`ignored` has the headings that name no column."""

    source: str
    columns: list[str]
    ignored: list[str]
    rows: list[Row]


def read_table(
    path: PathLike,
    columns: Columns,
    *,
    max_rows: int,
    encoding: str | None = None,
    sheet: str | None = None,
    names: Iterable[str] = (),
) -> Table:
    """Read a list. `names` are those it is likely to hold, which can tell its code page."""
    grids = grids_in(read_bytes(path), str(path), max_rows + HEADER_WITHIN, encoding, sheet, names)
    header = find_header(grids, columns, str(path))
    rows = list(itertools.islice(_rows_below(header), max_rows + 1))
    if len(rows) > max_rows:
        raise InputError(f"{header.grid.source} has more than the limit of {max_rows:,} rows")
    if len(rows) > 1 and _is_footer(rows[-1], header):
        (column,) = rows[-1].cells
        warnings.warn(str(Cell(rows.pop(), column).error("is taken for a footer, and skipped")), stacklevel=2)
    return Table(header.grid.source, [name for name in header.named if name], header.ignored, rows)


def _rows_below(header: Header) -> Iterator[Row]:
    positions = {name: index for index, name in enumerate(header.named) if name}
    source = header.grid.source
    width = max(positions.values()) + 1 if header.grid.is_sheet else len(header.cells)
    first_name, first_position = next(iter(positions.items()))
    for number, cells in header.grid.rows(width, None):
        if number <= header.number:
            continue
        if not header.grid.is_sheet and any(map(is_filled, cells[width:])):
            raise InputError(
                f"{source}: row {number} has {len(cells)} cells but the header has {width}; "
                f"put quotes around a value that contains {header.grid.name!r}"
            )
        filled = {
            name: cells[index]
            for name, index in positions.items()
            if index < len(cells) and is_filled(cells[index])
        }
        # Pasted lists and printed pages repeat the header.
        is_header = filled.get(first_name) == header.cells[first_position] and (
            header.columns.named_in(cells)[:width] == header.named[:width]
        )
        if filled and not is_header and not _is_total(filled, header):
            yield Row(source, number, filled)


def _is_total(filled: dict[str, Any], header: Header) -> bool:
    """Total is also a company, so a row with all that it needs is never taken for a sum."""
    if all(any(name in filled for name in group) for group in header.columns.required):
        return False
    label, *sums = filled.values()
    return heading_of(label) in _TOTALS and all(is_number(cell) or str(cell)[0] == "=" for cell in sums)


def _is_footer(last: Row, header: Header) -> bool:
    return list(last.cells) == header.named[:1]
