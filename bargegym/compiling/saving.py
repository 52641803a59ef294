"""Saves and restores the tables that are declared as `State`."""

import functools
import itertools
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from bargegym.compiling.tables import Table, Tables

Rows = slice | NDArray[np.int64]


class State(Table):
    """Declares a table that changes during a run, and so belongs in a snapshot.

    `used` picks the rows that matter from a long table. Every word of the others is `blank`, if given.
    """

    def __init__(
        self,
        dtype: DTypeLike,
        dimensions: int = 1,
        *,
        used: Callable[[Any], Rows] | None = None,
        blank: int | None = None,
    ):
        super().__init__(dtype, dimensions)
        self.used, self.blank = used, blank


class SavedState:
    """A copy of the state of some tables, which can be written to any others of the same class and shapes."""

    def __init__(self, tables: Tables):
        runs, partial = _layout(type(tables))
        self._runs = [span(tables, first, last).copy() for first, last in runs]
        self._rows = []
        for name, used, _ in partial:
            rows, words = used(tables), _words(getattr(tables, name))
            self._rows.append((rows, words[rows].copy() if isinstance(rows, slice) else words.take(rows, 0)))

    def write_to(self, tables: Tables) -> None:
        runs, partial = _layout(type(tables))
        for name, used, blank in partial:
            if blank is not None:
                _words(getattr(tables, name))[used(tables)] = blank
        for (first, last), saved in zip(runs, self._runs, strict=True):
            span(tables, first, last)[:] = saved
        for (name, _, _), (rows, words) in zip(partial, self._rows, strict=True):
            _words(getattr(tables, name))[rows] = words


def span(tables: Tables, first: str, last: str) -> NDArray[np.uint8]:
    """The bytes of the tables from `first` to `last`, in the order of their declarations."""
    return tables.buffer[tables.offsets[first] : tables.offsets[last] + getattr(tables, last).nbytes]


@functools.cache
def _layout(kind: type[Tables]) -> tuple[list[tuple[str, str]], list[tuple[str, Any, int | None]]]:
    """Runs of neighbours that are copied whole, as one block each; and the tables that are copied in part."""

    def is_whole(name: str) -> bool:
        return isinstance(table := kind.declared[name], State) and table.used is None

    runs = [list(names) for whole, names in itertools.groupby(kind.declared, is_whole) if whole]
    partial = [
        (name, table.used, table.blank)
        for name, table in kind.declared.items()
        if isinstance(table, State) and table.used is not None
    ]
    return [(names[0], names[-1]) for names in runs], partial


def _words(table: NDArray[Any]) -> NDArray[np.int64]:
    """Records as rows of plain words, which NumPy copies much faster."""
    return np.ndarray((len(table), table.itemsize // 8), np.int64, table)
