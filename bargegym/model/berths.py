"""Where and when sea vessels lie (§7.2). Barges have no say in it, so it follows from the instance alone."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

BERTH = np.dtype([(name, np.int64) for name in ("vessel", "terminal", "quay", "start", "end")])


def true_berths(quays: Sequence[int], sea_vessels: NDArray[Any], stays: NDArray[Any]) -> NDArray[Any]:
    """The same rule on the true `stays`, in the order in which the vessels truly come."""
    order, vessels = np.argsort(stays["arrival"], kind="stable"), sea_vessels.copy()
    vessels["arrival"], vessels["handling"] = stays["arrival"], stays["handling"]
    berths = assign_berths(quays, vessels[order])
    berths["vessel"] = order[berths["vessel"]]
    return berths


def assign_berths(quays: Sequence[int], sea_vessels: NDArray[Any]) -> NDArray[Any]:
    """A row for each quay of each vessel: the adjacent quays that have been free the longest."""
    free_since = [[0] * count for count in quays]
    firsts, starts = [], []
    for terminal, arrival, handling, width in sea_vessels.tolist():
        free = group_free = free_since[terminal]
        for offset in range(1, width):
            group_free = [a if a > b else b for a, b in zip(group_free, free[offset:], strict=False)]
        earliest = min(group_free)
        first, start = group_free.index(earliest), arrival if arrival > earliest else earliest
        free[first : first + width] = [start + handling] * width
        firsts.append(first)
        starts.append(start)
    vessels = np.repeat(np.arange(len(sea_vessels)), sea_vessels["quays"])
    berths = np.empty(len(vessels), BERTH)
    berths["vessel"], berths["terminal"] = vessels, sea_vessels["terminal"][vessels]
    further = np.arange(len(vessels)) - vessels.searchsorted(vessels)  # quays from the vessel's first
    berths["quay"] = np.array(firsts, np.int64)[vessels] + further
    berths["start"] = np.array(starts, np.int64)[vessels]
    berths["end"] = berths["start"] + sea_vessels["handling"][vessels]
    return berths
