"""The sheets of an xlsx workbook, as rows of values."""

import datetime
import io
import itertools
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import openpyxl

from bargegym.errors import InputError, located
from bargegym.files.decoding import MAX_FILE_BYTES, MEGABYTE
from bargegym.files.names import Names

MAX_SHEET_ROWS = 1_048_576  # Excel's own


class Workbook:
    def __init__(self, data: bytes, path: str, max_rows: int):
        self._path = path
        with self._reading():
            has_formulas = self._inspect(zipfile.ZipFile(io.BytesIO(data)), max_rows)
            self._values = _load(data, computed=True)
            self._formulas = _load(data, computed=False) if has_formulas else None

    def titles(self, wanted: str | None) -> list[str]:
        """The sheet asked for, or else all that are visible."""
        sheets = self._values.worksheets
        if wanted is not None:
            with located(self._path):
                return [Names("sheet", (sheet.title for sheet in sheets)).require(wanted)]
        if not (visible := [sheet.title for sheet in sheets if sheet.sheet_state == "visible"]):
            raise InputError(f"{self._path} has no visible sheet")
        return visible

    def rows(self, title: str) -> Iterator[tuple[int, list[Any]]]:
        values = self._values[title].iter_rows()
        formulas = self._formulas[title].iter_rows() if self._formulas else itertools.repeat(None)
        for number in range(1, MAX_SHEET_ROWS + 2):
            with self._reading():
                cells, written = next(values, None), next(formulas, None)
            if cells is None:
                return
            yield number, list(map(_value, cells, written or cells))
        raise InputError(f"{self._path} has more than the limit of {MAX_SHEET_ROWS:,} rows")

    def _inspect(self, archive: zipfile.ZipFile, max_rows: int) -> bool:
        """Refuse what is too large before the slow parsing starts. Returns whether there are formulas."""
        if sum(part.file_size for part in archive.infolist()) > MAX_FILE_BYTES:
            limit = MAX_FILE_BYTES // MEGABYTE
            raise InputError(f"{self._path} unpacks to more than the limit of {limit} MB")
        sheets = [archive.read(name) for name in archive.namelist() if "worksheets/" in name]
        if any(xml.count(b"</row>") > max_rows for xml in sheets):
            raise InputError(f"{self._path} has more than the limit of {max_rows:,} rows")
        return any(re.search(rb"</(\w+:)?f>", xml) for xml in sheets)

    @contextmanager
    def _reading(self) -> Iterator[None]:
        try:
            with warnings.catch_warnings(action="ignore"):  # about styles and extensions
                yield
        except InputError:
            raise
        except Exception as error:  # openpyxl passes on whatever its zip and XML readers raise
            raise InputError(
                f"{self._path} is not a readable xlsx workbook ({error}); save it as xlsx or CSV"
            ) from None


def _load(data: bytes, computed: bool) -> Any:
    book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=computed, keep_links=False)
    for sheet in book.worksheets:
        sheet.reset_dimensions()  # some programs state too few rows
    return book


def _value(cell: Any, written: Any) -> Any:
    # A formula that was never calculated has no value. As text, it is not mistaken for an empty cell.
    value = written.value if cell.value is None and cell.data_type == "n" else cell.value
    if isinstance(value, float) and value.is_integer():
        return int(value)
    is_plain = value is None or type(value) in (int, float, datetime.timedelta)
    return value if is_plain else str(value)
