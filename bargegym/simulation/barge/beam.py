"""The restricted dynamic programme (§6.2.2), with the paper's selection criterion or one that looks ahead."""

import math

from bargegym.compiling.bits import lowest_bit
from bargegym.compiling.kernels import inline_kernel, kernel
from bargegym.compiling.tables import Record
from bargegym.model.traffic import NO_CLOSING
from bargegym.simulation.barge.estimates import detour_left
from bargegym.simulation.barge.planner import Planner
from bargegym.simulation.cost import plan_cost, tardiness
from bargegym.simulation.port import NEVER, NONE, Port
from bargegym.simulation.terminal.profiles import departure

TIME_WEIGHT = 1e-3  # makes lateness the tie-break of a key


@kernel
def beam_search(port: Port, planner: Planner, fixed: int, as_in_paper: bool) -> tuple[float, int]:
    """Complete `labels[0]` into `port.rotation[fixed:]`. Returns the cost and the departure from the port."""
    count, labels = port.request.call_count, planner.labels
    _choose_width(port, planner)
    root = labels[0]
    root.burden_left, root.urgency_left = 0, 0.0
    closing_count = 0
    for index in range(count):
        if root.open >> index & 1:
            root.burden_left += planner.stops[index].burden
            root.urgency_left += port.slots[index].urgency
            if port.slots[index].closing != NO_CLOSING:
                planner.closing_slots[closing_count] = index
                closing_count += 1

    first, end, candidates = 0, 1, 0
    for stage in range(fixed, count):
        # In the last stage nothing is merged, so that the true objective decides.
        candidates, ranked = _expand(port, planner, first, end, closing_count, as_in_paper, stage + 1 < count)
        for position in range(ranked):
            labels[end + position] = planner.candidates[planner.ranking[position]]
        first, end = end, end + ranked

    best, best_cost, best_leave = 0, 0.0, NEVER
    for index in range(candidates):
        label = planner.candidates[index]
        leave = label.time + port.legs[label.last, count]
        cost = plan_cost(port, label.cost, leave) + port.request.haste * (leave - port.request.time)
        if index == 0 or cost < best_cost or (cost == best_cost and leave < best_leave):
            best, best_cost, best_leave = index, cost, leave
    label = planner.candidates[best]
    for position in range(count - 1, fixed - 1, -1):
        port.rotation[position] = label.last
        label = labels[label.parent]
    return best_cost, best_leave


@inline_kernel
def _choose_width(port: Port, planner: Planner) -> None:
    settings = planner.settings
    settings.width = settings.narrow
    for index in range(port.request.call_count):
        if planner.stops[index].distance > 0:  # it lies in no landmark's region
            settings.width = settings.wide
    settings.bucket_mask = 1
    while settings.bucket_mask < 2 * settings.width * port.request.call_count:
        settings.bucket_mask = 2 * settings.bucket_mask + 1


@inline_kernel
def _expand(
    port: Port, planner: Planner, first: int, end: int, closing_count: int, as_in_paper: bool, merge: bool
) -> tuple[int, int]:
    """Extend each label by each open call, keeping one candidate for a set of calls and a place.

    Returns the number of candidates, and how many of the best are in `planner.ranking`.
    """
    planner.settings.stamp += 1
    candidates, ranked, worst = 0, 0, math.inf
    now, width = port.request.time, planner.settings.width
    for parent in range(first, end):
        label = planner.labels[parent]
        to_try = label.open
        while to_try:
            index = lowest_bit(to_try)
            to_try &= to_try - 1
            slot, child = port.slots[index], planner.candidates[candidates]
            child.open, child.last, child.parent = label.open ^ (1 << index), index, parent
            child.time = departure(port, index, label.time + port.legs[label.last, index])
            child.cost = label.cost + tardiness(child.time, slot.closing) + slot.urgency * (child.time - now)
            if not merge:
                candidates += 1
                continue
            child.burden_left = label.burden_left - planner.stops[index].burden
            child.urgency_left = label.urgency_left - slot.urgency
            if as_in_paper:
                child.key = _paper_key(port, planner, child, closing_count)
            else:
                child.key = _look_ahead_key(port, planner, child)
                if child.key >= worst:  # most candidates end here
                    continue
                child.key += _overdue_if_next(port, planner, child, closing_count)
                if child.key >= worst:
                    continue
            holder = _merge(port, planner, candidates, as_in_paper)
            if holder != NONE:
                ranked = _rank(planner, holder, holder == candidates, ranked)
                candidates += holder == candidates
                if ranked == width:
                    worst = planner.candidates[planner.ranking[ranked - 1]].key
    return candidates, ranked


