"""Finds the header in a file, and gives the rows below it by column name."""

import difflib
import itertools
import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple, TypeVar

from bargegym.errors import InputError
from bargegym.files.atomic import PathLike
from bargegym.files.decoding import read_bytes
from bargegym.files.names import folded, tidy
from bargegym.files.tables.grids import Grid, grids_in

Value = TypeVar("Value")
HEADER_WITHIN = 50  # rows from the top


@dataclass(frozen=True)
class Columns:
    """The columns of one kind of list. Of each group in `required`, at least one must be there."""

    required: Sequence[Sequence[str]]
    optional: Sequence[str] = ()
    aliases: Mapping[str, str] = field(default_factory=dict)

    @property
    def names(self) -> list[str]:
        return [*itertools.chain(*self.required), *self.optional]

    def named_in(self, cells: Sequence[Any]) -> list[str | None]:
        """For each cell of a would-be header, the column that it names. A proper name beats an alias."""
        names, headings = self.names, [_heading(cell) for cell in cells]
        aliases = {alias: name for alias, name in self.aliases.items() if name not in headings}
        return [heading if heading in names else aliases.get(heading) for heading in headings]

    def missing_from(self, named: Sequence[str | None]) -> list[Sequence[str]]:
        return [group for group in self.required if not any(name in named for name in group)]


class Row(NamedTuple):
    """`cells` has the filled cells of known columns: text, or from xlsx also numbers and dates."""

    source: str
    number: int
    cells: dict[str, Any]

    def error(self, column: str, problem: object) -> InputError:
        return InputError(f"{self.source}: row {self.number}, column {column!r}: {problem}")

    def get(self, column: str, parse: Callable[[Any], Value]) -> Value | None:
        try:
            return parse(self.cells[column]) if column in self.cells else None
        except InputError as error:
            raise self.error(column, error) from None

    def require(self, column: str, parse: Callable[[Any], Value]) -> Value:
        if (value := self.get(column, parse)) is None:
            raise self.error(column, "it is empty")
        return value


class Table(NamedTuple):
    """`ignored` has the headings that name no column."""

    source: str
    columns: list[str]
    ignored: list[str]
    rows: list[Row]


class _Header(NamedTuple):
    grid: Grid
    number: int
    cells: Sequence[Any]
    named: list[str | None]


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
    header = _choose([_best_header(grid, columns) for grid in grids], columns, str(path))
    source = header.grid.source
    present = [name for name in header.named if name]
    for name in present:
        if present.count(name) > 1:
            raise InputError(f"{source}: row {header.number}: two columns are {name!r}; rename one of them")
    rows = list(itertools.islice(_rows_below(header, columns), max_rows + 1))
    if len(rows) > max_rows:
        raise InputError(f"{source} has more than the limit of {max_rows:,} rows")
    return Table(source, present, _ignored(header), rows)


def _heading(cell: Any) -> str:
    """ "Latest arrival (min)" is latest_arrival. Any other unit would be misread, so it stays."""
    heading = re.sub(r" ?[(\[](min|mins|minutes)\.?[)\]]$", "", folded(str(cell)[:200]))
    return re.sub(r"[ _\-]+", "_", heading.strip(" #*:\"'"))


def _best_header(grid: Grid, columns: Columns) -> _Header:
    best = _Header(grid, 1, [], [])
    try:
        for number, cells in itertools.islice(grid.rows(), HEADER_WITHIN):
            header = _Header(grid, number, cells, columns.named_in(cells))
            best = max(best, header, key=lambda header: _fit(header, columns))
            if not columns.missing_from(best.named):
                break
    except InputError:
        if grid.is_sheet:
            raise  # in text, a wrong guess at the delimiter can make quotes look broken
    return best


def _fit(header: _Header, columns: Columns) -> tuple[int, int]:
    return -len(columns.missing_from(header.named)), len(set(header.named) - {None})


def _choose(headers: list[_Header], columns: Columns, path: str) -> _Header:
    sheets = [
        header.grid.name
        for header in headers
        if header.grid.is_sheet and not columns.missing_from(header.named)
    ]
    if len(sheets) > 1:
        raise InputError(
            f"{path}: sheets {sheets[0]!r} and {sheets[1]!r} both hold such a list; give --sheet"
        )
    best = max(headers, key=lambda header: _fit(header, columns))
    if not any(best.named):
        needed = ", ".join(" or ".join(group) for group in columns.required)
        raise InputError(f"{path}: none of the first {HEADER_WITHIN} rows is a header with {needed}")
    for group in columns.missing_from(best.named):
        ignored = {_heading(heading): heading for heading in _ignored(best)}
        nearest = [match for name in group for match in difflib.get_close_matches(name, ignored, n=1)]
        hint = f"; should {ignored[nearest[0]]!r} be called that?" if nearest else ""
        wanted = " or ".join(map(repr, group))
        raise InputError(f"{best.grid.source}: row {best.number}: the header has no column {wanted}{hint}")
    return best


def _ignored(header: _Header) -> list[str]:
    unnamed = (cell for cell, name in zip(header.cells, header.named, strict=True) if not name)
    return [tidy(str(cell)) for cell in unnamed if _is_filled(cell)]


def _rows_below(header: _Header, columns: Columns) -> Iterator[Row]:
    source, width = header.grid.source, len(header.cells)
    positions = {name: index for index, name in enumerate(header.named) if name}
    first_name, first_position = next(iter(positions.items()))
    for number, cells in header.grid.rows():
        if number <= header.number:
            continue
        if not header.grid.is_sheet and any(map(_is_filled, cells[width:])):
            raise InputError(
                f"{source}: row {number} has {len(cells)} cells but the header has {width}; "
                f"put quotes around a value that contains {header.grid.name!r}"
            )
        filled = {
            name: cells[index]
            for name, index in positions.items()
            if index < len(cells) and _is_filled(cells[index])
        }
        # Pasted lists and printed pages repeat the header.
        is_header = filled.get(first_name) == header.cells[first_position] and (
            columns.named_in(cells)[:width] == header.named
        )
        if filled and not is_header:
            yield Row(source, number, filled)


def _is_filled(cell: Any) -> bool:
    return bool(tidy(cell)) if isinstance(cell, str) else cell is not None
