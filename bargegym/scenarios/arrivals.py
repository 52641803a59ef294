"""When vessels arrive, if that is not simply at random: by a weekly pattern, or more evenly."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from bargegym.model.hours import WEEK


def weekly_pattern(days: Sequence[float] | None, hours: Sequence[float] | None) -> NDArray[np.float64]:
    """How busy each of a week's 168 hours is, with a mean of 1."""
    pattern = np.outer(days or [1.0] * 7, hours or [1.0] * 24).ravel()
    return pattern / pattern.mean()


def draw_arrivals(
    rng: np.random.Generator,
    rate: float,
    start: int,
    end: int,
    regularity: float,
    pattern: NDArray[np.float64] | None = None,
) -> NDArray[np.int64]:
    """Sorted minutes from `start` until `end`, `rate` a minute over a week.

    They are drawn on a clock that runs as fast as the pattern is busy. On that clock a share `regularity`
    comes at equal intervals, and the rest as a Poisson process.
    """
    speeds = np.ones(WEEK) if pattern is None else np.repeat(pattern, 60)
    clock = np.concatenate([[0], np.cumsum(speeds)])
    first, last = (minute // WEEK * clock[-1] + clock[minute % WEEK] for minute in (start, end))
    times = rng.uniform(first, last, rng.poisson((1 - regularity) * rate * (last - first)))
    if regularity * rate > 0:
        interval = 1 / (regularity * rate)
        times = np.concatenate([times, np.arange(first + rng.random() * interval, last, interval)])
    weeks, rest = np.divmod(np.sort(times), clock[-1])
    minutes = weeks.astype(np.int64) * WEEK + np.searchsorted(clock, rest, side="right") - 1
    return minutes.clip(start, end - 1)
