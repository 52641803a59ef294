"""The work of each terminal: its load, its call sizes and its sea vessels."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bargegym.errors import InputError, located
from bargegym.fitting.arrivals import sea_regularity
from bargegym.fitting.sample import Floats, Sample, rounded
from bargegym.scenarios.recipe import Demand

POOLED = 4  # a terminal's own spread is averaged with this many vessels like the whole port's
WIDEST_NORMAL = 0.6  # of sd over mean; beyond it, a normal distribution has many calls below one move
MAX_MOVES = 1000


def fitting_mooring(sample: Sample, minutes_per_move: float, mooring: int, notes: list[str]) -> int:
    """A generated call has the mooring and at least one move, which must leave room for the short calls."""
    counts = sample.by_terminal()
    shortest_mean = (sample.by_terminal(sample.handling)[counts > 0] / counts[counts > 0]).min()
    room = max(math.floor(min(shortest_mean, np.quantile(sample.handling, 0.1)) - minutes_per_move + 1), 0)
    if room >= mooring:
        return mooring
    notes.append(f"many calls are too short for {mooring} minutes of mooring, so the scenario has {room}")
    return room


def terminal_demand(
    sample: Sample, week_factor: float, minutes_per_move: float, mooring: int
) -> tuple[dict[str, Demand], str]:
    """Each terminal's demand, and the distribution of call sizes."""
    moves = np.maximum((sample.handling - mooring) / minutes_per_move, 0.5)
    means, spreads, deviations = _means_and_spreads(moves, sample.calls["terminal"], sample.by_terminal())
    by_barges = week_factor * sample.by_terminal(sample.call_loads)
    listed_stays, likely_stays = _mean_stays(sample)
    by_sea = sample.sea_by_terminal(sample.sea_loads) * likely_stays / np.maximum(listed_stays, 1)
    demand = {}
    for terminal, barge_load, sea_load, mean, spread in zip(
        sample.instance.terminals, by_barges, by_sea, np.maximum(means, 1), spreads, strict=True
    ):
        if (load := barge_load + sea_load) == 0:
            continue
        with located(f"terminal {terminal.name!r}"):
            if load > 10:
                raise InputError(f"the list gives it {load:.0f} times the work that its quays can do")
            if max(mean, mean * spread) > MAX_MOVES:
                raise InputError(f"its calls would have {mean:,.0f} moves; give a larger minutes_per_move")
            sea_share = min(rounded(sea_load / load), 0.9999) if barge_load else 1.0
            demand[terminal.name] = Demand(rounded(load), rounded(mean), rounded(mean * spread, 3), sea_share)
    # A gamma distribution's third moment is twice the square of its second, in shares of the mean.
    is_skewed = (deviations**3).sum() > (spreads[sample.calls["terminal"]] ** 4).sum()
    return demand, "gamma" if is_skewed or spreads.max() > WIDEST_NORMAL else "normal"


def sea_options(sample: Sample) -> dict[str, Any]:
    vessels, counts = sample.sea_vessels, sample.sea_by_terminal()
    if not len(vessels):
        return {}
    stays = sample.truth.sea_vessels["handling"].astype(float)
    _, means = _mean_stays(sample)
    _, _, deviations = _means_and_spreads(stays, vessels["terminal"], counts)
    freedom = len(stays) - np.count_nonzero(counts)
    quays = np.array([terminal.quays for terminal in sample.instance.terminals])[vessels["terminal"]]
    width = np.average(vessels["quays"], weights=stays)
    return {
        "sea_handling": {
            terminal.name: rounded(min(max(mean, 10), 100_000), 3)
            for terminal, mean, count in zip(sample.instance.terminals, means, counts, strict=True)
            if count
        },
        "sea_handling_spread": round(min(math.sqrt((deviations**2).sum() / freedom), 3), 2)
        if freedom >= POOLED
        else None,
        "sea_quays": min(
            range(1, int(quays.max()) + 1),
            key=lambda most: abs(np.average((1 + np.minimum(most, quays)) / 2, weights=stays) - width),
        ),
        "sea_regularity": sea_regularity(sample),
    }


def _mean_stays(sample: Sample) -> tuple[Floats, Floats]:
    """Each terminal's mean stay of a sea vessel as listed, and as it is likely to be in the long run.

    Stays vary widely, so a terminal's mean moves towards the port's as far as chance explains the
    differences between terminals. The weights are DerSimonian and Laird's.
    """
    stays, counts = sample.truth.sea_vessels["handling"].astype(float), sample.sea_by_terminal()
    means, _, deviations = _means_and_spreads(stays, sample.sea_vessels["terminal"], counts)
    groups = np.count_nonzero(counts)
    if groups < 2 or len(stays) - groups < POOLED or not deviations.any():
        return means, means
    within = (deviations**2).sum() / (len(stays) - groups)
    excess = counts @ (means / stays.mean() - 1) ** 2 - (groups - 1) * within
    between = max(excess, 0) / (len(stays) - counts @ counts / len(stays))
    own = counts * between / (counts * between + within)
    return means, own * means + (1 - own) * stays.mean()


def _means_and_spreads(
    values: Floats, terminals: NDArray[np.int64], counts: NDArray[np.int64]
) -> tuple[Floats, Floats, Floats]:
    """Each terminal's mean and its sd over that mean, and each value's deviation as a share of that mean."""
    means = np.bincount(terminals, values, len(counts)) / np.maximum(counts, 1)
    deviations = values / means[terminals] - 1
    squares, freedom = np.bincount(terminals, deviations**2, len(counts)), np.maximum(counts - 1, 0)
    pooled = squares.sum() / max(freedom.sum(), 1)
    return means, np.sqrt((squares + POOLED * pooled) / (freedom + POOLED)) * (counts > 0), deviations
