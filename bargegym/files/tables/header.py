"""Finds a list's header, and with it the delimiter or the sheet."""

import difflib
import itertools
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from bargegym.errors import InputError
from bargegym.files.names import folded, tidy
from bargegym.files.tables.grids import MAX_COLUMNS, Grid, is_filled

HEADER_WITHIN = 50  # rows from the top
HEADER_WIDTH = 1_000  # columns of a sheet; each row is filled in up to the last one that is read


@dataclass(frozen=True)
class Columns:
    """The columns of one kind of list.

    Of each group in `required`, at least one must be there. A `foreign` column marks another kind of list.
    """

    required: Sequence[Sequence[str]]
    optional: Sequence[str] = ()
    aliases: Mapping[str, str] = field(default_factory=dict)
    foreign: Sequence[str] = ()

    @property
    def names(self) -> list[str]:
        return [*itertools.chain(*self.required), *self.optional]

    def named_in(self, cells: Sequence[Any]) -> list[str | None]:
        """For each cell of a would-be header, the column that it names. A proper name beats an alias."""
        headings = ["" if cell is None else heading_of(cell).replace("_", "") for cell in cells]
        known = {name.replace("_", ""): name for name in [*self.names, *self.foreign]}
        for alias, name in self.aliases.items():
            if name.replace("_", "") not in headings:
                known[alias.replace("_", "")] = name
        return [known.get(heading) for heading in headings]


class Header(NamedTuple):
    """A row that may be the header. `named` has the column of each of its cells, or None."""

    grid: Grid
    number: int
    cells: Sequence[Any]
    named: list[str | None]
    columns: Columns

    @property
    def missing(self) -> list[Sequence[str]]:
        return [group for group in self.columns.required if not any(name in self.named for name in group)]

    @property
    def foreign(self) -> list[str]:
        return [name for name in self.columns.foreign if name in self.named]

    @property
    def ignored(self) -> list[str]:
        unnamed = (cell for cell, name in zip(self.cells, self.named, strict=True) if not name)
        return [tidy(str(cell)) for cell in unnamed if is_filled(cell)]

    @property
    def fit(self) -> tuple[int, int]:
        return -len(self.missing) - len(self.foreign), len(set(self.named) - {None})


def heading_of(cell: Any) -> str:
    """`Latest arrival (min)` gives latest_arrival. Any other unit would be misread, so it stays."""
    heading = re.sub(r"[ _]?[(\[]?(?<![a-z])(min|mins|minutes)\.?[)\]]?$", "", folded(str(cell)[:200]))
    return re.sub(r"[ _\-]+", "_", heading.strip(" #*:\"'"))


def find_header(grids: Sequence[Grid], columns: Columns, path: str) -> Header:
    headers = [_best_row(grid, columns) for grid in grids]
    sheets = [header.grid.name for header in headers if header.grid.is_sheet and header.fit[0] == 0]
    if len(sheets) > 1:
        raise InputError(
            f"{path}: sheets {sheets[0]!r} and {sheets[1]!r} both hold such a list; "
            "keep one, or import with --sheet for calls or --sea-sheet for sea vessels"
        )
    best = max(headers, key=lambda header: header.fit)
    if not any(best.named):
        needed = ", ".join(group[0] for group in columns.required)
        raise InputError(f"{path}: none of the first {HEADER_WITHIN} rows is a header with {needed}")
    if problem := _far_column(best) or _problem_with(best):
        raise InputError(f"{best.grid.source}: row {best.number}: {problem}")
    return best


def _best_row(grid: Grid, columns: Columns) -> Header:
    best = Header(grid, 1, [], [], columns)
    try:
        for number, cells in grid.rows(HEADER_WIDTH, HEADER_WITHIN):
            header = Header(grid, number, cells, columns.named_in(cells), columns)
            best = max(best, header, key=lambda header: header.fit)
            if not best.missing:
                break
    except InputError:
        if grid.is_sheet:
            raise  # in text, a wrong guess at the delimiter can make quotes look broken
    return best


def _far_column(header: Header) -> str | None:
    if header.grid.is_sheet:
        *_, (_, cells) = header.grid.rows(MAX_COLUMNS, header.number)
        for name in filter(None, header.columns.named_in(cells)[HEADER_WIDTH:]):
            return f"column {name!r} lies past the limit of {HEADER_WIDTH:,} columns; move it to the left"
    return None


def _problem_with(header: Header) -> str | None:
    ignored = {heading_of(heading): heading for heading in header.ignored}

    def lookalikes(name: str, likeness: float) -> list[str]:
        return [ignored[match] for match in difflib.get_close_matches(name, ignored, 1, likeness)]

    for name in header.foreign:
        return f"the header has a column {name!r}, so this is another kind of list"
    for first, *others in header.missing:
        hint = "".join(f"; is that {heading!r}? Then rename it" for heading in lookalikes(first, 0.6))
        wanted = [first, *(name for name in others if not name.endswith("_time"))]
        return f"the header has no column {' or '.join(map(repr, wanted))}{hint}"
    for name in header.columns.names:
        if header.named.count(name) > 1:
            one, other, *_ = (cell for cell, of in zip(header.cells, header.named, strict=True) if of == name)
            return f"columns {one!r} and {other!r} both stand for {name!r}; rename one of them"
        # A slip in an optional column would otherwise drop it in silence.
        if name in header.columns.optional and name not in header.named and not name.endswith("_time"):
            for heading in lookalikes(name, 0.85):
                return f"is column {heading!r} meant to be {name!r}? Rename it, to that or to something else"
    return None
