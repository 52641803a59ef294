import numpy as np
import pytest

from bargegym import InputError
from bargegym.evaluation.seeds import checked_seeds


@pytest.mark.parametrize(
    ("seeds", "expected"),
    [
        ("3", [3]),
        ("0-2", [0, 1, 2]),
        ("10 - 11, 4,4", [4, 10, 11]),
        (np.array([2, 1]), [1, 2]),
        (range(2), [0, 1]),
    ],
)
def test_seeds_come_in_order_each_once(seeds, expected):
    assert checked_seeds(seeds) == expected


@pytest.mark.parametrize(
    "seeds", ["", "5-3", "-1", "1,,2", "a", "0-999999999999", "9" * 20, 10, [], [0.5], [-1]]
)
def test_bad_seeds_are_refused(seeds):
    with pytest.raises(InputError, match="seed"):
        checked_seeds(seeds)
