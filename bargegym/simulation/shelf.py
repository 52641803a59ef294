"""Compresses the rows of barges that have left. No kernel reads them again, and they are most of a port."""

import zlib

import numpy as np

from bargegym.simulation.port import Port

LEAST_BARGES = 48  # fewer would free hardly a page


class Shelf:
    """While it holds anything, only kernels may use the port. `put_back` makes the port whole again."""

    def __init__(self, port: Port):
        self._port, self._barges, self._calls = port, 0, 0
        self._packed: list[tuple[str, slice, bytes]] = []

    def barges_to_pack(self) -> int:
        """Between steps: the barges before the first that is still in the port, if they are enough."""
        port = self._port
        if port.state.departed < self._barges + LEAST_BARGES or not port.can_release:
            return 0
        gone = int((port.voyages["departure"][self._barges : port.state.arrived] > 0).argmin())
        return gone if gone >= LEAST_BARGES else 0

    def pack(self, count: int) -> None:
        """Take so many more barges. Another thread may step the port meanwhile."""
        port = self._port
        barges = slice(self._barges, self._barges + count)
        calls = slice(self._calls, int(port.barges[barges.stop].first_call))
        for name, rows in (("voyages", barges), ("timings", calls), ("terms", calls), ("changes", calls)):
            table = getattr(port, name)
            by_byte = table[rows].view(np.uint8).reshape(-1, table.itemsize).T  # so the zeros lie together
            self._packed.append((name, rows, zlib.compress(by_byte.tobytes(), 1)))
            port.release(name, rows.stop)
        self._barges, self._calls = barges.stop, calls.stop

    def put_back(self) -> None:
        for name, rows, packed in self._packed:
            table = getattr(self._port, name)
            by_byte = np.frombuffer(zlib.decompress(packed), np.uint8).reshape(table.itemsize, -1)
            table[rows].view(np.uint8).reshape(-1, table.itemsize)[:] = by_byte.T
        self._barges, self._calls, self._packed = 0, 0, []
