"""Tables as kernels and snapshots use them."""

import numpy as np

from bargegym.compiling.kernels import entry
from bargegym.compiling.saving import State
from bargegym.compiling.tables import Tables, record, tables_at


class Sheet(Tables):
    head = State(record("count"), 0)
    numbers = State(np.float64)
    rows = State(record("value"), used=lambda sheet: slice(sheet.head.count), blank=0)


@entry
def fill(address):
    sheet = tables_at(address, Sheet)
    sheet.head.count = len(sheet.rows)
    for index in range(len(sheet.numbers)):
        sheet.numbers[index] = index / 2
        sheet.rows[index].value = index + 1


def test_an_entry_keeps_its_stores_to_tables_that_it_found_by_their_address():
    """Nothing in the kernel reads them, so Numba could take them for dead code."""
    sheet = Sheet(numbers=3, rows=3)
    fill(sheet.address)
    assert (sheet.head.count, sheet.numbers.tolist(), sheet.rows.tolist()) == (
        3,
        [0, 0.5, 1],
        [(1,), (2,), (3,)],
    )
