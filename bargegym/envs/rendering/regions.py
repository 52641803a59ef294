"""A schematic map of a port, from its sailing times alone."""

import itertools
import re
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bargegym.model.instance import Instance
from bargegym.model.terminal import Terminal

MAX_REGIONS = 6
LEAST_JUMP = 1.2


@dataclass(frozen=True)
class Region:
    terminals: tuple[int, ...]
    from_entrance: int  # minutes to its nearest terminal


@dataclass(frozen=True, eq=False)
class PortMap:
    """`regions` are in order of their distance from the entrance. `columns` lays them out from left to right,
    and `between` has the mean sailing time from each to each."""

    terminals: tuple[Terminal, ...]
    sailing: NDArray[np.int64]
    regions: list[Region]
    between: NDArray[np.float64]
    columns: list[list[int]]

    @property
    def titles(self) -> list[str]:
        """Regions are lettered if their terminals are, as in A1, A2 and B1. Else they are numbered."""
        letters = [
            {re.sub(r"\d+$", "", self.terminals[index].name) for index in region.terminals}
            for region in self.regions
        ]
        names = ["".join(each) for each in letters]
        is_lettered = len(set(names)) == len(names) and all(re.fullmatch("[A-Z]", name) for name in names)
        return [f"Region {name if is_lettered else number}" for number, name in enumerate(names, 1)]

    def fits(self, instance: Instance) -> bool:
        return self.terminals == instance.terminals and np.array_equal(self.sailing, instance.sailing)


def map_of(instance: Instance) -> PortMap:
    both_ways = (instance.sailing + instance.sailing.T) / 2
    np.fill_diagonal(both_ways, 0)
    apart = both_ways[1:, 1:]
    groups = _group(apart, both_ways[0, 1:].min())
    regions = [Region(group, int(instance.sailing[0, 1:][list(group)].min())) for group in groups]
    regions.sort(key=lambda region: (region.from_entrance, region.terminals))
    between = np.array([[apart[np.ix_(a.terminals, b.terminals)].mean() for b in regions] for a in regions])
    return PortMap(instance.terminals, instance.sailing, regions, between, _columns(between))


def _group(apart: NDArray[Any], short_trip: float) -> list[tuple[int, ...]]:
    """Cluster the terminals, and cut where joining two more clusters takes the largest jump in distance.

    Lone terminals become regions if they lie much further apart than a `short_trip`.
    """
    count = len(apart)
    if count == 1:
        return [tuple(range(count))]
    from scipy.cluster.hierarchy import fcluster, linkage  # slow to import

    tree = linkage(apart[np.triu_indices(count, 1)], "average")
    # A floor keeps a step from 0 to 5 minutes from counting as the largest jump.
    heights = np.append(short_trip, tree[:, 2]) + max(tree[-1, 2] / 20, 1)
    jumps = {k: heights[count - k + 1] / heights[count - k] for k in range(2, min(MAX_REGIONS, count) + 1)}
    best = max(jumps, key=jumps.__getitem__)
    regions = best if jumps[best] > LEAST_JUMP else 1
    labels = np.arange(count) if regions == count else fcluster(tree, regions, "maxclust")
    return [tuple(np.flatnonzero(labels == label).tolist()) for label in np.unique(labels)]


def _columns(between: NDArray[Any]) -> list[list[int]]:
    """One row for a few regions along a waterway; else two, with near regions side by side."""
    count = len(between)
    along = sum(between[index, index + 1] for index in range(count - 1))
    if count <= 2 or (count <= 4 and between[0, -1] >= 0.75 * along):
        return [[index] for index in range(count)]
    columns = [[0]] * (count % 2) + [[index, index + 1] for index in range(count % 2, count, 2)]
    for left, right in itertools.pairwise(columns):
        if between[left, right[::-1]].sum() < between[left, right].sum():
            right.reverse()
    return columns
