"""The instructions that kernels borrow from the processor, against NumPy and plain Python."""

import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from bargegym.compiling.instructions import bit_count, either, lowest_bit
from bargegym.compiling.kernels import entry
from bargegym.compiling.tables import Table, Tables
from bargegym.compiling.vectors import (
    CELLS,
    above,
    cell_of,
    full_of,
    larger,
    read_row,
    shifted,
    smaller,
    where,
    where_above,
    write_row,
)

NUMBERS = st.floats(-1e18, 1e18) | st.sampled_from([0.0, 1.0, 0.1])


class Rows(Tables):
    given = Table(np.float64, 2)
    found = Table(np.float64, 2)


@entry
def work_on(rows, cells):
    a, b = read_row(rows.given, 0), read_row(rows.given, 1)
    write_row(rows.found, 0, 0.1 * a + (b - 3) * a)
    write_row(rows.found, 1, larger(a, b))
    write_row(rows.found, 2, smaller(a, 0.5))
    write_row(rows.found, 3, where(cells, a, full_of(7.0)))
    write_row(rows.found, 4, shifted(b, cell_of(a, CELLS - 1)))
    write_row(rows.found, 5, where_above(a, b, 2.0, a))
    return above(a, b), cell_of(b, cells % CELLS)


@entry
def bits_of(mask):
    return lowest_bit(mask), bit_count(mask), either(mask & 1 == 1, mask, -1), either(mask > 9, 0.5, 2)


@given(arrays(np.float64, (2, CELLS), elements=NUMBERS), st.integers(0, 2**CELLS - 1))
def test_vectors_round_and_choose_as_single_numbers_do(numbers, cells):
    rows = Rows(given=(2, CELLS), found=(6, CELLS))
    rows.given[:] = numbers
    greater, picked = work_on(rows, cells)
    a, b = numbers.tolist()
    pairs = list(zip(a, b, strict=True))
    assert rows.found.tolist() == [
        [0.1 * x + (y - 3) * x for x, y in pairs],
        [max(pair) for pair in pairs],
        [min(x, 0.5) for x in a],
        [x if cells >> cell & 1 else 7 for cell, x in enumerate(a)],
        [a[-1], *b[:-1]],
        [2 if x > y else x for x, y in pairs],
    ]
    assert greater == sum(1 << cell for cell, (x, y) in enumerate(pairs) if x > y)
    assert picked == b[cells % CELLS]


@given(st.integers(1, 2**63 - 1))
def test_bits_are_counted_as_in_the_written_number(mask):
    digits = f"{mask:b}"[::-1]
    odd, large = mask if digits[0] == "1" else -1, 0.5 if mask > 9 else 2
    assert bits_of(mask) == (digits.index("1"), digits.count("1"), odd, large)
