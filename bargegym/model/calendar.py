"""When a terminal is open, and its *working clock*: a clock that stands still while it is closed.

Closing is preemptive downtime, so on the working clock every handling takes exactly its handling time.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from bargegym.model.hours import WEEK, weekly_minutes


class Calendar:
    """Weekly hours and one-off closures. The clock methods take a minute or an array of minutes."""

    def __init__(self, hours: tuple[str, ...] | None = None, closed: tuple[tuple[int, int], ...] = ()):
        self.weekly = weekly_minutes(hours)
        self.weekly_open = np.flatnonzero(self.weekly)
        self.weekly_worked: NDArray[np.int64] = np.cumsum(self.weekly) - self.weekly
        # One-off closures are kept on the clock of the weekly hours, merged and in order.
        merged: list[list[int]] = []
        for start, end in self._weekly_clock(np.array(sorted(closed), np.int64).reshape(-1, 2)).tolist():
            if merged and start <= merged[-1][1]:
                merged[-1][1] = max(merged[-1][1], end)
            elif end > start:
                merged.append([start, end])
        self.closure_starts, self.closure_ends = np.array(merged, np.int64).reshape(-1, 2).T
        self.lost_before = np.concatenate([[0], np.cumsum(self.closure_ends - self.closure_starts)])

    @property
    def open_share(self) -> float:
        """The share of a normal week that is open."""
        return len(self.weekly_open) / WEEK

    @property
    def always_open(self) -> bool:
        return len(self.weekly_open) == WEEK and not len(self.closure_starts)

    def worked(self, time: ArrayLike) -> Any:
        """The working clock: open minutes before `time`."""
        weekly = self._weekly_clock(time)
        begun = np.searchsorted(self.closure_starts, weekly, side="right")
        still_closed = np.maximum(np.concatenate([[0], self.closure_ends])[begun] - weekly, 0)
        return weekly - self.lost_before[begun] + still_closed

    def open_minute(self, worked: ArrayLike) -> Any:
        """The time of the open minute that has `worked` open minutes before it."""
        passed = np.searchsorted(self.closure_starts - self.lost_before[:-1], worked, side="right")
        weeks, rest = np.divmod(worked + self.lost_before[passed], len(self.weekly_open))
        return weeks * WEEK + self.weekly_open[rest]

    def is_open(self, time: ArrayLike) -> Any:
        return self.worked(np.add(time, 1)) > self.worked(time)

    def finish(self, start: ArrayLike, handling: ArrayLike) -> Any:
        """When handling that may begin at `start` ends, pausing while the terminal is closed."""
        return self.open_minute(self.worked(start) + handling - 1) + 1

    def closed_periods(self, start: int, end: int) -> Iterator[tuple[int, int]]:
        """The closed periods between two times, clipped to them, each with its end excluded."""
        is_closed = np.concatenate([[False], ~self.is_open(np.arange(start, end)), [False]])
        edges = np.flatnonzero(np.diff(is_closed)) + start
        return zip(edges[::2].tolist(), edges[1::2].tolist(), strict=True)

    def _weekly_clock(self, time: ArrayLike) -> NDArray[np.int64]:
        weeks, rest = np.divmod(np.asarray(time, np.int64), WEEK)
        return weeks * len(self.weekly_open) + self.weekly_worked[rest]
