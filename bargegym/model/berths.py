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
    rows = []
    for vessel, (terminal, arrival, handling, width) in enumerate(sea_vessels.tolist()):
        free = free_since[terminal]
        group_free = free if width == 1 else [max(free[q : q + width]) for q in range(len(free) - width + 1)]
        earliest = min(group_free)
        first = group_free.index(earliest)
        start = max(arrival, earliest)
        for quay in range(first, first + width):
            free[quay] = start + handling
            rows.append((vessel, terminal, quay, start, start + handling))
    return np.array(rows, BERTH)
