"""Extends a group of the beam's labels by each open call, and gives every extension a key: lower is better.

A cell of a vector holds one label of the group. Times are floats here, which hold whole minutes exactly.
"""

from bargegym.compiling.instructions import lowest_bit
from bargegym.compiling.kernels import inline_kernel
from bargegym.compiling.vectors import Vector, full_of, read_row, where, write_row
from bargegym.simulation.barge.estimates import landmarks_left
from bargegym.simulation.barge.planner import Planner
from bargegym.simulation.cost import cost_of, tardiness_of_each
from bargegym.simulation.port import Port
from bargegym.simulation.terminal.profiles import departures

TIME_WEIGHT = 1e-3  # makes lateness the tie-break of a key
COST, URGENCY_LEFT = range(2)  # the rows of `planner.group`


@inline_kernel
def extend_labels(port: Port, planner: Planner, first: int, size: int, as_in_paper: bool) -> None:
    """Fill the rows of `times`, `costs` and `keys` for the calls that any of these labels has open."""
    request, gamma = port.request, port.rules.gamma
    to_try = _lay_out_group(port, planner, first, size)
    while to_try:
        index = lowest_bit(to_try)
        to_try &= to_try - 1
        slot = port.slots[index]
        time = departures(port, index, read_row(planner.times, index), planner.stops[index].open_in)
        cost = read_row(planner.group, COST) + tardiness_of_each(time, slot.closing)
        cost = cost + slot.urgency * (time - request.time)
        overdue = _overdue(port, planner, index, time, as_in_paper)
        if as_in_paper:
            key = cost + overdue + (gamma + TIME_WEIGHT) * (time - request.due)
        else:
            # The objective if the open calls took their burden.
            leave = time + read_row(planner.to_go, index)
            urgency_left = read_row(planner.group, URGENCY_LEFT) - slot.urgency
            urgency = urgency_left * (0.5 * (time + leave) - request.time)
            key = cost_of(gamma, tardiness_of_each(leave, request.due), cost + urgency)
            key = key + (TIME_WEIGHT + request.haste) * (leave - request.time) + overdue
        write_row(planner.times, index, time)
        write_row(planner.costs, index, cost)
        write_row(planner.keys, index, key)


@inline_kernel
def _lay_out_group(port: Port, planner: Planner, first: int, size: int) -> int:
    """Write the arrivals to `times`, and the minutes after each call to `to_go`. Returns all open calls."""
    for index in range(port.request.call_count):
        planner.stops[index].open_in = 0
    any_open = 0
    for cell in range(size):
        label = planner.labels[first + cell]
        planner.group[COST, cell], planner.group[URGENCY_LEFT, cell] = label.cost, label.urgency_left
        to_try, to_visit = label.open, landmarks_left(planner, label.open)
        any_open |= to_try
        while to_try:
            index = lowest_bit(to_try)
            to_try &= to_try - 1
            stop = planner.stops[index]
            stop.open_in |= 1 << cell
            is_last_there = label.open & stop.neighbours == 0
            detour = planner.detours[to_visit ^ is_last_there << stop.landmark, stop.landmark]
            planner.times[index, cell] = label.time + port.legs[label.last, index]
            planner.to_go[index, cell] = label.burden_left - stop.burden + detour
    return any_open


@inline_kernel
def _overdue(port: Port, planner: Planner, index: int, time: Vector, as_in_paper: bool) -> Vector:
    """The activity tardiness if each open call with a closing time went next or, in the paper, ended now."""
    overdue, closing = full_of(0.0), planner.settings.closing & ~(1 << index)
    while closing:
        other = lowest_bit(closing)
        closing &= closing - 1
        cells = planner.stops[index].open_in & planner.stops[other].open_in
        end = time if as_in_paper else departures(port, other, time + port.legs[index, other], cells)
        overdue = overdue + where(cells, tardiness_of_each(end, port.slots[other].closing), 0.0)
    return overdue
