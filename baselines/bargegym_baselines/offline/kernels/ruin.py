"""Chooses a few barges that are in each other's way, and takes them out."""

from bargegym.compiling.kernels import inline_kernel, kernel
from bargegym.simulation.port import NEVER, NONE, Port
from bargegym.simulation.terminal.clock import worked
from bargegym_baselines.offline.kernels.chance import below, uniform
from bargegym_baselines.offline.kernels.editing import barge_cost, first_call, last_end, remove_from
from bargegym_baselines.offline.kernels.gaps import last_done_by
from bargegym_baselines.offline.kernels.search import MAX_REMOVED, Search
from bargegym_baselines.offline.kernels.timetable import Timetable
from bargegym_baselines.offline.kernels.timing import arrival_after, focus

WANDER_CHANCE = 0.3  # of looking for the next barge round another call
WHOLE_CHANCE = 0.6  # of removing a whole rotation, and not only its end
EARLIER_CHANCE = 0.7  # that such an end begins one call earlier still
HORIZON, FOCUS = 2, 4  # mean handlings past a barge's old end, for listing gaps and for moving others up


@kernel
def ruin(port: Port, table: Timetable, search: Search, barge: int) -> int:
    """Remove a barge, and some that use a terminal when it does. Returns the number of `removals`."""
    settings, count = search.settings, _choose(port, table, search, barge)
    since, until = NEVER, 0
    for position in range(count):
        removal = search.removals[position]
        end = last_end(table, removal.call)
        removal.horizon = end + HORIZON * settings.handling
        since, until = min(since, port.barges[removal.barge].arrival), max(until, end)
    focus(port, table, since, until + FOCUS * settings.handling)
    for position in range(count):
        removal = search.removals[position]
        index = first_call(port, table, removal.barge) if uniform(settings) < WHOLE_CHANCE else removal.call
        while table.nodes[index].previous != NONE and uniform(settings) < EARLIER_CHANCE:
            index = table.nodes[index].previous
        removal.previous = remove_from(port, table, index)
        removal.least_rise = max(search.bounds[removal.barge] - barge_cost(port, table, removal.barge), 0.0)
    return count


@inline_kernel
def _choose(port: Port, table: Timetable, search: Search, barge: int) -> int:
    settings, removals = search.settings, search.removals
    wanted = 1 + below(settings, MAX_REMOVED)
    count, centre = 1, _waiting_call(port, table, search, barge)
    removals[0].barge, removals[0].call = barge, centre
    for _ in range(2 * wanted):
        if count == wanted:
            break
        other = _neighbour(port, table, search, centre)
        is_new = other != NONE
        for position in range(count):
            is_new = is_new and removals[position].barge != port.calls[other].barge
        if is_new:
            removals[count].barge, removals[count].call = port.calls[other].barge, other
            count += 1
        if uniform(settings) < WANDER_CHANCE:
            centre = _waiting_call(port, table, search, removals[below(settings, count)].barge)
    return count


@kernel
def _waiting_call(port: Port, table: Timetable, search: Search, barge: int) -> int:
    """One of a barge's calls, the likelier the longer it waits."""
    first, chosen, total = port.barges[barge].first_call, NONE, 0.0
    for index in range(first, first + port.barges[barge].call_count):
        node = table.nodes[index]
        terminal = port.terminals[port.calls[index].terminal]
        wait = node.start - worked(port, terminal, arrival_after(port, table, node.previous, index))
        weight = wait + 0.3 * port.calls[index].handling
        total += weight
        if uniform(search.settings) * total < weight:
            chosen = index
    return chosen


@inline_kernel
def _neighbour(port: Port, table: Timetable, search: Search, index: int) -> int:
    """Another call at the same terminal, most often one that is handled while this one waits; or NONE."""
    node, call, settings = table.nodes[index], port.calls[index], search.settings
    terminal = port.terminals[call.terminal]
    ready = worked(port, terminal, arrival_after(port, table, node.previous, index))
    earliest = max(ready - int(0.5 * uniform(settings) * call.handling), 0)
    chosen, seen = NONE, 0
    for quay in range(terminal.first_quay, terminal.first_quay + terminal.quay_count):
        other = table.nodes[last_done_by(table, quay, earliest)].after
        while table.nodes[other].start <= node.finish:
            if other != index:
                seen += 1
                if below(settings, seen) == 0:
                    chosen = other
            other = table.nodes[other].after
    return chosen
