"""Which terminals a barge calls at.

A rotation of k calls is a set of k terminals, drawn with a probability proportional to the product of their
weights (conditional Poisson sampling). Each terminal's chance to be in it is then known exactly, so the
weights can be solved for the utilisation that is wanted.
"""

import functools

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]


def rotation_lengths(longest: int) -> Floats:
    """P(k calls) for k = 0..longest: a symmetric triangular distribution from 1, rounded (Appendix A.2)."""
    if longest == 1:
        return np.array([0.0, 1.0])
    edges = np.clip((np.arange(longest + 2) - 1.5) / (longest - 1), 0, 1)
    return np.diff(np.where(edges < 0.5, 2 * edges**2, 1 - 2 * (1 - edges) ** 2))


def inclusion_chances(weights: Floats, lengths: Floats) -> Floats:
    """For each terminal, the chance that a barge calls there."""
    longest = len(lengths) - 1
    after = _tail_sums(weights, longest)
    before = _tail_sums(weights[::-1], longest)[::-1]
    chances = np.zeros(len(weights))
    for calls in range(1, longest + 1):
        others = (before[:-1, :calls] * after[1:, calls - 1 :: -1]).sum(axis=1)
        chances += lengths[calls] * weights * others / after[0, calls]
    return chances


@functools.lru_cache(maxsize=64)
def calibrated_weights(wanted: tuple[float, ...], length_chances: tuple[float, ...]) -> Floats | None:
    """The weights that give the wanted inclusion chances, or None if rotations of these lengths cannot."""
    target, lengths, longest = np.array(wanted), np.array(length_chances), len(length_chances) - 1
    # However they are weighted, the m busiest terminals get at most min(k, m) of a barge's k calls.
    room = np.minimum.outer(np.arange(1, len(target) + 1), np.arange(longest + 1)) @ lengths
    if (np.cumsum(np.sort(target)[::-1]) > room + 1e-9).any():
        return None
    weights = target.copy()
    for _ in range(500):
        chances = inclusion_chances(weights, lengths)
        if np.abs(chances - target).max() < 1e-7:
            break
        weights *= target / chances * np.sqrt((1 - chances + 1e-9) / (1 - target + 1e-9))
        weights /= np.sort(weights)[-longest:].mean()
    # Rounded, so that the last bits of a platform's arithmetic do not reach the instances.
    return np.array([float(f"{weight:.6g}") for weight in weights])


def draw_terminals(rng: np.random.Generator, weights: Floats, calls: NDArray[np.int64]) -> NDArray[np.int64]:
    """A row of distinct terminals for each barge, in the port's order and padded with -1."""
    longest = int(calls.max())
    tails = _tail_sums(weights, longest)
    chosen = np.full((len(calls), longest), -1)
    passed = np.zeros(len(calls), np.int64)
    # With k calls left, tails[j, k] / tails[passed, k] is the chance that the next is terminal j or later.
    for left in range(longest, 0, -1):
        barges = np.flatnonzero(calls >= left)
        level = (1 - rng.random(len(barges))) * tails[passed[barges], left]
        terminal = np.searchsorted(-tails[:, left], -level, side="right") - 1
        chosen[barges, calls[barges] - left] = terminal
        passed[barges] = terminal + 1
    return chosen


def _tail_sums(weights: Floats, longest: int) -> Floats:
    """[j, k]: the summed weight of all sets of k terminals among those from j on."""
    sums = np.zeros((len(weights) + 1, longest + 1))
    sums[:, 0] = 1
    for size in range(1, longest + 1):
        sums[:-1, size] = np.cumsum((weights * sums[1:, size - 1])[::-1])[::-1]
    return sums
