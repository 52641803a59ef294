"""What a terminal expects of sea vessels that do not keep to their plan.

A vessel's true arrival is announced `sea_notice` minutes before the earlier of its planned and its true
arrival, and its true handling as long before the true one. So up to `known_until`, the terminal is right.
"""

from bargegym.compiling.kernels import inline_kernel, kernel
from bargegym.compiling.tables import Record
from bargegym.simulation.port import NEVER, NONE, Port
from bargegym.simulation.terminal.clock import worked


@inline_kernel
def next_news(port: Port, terminal: Record) -> int:
    matters = port.news[terminal.news]
    return NEVER if matters == NEVER else max(matters - port.rules.sea_notice, 0)


@kernel
def hear_news(port: Port, terminal: Record, until: int) -> bool:
    """Learn of every change that matters up to a time, and say whether there was one."""
    terminal.known_until = max(terminal.known_until, until)
    if port.news[terminal.news] > terminal.known_until:
        return False
    while port.news[terminal.news] <= terminal.known_until:
        terminal.news += 1
    _write_berths(port, terminal, _assign_quays(port, terminal))
    return True


@inline_kernel
def skip_departed(port: Port, terminal: Record) -> None:
    """Point each quay past the sea vessels whose time `catch_up` has counted."""
    for index in range(terminal.first_quay, terminal.first_quay + terminal.quay_count):
        while port.berths[port.quays[index].berth].end <= terminal.clock:
            port.quays[index].berth += 1


@inline_kernel
def _assign_quays(port: Port, terminal: Record) -> int:
    """The rule of `assign_berths`, on what is known. Returns the first vessel of a chain in order of arrival.

    The announced vessels in their true order are merged with the others in their planned order.
    """
    stays, listed, known = port.stays, port.sea_lists[terminal.index], terminal.known_until
    end_quay = terminal.first_quay + terminal.quay_count
    for index in range(terminal.first_quay, end_quay):
        port.quays[index].free, port.quays[index].limit = 0, 1  # `limit` counts its rows of `berths`
    planned, true, first, last = listed.first, listed.first, NONE, NONE
    for _ in range(listed.first, listed.end):
        while planned < listed.end and stays[planned].matters <= known:
            planned += 1
        while true < listed.end and stays[stays[true].in_true_order].matters > known:
            true += 1
        row, arrival = NONE, NEVER
        if true < listed.end:
            row = stays[true].in_true_order
            arrival = stays[row].arrival
        if planned < listed.end and (stays[planned].planned_arrival, planned) < (arrival, row):
            row, arrival, planned = planned, stays[planned].planned_arrival, planned + 1
        else:
            true += 1
        stay, earliest = stays[row], NEVER
        for group in range(terminal.first_quay, end_quay - stay.quays + 1):
            free = 0
            for index in range(group, group + stay.quays):
                free = max(free, port.quays[index].free)
            if free < earliest:
                stay.quay, earliest = group, free
        stay.start, stay.next = max(arrival, earliest), NONE
        stay.end = stay.start + (stay.handling if stay.arrival <= known else stay.planned_handling)
        for index in range(stay.quay, stay.quay + stay.quays):
            port.quays[index].free = stay.end
            port.quays[index].limit += 1
        if last == NONE:
            first = row
        else:
            stays[last].next = row
        last = row
    return first


@inline_kernel
def _write_berths(port: Port, terminal: Record, first: int) -> None:
    position = port.sea_lists[terminal.index].first_berth
    for index in range(terminal.first_quay, terminal.first_quay + terminal.quay_count):
        quay = port.quays[index]
        quay.berth, position = position, position + quay.limit
        quay.limit = quay.berth  # from here on, its next row
        port.berths[position - 1].start = port.berths[position - 1].end = NEVER
    row = first
    while row != NONE:
        stay = port.stays[row]
        for index in range(stay.quay, stay.quay + stay.quays):
            berth = port.berths[port.quays[index].limit]
            berth.start, berth.end = worked(port, terminal, stay.start), worked(port, terminal, stay.end)
            port.quays[index].limit += 1
        row = stay.next
    skip_departed(port, terminal)
