"""Chooses the extensions that make up the beam's next stage.

Of those with the same open calls and the same place, only the best is a candidate. Candidates with equal keys
rank in the order in which they first got into the beam. Which extension wins is a matter of chance to the
processor, so the code chooses without jumps where it can.
"""

import math

from bargegym.compiling.instructions import bit_count, either, lowest_bit
from bargegym.compiling.kernels import inline_kernel
from bargegym.compiling.tables import Record
from bargegym.compiling.vectors import (
    CELLS,
    Vector,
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
from bargegym.simulation.barge.planner import GOLDEN, Planner
from bargegym.simulation.port import Port


@inline_kernel
def begin_selection(planner: Planner) -> None:
    planner.settings.stamp += 1
    planner.settings.candidate_count = 0
    write_row(planner.best_keys, 0, where((1 << _padding(planner)) - 1, -math.inf, math.inf))
    for row in range(1, _last_row(planner) + 1):
        write_row(planner.best_keys, row, full_of(math.inf))


@inline_kernel
def select_among(port: Port, planner: Planner, first: int, size: int, as_in_paper: bool) -> None:
    """Make candidates of the extensions of a group of labels that are good enough so far."""
    settings, last_row, spare = planner.settings, _last_row(planner), len(planner.candidates) - 1
    count, last_keys = settings.candidate_count, read_row(planner.best_keys, last_row)
    floor = math.inf if as_in_paper else -math.inf  # the paper ranks every state that it meets
    worst = max(cell_of(last_keys, CELLS - 1), floor)
    for cell in range(size):
        all_open = to_try = planner.labels[first + cell].open
        while to_try:
            index = lowest_bit(to_try)
            to_try &= to_try - 1
            key = planner.keys[index, cell]
            if key >= worst:
                continue
            place = index if as_in_paper else port.slots[index].region
            bucket = _bucket(planner, all_open ^ 1 << index, place)
            is_new = bucket.stamp != settings.stamp
            holder, rival_key = either(is_new, count, bucket.candidate), either(is_new, math.inf, bucket.key)
            bucket.stamp, bucket.candidate, bucket.key = settings.stamp, holder, min(key, rival_key)
            count += is_new
            candidate = planner.candidates[either(key < rival_key, holder, spare)]
            candidate.parent, candidate.last, candidate.key = first + cell, index, key
            candidate.time, candidate.cost = planner.times[index, cell], planner.costs[index, cell]
            last_keys = _with_key(planner, last_row, last_keys, rival_key, key)
            row = min(last_row - 1, count // CELLS + 1)  # later rows are still empty
            while row >= 0 and planner.best_keys[row, CELLS - 1] > key:
                keys = read_row(planner.best_keys, row)
                write_row(planner.best_keys, row, _with_key(planner, row, keys, rival_key, key))
                row -= 1
            worst = max(cell_of(last_keys, CELLS - 1), floor)
    write_row(planner.best_keys, last_row, last_keys)
    settings.candidate_count = count


@inline_kernel
def keep_best(port: Port, planner: Planner, end: int) -> int:
    """Make labels of the best candidates, in order from `labels[end]` on, and return how many they are."""
    width, count = planner.settings.width, planner.settings.candidate_count
    for place in range(width):
        planner.places[place].ties = 0
    for index in range(count):
        better = _keys_below(planner, planner.candidates[index].key)
        tied = planner.places[better]  # the place after the last takes all the losers
        planner.places[min(better + tied.ties, width)].candidate = index
        tied.ties += 1
    for place in range(min(count, width)):
        candidate, label = planner.candidates[planner.places[place].candidate], planner.labels[end + place]
        parent, last = planner.labels[candidate.parent], candidate.last
        label.open, label.last, label.parent = parent.open ^ 1 << last, last, candidate.parent
        label.time, label.cost = int(candidate.time), candidate.cost
        label.burden_left = parent.burden_left - planner.stops[last].burden
        label.urgency_left = parent.urgency_left - port.slots[last].urgency
    return min(count, width)


@inline_kernel
def _keys_below(planner: Planner, key: float) -> int:
    low, high = 0, _last_row(planner)
    while low < high:
        middle = (low + high) >> 1
        is_later = planner.best_keys[middle, CELLS - 1] < key
        low, high = either(is_later, middle + 1, low), either(is_later, high, middle)
    return low * CELLS + bit_count(above(key, read_row(planner.best_keys, low))) - _padding(planner)


@inline_kernel
def _last_row(planner: Planner) -> int:
    return (planner.settings.width - 1) // CELLS


@inline_kernel
def _padding(planner: Planner) -> int:
    """The cells of `best_keys` before its first key. They hold minus infinity."""
    return -planner.settings.width % CELLS


@inline_kernel
def _bucket(planner: Planner, still_open: int, place: int) -> Record:
    """The bucket of a state in a hash table. Its stamp is old if this stage has not met the state."""
    mask = planner.settings.bucket_mask
    position = (still_open ^ still_open >> 30 ^ place << 15) % (1 << 30) * GOLDEN >> 20 & mask
    while True:
        bucket = planner.buckets[position]
        if not either(
            bucket.stamp == planner.settings.stamp, bucket.open ^ still_open | bucket.place ^ place, 0
        ):
            bucket.open, bucket.place = still_open, place
            return bucket
        position = position + 1 & mask


@inline_kernel
def _with_key(planner: Planner, row: int, keys: Vector, old: float, new: float) -> Vector:
    """A row of sorted keys once a candidate's key has fallen. It is the same if the new key is no lower."""
    previous = shifted(keys, planner.best_keys[row - 1, CELLS - 1] if row > 0 else -math.inf)
    return where_above(old, previous, smaller(keys, larger(previous, new)), keys)