@inline_kernel
def _paper_key(port: Port, planner: Planner, label: Record, closing_count: int) -> float:
    overdue = 0
    for position in range(closing_count):
        index = planner.closing_slots[position]
        if label.open >> index & 1:
            overdue += tardiness(label.time, port.slots[index].closing)
    return label.cost + overdue + (port.rules.gamma + TIME_WEIGHT) * (label.time - port.request.due)


@inline_kernel
def _look_ahead_key(port: Port, planner: Planner, label: Record) -> float:
    """The objective if the open calls took their burden."""
    leave = label.time + label.burden_left + detour_left(planner, label.open, label.last)
    urgency = label.urgency_left * (0.5 * (label.time + leave) - port.request.time)
    return plan_cost(port, label.cost + urgency, leave) + (TIME_WEIGHT + port.request.haste) * (
        leave - port.request.time
    )


@inline_kernel
def _overdue_if_next(port: Port, planner: Planner, label: Record, closing_count: int) -> int:
    """The activity tardiness if each open call with a closing time went next."""
    overdue = 0
    for position in range(closing_count):
        index = planner.closing_slots[position]
        if label.open >> index & 1:
            arrival = label.time + port.legs[label.last, index]
            overdue += tardiness(departure(port, index, arrival), port.slots[index].closing)
    return overdue


@inline_kernel
def _merge(port: Port, planner: Planner, candidate: int, by_terminal: bool) -> int:
    """Where a candidate ends up: in its own place, in that of a worse one with the same state, or NONE."""
    child = planner.candidates[candidate]
    place = child.last if by_terminal else port.slots[child.last].region
    mask = planner.settings.bucket_mask
    position = ((child.open ^ child.open >> 30) % (1 << 30) * 40503 + place * 7919) * 31 >> 7 & mask
    while planner.buckets[position].stamp == planner.settings.stamp:
        bucket = planner.buckets[position]
        rival = planner.candidates[bucket.candidate]
        if rival.open == child.open and bucket.state == place:
            if child.key >= rival.key:
                return NONE
            planner.candidates[bucket.candidate] = child
            return bucket.candidate
        position = position + 1 & mask
    bucket = planner.buckets[position]
    bucket.stamp, bucket.state, bucket.candidate = planner.settings.stamp, place, candidate
    return candidate


@inline_kernel
def _rank(planner: Planner, candidate: int, is_new: bool, ranked: int) -> int:
    """Give a new or improved candidate its place among the best, and return how many those are."""
    order, key = planner.ranking, planner.candidates[candidate].key
    position = ranked if is_new else 0
    while position < ranked and order[position] != candidate:
        position += 1
    if position == ranked:
        if ranked < planner.settings.width:
            ranked += 1
        elif not _is_better(planner, key, candidate, order[ranked - 1]):
            return ranked
        position = ranked - 1
    while position > 0 and _is_better(planner, key, candidate, order[position - 1]):
        order[position] = order[position - 1]
        position -= 1
    order[position] = candidate
    return ranked


@inline_kernel
def _is_better(planner: Planner, key: float, candidate: int, other: int) -> bool:
    other_key = planner.candidates[other].key
    return key < other_key or (key == other_key and candidate < other)
