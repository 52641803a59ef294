"""A finding of the paper, and the rule that gives it a verdict."""

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from bargegym.evaluation.statistics import estimate
from bargegym_baselines.study.runs import Sample

HOLDS, UNCLEAR, FAILS = "holds", "unclear", "does not hold"


class Finding(NamedTuple):
    """What the paper says in `section`, the `criterion` that it is held to, and what was `measured` here.

    `verdict` is "holds", "does not hold", or "unclear" when the replications cannot tell.
    """

    name: str
    section: str
    claim: str
    criterion: str
    measured: str
    verdict: str


def verdict(margins: Iterable[Sample | float]) -> str:
    """A claim holds if every margin is positive, and fails if one is not. The margin of a sample must be so
    over its whole 95% interval."""
    result = HOLDS
    for margin in margins:
        mean, half_width = estimate(np.atleast_1d(margin).tolist())
        if mean + (half_width or 0) <= 0:
            return FAILS
        if not mean - (half_width or 0) > 0:
            result = UNCLEAR
    return result


def between(sample: Sample, low: Sample | float, high: Sample | float) -> list[Sample]:
    """The margins of a claim that a sample lies between two others."""
    return [sample - low, high - sample]


def minutes(*samples: Sample | float) -> str:
    """Means, in a list."""
    means = [float(np.mean(sample)) for sample in samples]
    return ", ".join(f"{mean:.1f}" if abs(mean) < 20 else f"{mean:.0f}" for mean in means)


def percent(*samples: Sample | float) -> str:
    return ", ".join(f"{np.mean(sample):.0%}" for sample in samples)


def ratio(sample: Sample | float, base: Sample | float) -> float:
    """The ratio of the means; NaN if there is nothing to divide by."""
    return float(np.mean(sample) / np.mean(base)) if np.mean(base) else math.nan


def change(sample: Sample, base: Sample) -> str:
    return f"{ratio(sample, base) - 1:+.1%}"
