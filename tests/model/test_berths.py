"""The rule of §7.2 for where sea vessels lie."""

import numpy as np
import pytest

from bargegym import SeaVessel, Terminal
from tests.support.ports import one_terminal


def berths(quays, vessels, **terminal):
    """For each vessel, given as arrival, handling and width: its quays, its start and its end."""
    listed = [SeaVessel("T", *vessel) for vessel in vessels]
    rows = one_terminal(Terminal("T", quays, **terminal), [(0, 1)], listed).berths
    groups = [rows[rows["vessel"] == index] for index in range(len(vessels))]
    return [(group["quay"].tolist(), *set(group["start"]), *set(group["end"])) for group in groups]


def test_a_vessel_takes_the_adjacent_quays_that_have_been_free_the_longest():
    # Quay 3 is free first, but its neighbour is free last.
    vessels = [(0, 10, 1), (0, 12, 1), (0, 18, 1), (0, 5, 1), (20, 30, 2)]
    assert berths(4, vessels)[-1] == ([0, 1], 20, 50)


def test_a_vessel_is_delayed_until_enough_adjacent_quays_are_free():
    assert berths(2, [(0, 50, 1), (10, 20, 2), (15, 5, 1)])[1:] == [([0, 1], 50, 70), ([0], 70, 75)]


def test_vessels_work_through_closures():
    assert berths(1, [(0, 50, 1)], closed=[(10, 100)]) == [([0], 0, 50)]


@pytest.mark.parametrize("seed", range(10))
def test_berths_follow_the_formula_of_the_paper(seed):
    rng = np.random.default_rng(seed)
    quays = int(rng.integers(1, 7))
    vessels = sorted(rng.integers([0, 1, 1], [600, 60, quays + 1], (25, 3)).tolist())
    departures = np.zeros(quays, int)
    for (arrival, handling, width), berth in zip(vessels, berths(quays, vessels), strict=True):
        elapsed = [min(arrival - departures[first : first + width]) for first in range(quays - width + 1)]
        first, start = np.argmax(elapsed), arrival + max(-max(elapsed), 0)
        assert berth == (list(range(first, first + width)), start, start + handling)
        departures[first : first + width] = start + handling
