"""Saves and restores a running port, copying only what has been used so far."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from bargegym.errors import InputError
from bargegym.model.instance import Instance
from bargegym.model.schedule import UNSET
from bargegym.simulation.port import Port


class Snapshot:
    """The state of a port at one moment. It can be restored any number of times, in any order."""

    def __init__(self, instance: Instance, port: Port):
        self._instance = instance
        self._head = _head(port).copy()
        counts = port.terminals["booking_count"]
        skipped = port.terminals["first_booking"] - counts.cumsum() + counts
        self._booked_rows = skipped.repeat(counts) + np.arange(counts.sum())
        self._bookings = _words(port.bookings).take(self._booked_rows, axis=0)
        self._history = [table.copy() for table in _history(port)]

    def _write_to(self, instance: Instance, port: Port) -> None:
        if instance is not self._instance and instance != self._instance:
            raise InputError(
                f"the snapshot is of instance {self._instance.name!r}, not of the one now running"
            )
        _history(port)[0][len(self._history[0]) :] = UNSET
        _head(port)[:] = self._head
        _words(port.bookings)[self._booked_rows] = self._bookings
        for table, saved in zip(_history(port), self._history, strict=True):
            table[:] = saved


def _head(port: Port) -> NDArray[np.uint8]:
    return port.buffer[port.offsets["state"] : port.offsets["bookings"]]


def _history(port: Port) -> list[NDArray[Any]]:
    """The rows of the barges booked so far, timings first."""
    booked = port.state.booked
    calls = len(port.calls) if booked == len(port.barges) else port.barges[booked].first_call
    return [
        _words(port.timings)[:calls],
        port.next_calls[:calls],
        _words(port.voyages)[:booked],
        port.departures[:booked],
    ]


def _words(table: NDArray[Any]) -> NDArray[np.int64]:
    """Records as rows of plain words, which NumPy copies much faster."""
    return np.ndarray((len(table), table.itemsize // 8), np.int64, table)
