"""Tables as kernels and snapshots use them."""

import pickle

import numpy as np
import pytest

from bargegym.compiling.kernels import entry
from bargegym.compiling.saving import State
from bargegym.compiling.tables import Borrowed, Table, Tables, record, tables_at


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


class Ledger(Tables):
    prices = Borrowed(record("value"))
    small = Table(np.int32, 2)
    sums = Table(record("first", "second"))


@entry
def add_prices(ledger):
    for index in range(len(ledger.prices)):
        ledger.sums[index].first += ledger.prices[index].value * ledger.small[1, index]
        ledger.sums[index + len(ledger.prices)] = ledger.sums[index]
        ledger.sums[index].second = ledger.sums[index + len(ledger.prices)].first


@pytest.mark.parametrize("rows", [4, 100_000], ids=["from the heap", "mapped"])
@pytest.mark.parametrize("twin_of", [Ledger.copy, lambda ledger: pickle.loads(pickle.dumps(ledger))])
def test_a_copy_has_its_own_rows_and_the_same_borrowed_ones(rows, twin_of):
    ledger = Ledger(prices=np.array([(2**40,), (5,)], record("value")), small=(2, 3), sums=rows)
    ledger.small[1] = -3, 2**31 - 1, 7
    add_prices(ledger)
    add_prices(twin := twin_of(ledger))
    once = [-3 * 2**40, 5 * (2**31 - 1)]
    assert ledger.sums["first"][:4].tolist() == 2 * once
    assert twin.sums["second"][:2].tolist() == [2 * each for each in once]
    assert not twin.sums["first"][4:].any()


def test_a_borrowed_table_is_not_copied():
    prices = np.zeros(2, record("value"))
    assert np.shares_memory(Ledger(prices=prices, small=(2, 3), sums=4).copy().prices, prices)
