"""Lets threads that share a port take turns."""

import threading
from typing import Any


class PortLock:
    """Held by every public call that reads or changes a running port, since kernels release the GIL.

    A copy or a pickle of its owner gets a new one.
    """

    def __init__(self) -> None:
        self._lock = threading.RLock()

    def __enter__(self) -> None:
        self._lock.acquire()

    def __exit__(self, *exception: object) -> None:
        self._lock.release()

    def __reduce__(self) -> tuple[Any, ...]:
        return PortLock, ()
