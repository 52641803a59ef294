"""Compresses the rows of barges that have left. No kernel reads them again, and they are most of a port."""

import copy
import zlib

import numpy as np

from bargegym.compiling.tables import Table, Tables
from bargegym.model.delays import TRUE_CALL
from bargegym.model.instance import Instance
from bargegym.model.traffic import CALL
from bargegym.simulation.port import Port

LEAST_BARGES = 48  # fewer would free hardly a page


class PrivateCalls(Tables):
    """The long tables of an instance that nobody else holds, in pages that can be given back."""

    calls = Table(CALL)
    truths = Table(TRUE_CALL)


class _Store(Tables):
    """Pages of a shelf's own. The heap would keep what a finished episode frees."""

    packed = Table(np.uint8)


def private_twin(instance: Instance) -> tuple[Instance, PrivateCalls]:
    """An equal instance, and the tables that it rests on."""
    twin, calls, delays = copy.copy(instance), instance.traffic.calls, instance.delays
    private = PrivateCalls(calls=len(calls), truths=len(calls) if delays else 0)
    private.calls[:] = calls
    twin._fix(traffic=instance.traffic._replace(calls=private.calls.view(CALL)))
    if delays:
        private.truths[:] = delays.calls
        twin._fix(delays=delays._replace(calls=private.truths.view(TRUE_CALL)))
    return twin, private


class Shelf:
    """While it holds anything, only kernels may use the port or its instance. `put_back` makes both whole."""

    def __init__(self, port: Port, private: PrivateCalls | None):
        self._port, self._private, self._barges, self._calls = port, private, 0, 0
        self._packed: list[tuple[Tables, str, slice, slice]] = []  # the rows, and their bytes in the store
        self._store = _Store(packed=len(port.buffer))

    def barges_to_pack(self, settled: int) -> int:
        """Between steps: the barges before the first that is still in the port, if they are enough.

        `settled` counts the departures that the reward has taken in. It will yet read the rows of any others.
        """
        port = self._port
        if not self._barges + LEAST_BARGES <= port.state.departed <= settled or not port.can_release:
            return 0
        gone = int((port.voyages["departure"][self._barges : port.state.arrived] > 0).argmin())
        return gone if gone >= LEAST_BARGES else 0

    def pack(self, count: int) -> None:
        """Take so many more barges. Another thread may step the port meanwhile."""
        port = self._port
        barges = slice(self._barges, self._barges + count)
        calls = slice(self._calls, int(port.barges[barges.stop].first_call))
        self._take(port, "voyages", barges)
        for name in ("timings", "terms", "changes"):
            self._take(port, name, calls)
        if self._private and self._private.can_release:
            for name in ("calls", "truths") if port.rules.has_delays else ("calls",):
                self._take(self._private, name, calls)
        self._barges, self._calls = barges.stop, calls.stop

    def put_back(self) -> None:
        """Whoever asked may keep the instance, so that stays whole from now on."""
        for tables, name, rows, place in self._packed:
            table, packed = getattr(tables, name), self._store.packed[place]
            by_byte = np.frombuffer(zlib.decompress(packed), np.uint8).reshape(table.itemsize, -1)
            table[rows].view(np.uint8).reshape(-1, table.itemsize)[:] = by_byte.T
        self._private, self._barges, self._calls, self._packed = None, 0, 0, []

    def _take(self, tables: Tables, name: str, rows: slice) -> None:
        table = getattr(tables, name)
        by_byte = table[rows].view(np.uint8).reshape(-1, table.itemsize).T  # so the zeros lie together
        packed, first = zlib.compress(by_byte.tobytes(), 1), self._packed[-1][-1].stop if self._packed else 0
        place = slice(first, first + len(packed))
        self._store.packed[place] = np.frombuffer(packed, np.uint8)
        self._packed.append((tables, name, rows, place))
        tables.release(name, rows.stop)
