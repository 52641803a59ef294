"""The ways to see a file as rows of cells: one for each sheet of a workbook, or each delimiter of a text."""

import csv
import functools
import io
import re
import warnings
import zipfile
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple

from bargegym.errors import InputError, located
from bargegym.files.decoding import MAX_FILE_BYTES, MEGABYTE, decode
from bargegym.files.names import Names

Rows = Iterator[tuple[int, Sequence[Any]]]
DELIMITERS = ",;\t|"
MAX_COLUMNS = 1_000
MAX_SHEET_ROWS = 1_048_576  # Excel's own


class Grid(NamedTuple):
    """`name` is the sheet's, or the delimiter. Rows are numbered as a spreadsheet shows them."""

    source: str
    name: str
    is_sheet: bool
    rows: Callable[[], Rows]


def grids_in(
    data: bytes, path: str, max_rows: int, encoding: str | None, sheet: str | None, names: Iterable[str]
) -> list[Grid]:
    """The content decides what a file is, because exports often have the wrong suffix."""
    if data.startswith(b"PK\x03\x04"):
        return _sheets(data, path, sheet)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{path} is an old .xls workbook or has a password; save it as plain xlsx or CSV")
    text = decode(data, path, encoding=encoding, names=names)
    if text.count("\n") > 2 * max_rows:  # twice, because some programs put an empty line after each row
        raise InputError(f"{path} has more than the limit of {2 * max_rows:,} lines")
    declared = re.match(r'"?sep=(.)"?\n', text, re.IGNORECASE)
    delimiters = declared[1] if declared and declared[1] not in '" ' else DELIMITERS
    return [Grid(path, mark, False, functools.partial(_text_rows, text, mark, path)) for mark in delimiters]


def _text_rows(text: str, delimiter: str, path: str) -> Rows:
    lines = (line[0] for line in re.finditer(r".*\n|.+", text))
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    number, lines_read = 0, 0
    try:
        for number, cells in enumerate(reader, 1):
            # A stray quote swallows the rows that follow it, and no error would show that.
            if reader.line_num > lines_read + 1 and _holds_rows(cells, delimiter):
                raise InputError(f"{path}: row {number}: a quote opens here and runs on over the next rows")
            lines_read = reader.line_num
            yield number, cells[:MAX_COLUMNS]
    except csv.Error:
        raise InputError(f"{path}: row {number + 1}: a cell is too long; is a quote left open?") from None


def _holds_rows(cells: Sequence[str], delimiter: str) -> bool:
    later_lines = (line for cell in cells for line in cell.split("\n")[1:])
    return any(line.count(delimiter) >= max(len(cells) - 1, 2) for line in later_lines)


def _sheets(data: bytes, path: str, wanted: str | None) -> list[Grid]:
    import openpyxl  # slow to import

    with _reading_workbook(path):
        if sum(part.file_size for part in zipfile.ZipFile(io.BytesIO(data)).infolist()) > MAX_FILE_BYTES:
            raise InputError(f"{path} unpacks to more than the limit of {MAX_FILE_BYTES // MEGABYTE} MB")
        values, formulas = (
            openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=computed, keep_links=False)
            for computed in (True, False)
        )
    titles = [sheet.title for sheet in values.worksheets if sheet.sheet_state == "visible"]
    if wanted is not None:
        with located(path):
            titles = [Names("sheet", (sheet.title for sheet in values.worksheets)).require(wanted)]
    if not titles:
        raise InputError(f"{path} has no visible sheet")
    return [
        Grid(
            f"{path}, sheet {title!r}",
            title,
            True,
            functools.partial(_sheet_rows, values[title], formulas[title], path),
        )
        for title in titles
    ]


def _sheet_rows(values: Any, formulas: Any, path: str) -> Rows:
    """A formula that was never calculated has no value. It is given as text, so that it is not skipped."""
    for sheet in (values, formulas):
        sheet.reset_dimensions()  # some programs state too few rows
    rows = zip(values.iter_rows(), formulas.iter_rows(values_only=True), strict=True)
    for number in range(1, MAX_SHEET_ROWS + 2):
        with _reading_workbook(path):
            row = next(rows, None)
        if row is None:
            return
        yield (
            number,
            [_value(cell, formula) for cell, formula in zip(row[0][:MAX_COLUMNS], row[1], strict=False)],
        )
    raise InputError(f"{path} has more than the limit of {MAX_SHEET_ROWS:,} rows")


def _value(cell: Any, formula: Any) -> Any:
    return formula if cell.value is None and cell.data_type == "n" else cell.value


@contextmanager
def _reading_workbook(path: str) -> Iterator[None]:
    try:
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions, which do not matter
            yield
    except InputError:
        raise
    except Exception as error:  # openpyxl passes on whatever its zip and XML readers raise
        raise InputError(
            f"{path} is not a readable xlsx workbook ({error}); save it as xlsx or CSV"
        ) from None
