"""The sailing that a rotation needs, which time windows are based on."""

import numpy as np
from numpy.typing import NDArray


def sailing_needed(sailing: NDArray[np.int64], terminals: NDArray[np.int64]) -> NDArray[np.int64]:
    """The length of a cheapest-insertion tour for each row of terminals (padded with -1)."""
    barges, longest = terminals.shape
    tours = np.zeros((barges, 2), np.int64)
    lengths = np.zeros(barges, np.int64)
    for column in range(longest):
        stop = terminals[:, column, None] + 1
        legs = np.where(tours[:, :-1] == tours[:, 1:], 0, sailing[tours[:, :-1], tours[:, 1:]])
        detours = sailing[tours[:, :-1], stop] + sailing[stop, tours[:, 1:]] - legs
        lengths += np.where(stop[:, 0] > 0, detours.min(axis=1), 0)
        position = detours.argmin(axis=1)[:, None] + 1
        index = np.arange(column + 3)
        shifted = np.take_along_axis(tours, np.minimum(index - (index > position), column + 1), axis=1)
        tours = np.where(index == position, stop, shifted)
    return lengths
