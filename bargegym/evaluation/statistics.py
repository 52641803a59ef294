"""Means with confidence intervals."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.special import stdtrit


class Estimate(NamedTuple):
    """A mean over seeds, and the half-width of its 95% Student interval (None for a single run)."""

    mean: float
    half_width: float | None

    @property
    def significant(self) -> bool:
        """Whether the interval excludes zero."""
        return self.half_width is not None and abs(self.mean) > self.half_width


def estimate(values: Sequence[float]) -> Estimate:
    count, mean = len(values), float(np.mean(values))
    if count < 2:
        return Estimate(mean, None)
    return Estimate(mean, float(stdtrit(count - 1, 0.975) * np.std(values, ddof=1) / math.sqrt(count)))


def relative_difference(values: Sequence[float], reference: Sequence[float]) -> Estimate | None:
    """The paired difference as a share of the reference's mean, or None if that is zero.

    The interval is the delta method's for a ratio of means, so it allows for the noise in both.
    """
    base = abs(float(np.mean(reference)))
    if base == 0:
        return None
    ratio = float(np.mean(values) / np.mean(reference))
    spread = estimate((np.array(values) - ratio * np.array(reference)).tolist()).half_width
    return Estimate(
        float(np.mean(values) - np.mean(reference)) / base, None if spread is None else spread / base
    )


def share_closed(values: Sequence[float], start: Sequence[float], goal: Sequence[float]) -> Estimate | None:
    """How far the mean has come down from `start` (0) to `goal` (1), or None if the goal is no lower."""
    gains, gaps = np.subtract(start, values), np.subtract(start, goal)
    short = relative_difference(gains.tolist(), gaps.tolist()) if gaps.mean() > 0 else None
    return short and Estimate(float(gains.mean() / gaps.mean()), short.half_width)
