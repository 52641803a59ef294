"""Plans the rest of a rotation among the other barges: a beam search in which delaying them has a price."""

import math

from bargegym.compiling.kernels import inline_kernel, kernel
from bargegym.compiling.tables import Record
from bargegym.model.traffic import NO_CLOSING
from bargegym.simulation.barge.planner import LANDMARKS
from bargegym.simulation.cost import cost_of, voyage_cost
from bargegym.simulation.port import NONE, Port
from bargegym.simulation.terminal.clock import end_time, worked
from bargegym_baselines.offline.kernels.gaps import drop_dominated, list_gaps
from bargegym_baselines.offline.kernels.legs import leg_into
from bargegym_baselines.offline.kernels.search import WIDTH, Search
from bargegym_baselines.offline.kernels.timetable import Timetable
from bargegym_baselines.offline.kernels.timing import arrival_after

WAIT_SAMPLES = 4


@kernel
def plan_rest(port: Port, table: Timetable, search: Search, removal: Record) -> tuple[int, float]:
    """Order a barge's unplanned calls into `search.rotation`. Returns their number and their likely cost."""
    count, watched = _open_slots(port, table, search, removal)
    first, end = 0, 1
    for _ in range(count):
        kept = 0
        for parent in range(first, end):
            for slot in range(count):
                if search.labels[parent].open >> slot & 1:
                    kept = _extend(port, table, search, removal.barge, parent, slot, watched, end, kept)
        first, end = end, end + kept
    label = search.labels[first]
    leave = label.time + port.sailing[label.place, port.rules.entrance]
    cost = voyage_cost(port, removal.barge, label.cost, leave)
    for position in range(count - 1, -1, -1):
        search.rotation[position] = search.slots[label.last].call
        label = search.labels[label.parent]
    return count, cost


@inline_kernel
def _open_slots(port: Port, table: Timetable, search: Search, removal: Record) -> tuple[int, int]:
    """List the gaps of each open call and make the first label. Counts the slots, and those to watch."""
    barge, root, settings = port.barges[removal.barge], search.labels[0], search.settings
    root.place, root.time, root.cost, root.burden_left = port.rules.entrance, barge.arrival, 0.0, 0
    if removal.previous != NONE:
        root.place, root.time = port.calls[removal.previous].terminal, table.nodes[removal.previous].end
    for landmark in range(LANDMARKS):
        search.members[landmark] = 0
    count, watched, hardest, longest_wait = 0, 0, NONE, settings.handling * WAIT_SAMPLES
    for index in range(barge.first_call, barge.first_call + barge.call_count):
        if table.nodes[index].quay != NONE:
            continue
        slot, call = search.slots[count], port.calls[index]
        terminal = port.terminals[call.terminal]
        arrival = arrival_after(port, table, removal.previous, index)
        horizon = max(removal.horizon, arrival)
        earliest, until = worked(port, terminal, arrival), worked(port, terminal, horizon)
        listed = list_gaps(port, table, count, index, earliest, until, settings.push)
        slot.call, slot.gap_count = index, drop_dominated(table, count, listed)
        wait = 0
        for sample in range(WAIT_SAMPLES):
            time = arrival + (horizon - arrival) * sample // WAIT_SAMPLES
            wait += _serve(port, table, search, count, time)[0] - time - call.handling
        slot.burden = search.stops[index].work + int(settings.wait_share * wait / WAIT_SAMPLES)
        root.burden_left += slot.burden
        search.members[search.stops[index].landmark] |= 1 << count
        if call.closing != NO_CLOSING:
            search.watched[watched] = count
            watched += 1
        elif wait > longest_wait:
            hardest, longest_wait = count, wait
        count += 1
    if hardest != NONE:
        search.watched[watched] = hardest
        watched += 1
    root.open = (1 << count) - 1
    return count, watched


@inline_kernel
def _serve(port: Port, table: Timetable, search: Search, slot: int, arrival: int) -> tuple[int, int]:
    """When a call ends, and the minutes of others that it pays for. Past its gaps, all counts as free."""
    call = port.calls[search.slots[slot].call]
    terminal = port.terminals[call.terminal]
    ready = worked(port, terminal, arrival)
    best_start, best_pushed, best_score = ready, 0, math.inf
    for position in range(search.slots[slot].gap_count):
        gap = table.gaps[slot, position]
        if gap.limit < ready:
            continue
        start = max(gap.first, ready)
        pushed = max(start - gap.last, 0)
        score = start + search.settings.price * pushed
        if score < best_score:
            best_start, best_pushed, best_score = start, pushed, score
        if pushed == 0:
            break
    return end_time(port, terminal, best_start + call.handling), best_pushed


@inline_kernel
def _extend(
    port: Port,
    table: Timetable,
    search: Search,
    barge: int,
    parent: int,
    slot: int,
    watched: int,
    first: int,
    kept: int,
) -> int:
    """Offer a label's child to the `kept` labels from `first` on, which are sorted. Returns their number."""
    label, labels, settings = search.labels[parent], search.labels, search.settings
    index = search.slots[slot].call
    call, due = port.calls[index], port.barges[barge].due
    still_open, burden_left = label.open ^ 1 << slot, label.burden_left - search.slots[slot].burden
    to_visit = 0
    for landmark in range(LANDMARKS):
        to_visit |= (still_open & search.members[landmark] != 0) << landmark
    to_go = burden_left + search.detours[barge, to_visit * LANDMARKS + search.stops[index].landmark]
    if still_open == 0:
        to_go = port.sailing[call.terminal, port.rules.entrance]
    worst = labels[first + kept - 1].key if kept == WIDTH else math.inf

    arrival = label.time + leg_into(port, label.place, index)
    leave = arrival + call.handling + to_go
    if label.cost + _cost_of_leaving(port, search, leave - due) >= worst:
        return kept
    time, pushed = _serve(port, table, search, slot, arrival)
    cost = label.cost + max(time - call.closing, 0) + settings.minute_cost * pushed
    leave, key = time + to_go, cost
    if key + _cost_of_leaving(port, search, leave - due) >= worst:
        return kept
    for position in range(watched):  # what the calls that can go wrong cost even if they go next
        other = search.watched[position]
        if still_open >> other & 1:
            ahead = port.calls[search.slots[other].call]
            leg = leg_into(port, call.terminal, search.slots[other].call)
            end, _ = _serve(port, table, search, other, time + leg)
            key += max(end - ahead.closing, 0)
            leave = max(leave, end + port.sailing[ahead.terminal, port.rules.entrance])
    key += _cost_of_leaving(port, search, leave - due)
    if key >= worst:
        return kept

    child = labels[len(labels) - 1]
    child.open, child.last, child.place, child.time = still_open, slot, call.terminal, time
    child.parent, child.burden_left, child.cost, child.key = parent, burden_left, cost, key
    return _admit(port, search, child, first, kept)


@inline_kernel
def _cost_of_leaving(port: Port, search: Search, lateness: int) -> float:
    return cost_of(port.rules.gamma, max(lateness, 0), 0) + search.settings.haste * lateness


@inline_kernel
def _admit(port: Port, search: Search, child: Record, first: int, kept: int) -> int:
    """A child takes the place of a worse label with the same calls to go from its region, or of the last."""
    labels, still_open, key = search.labels, child.open, child.key
    position, region = first, port.terminals[child.place].region
    while position < first + kept:
        if labels[position].open == still_open and port.terminals[labels[position].place].region == region:
            if labels[position].key <= key:
                return kept
            break
        position += 1
    if position == first + WIDTH:
        position -= 1
    elif position == first + kept:
        kept += 1
    while position > first and labels[position - 1].key > key:
        labels[position] = labels[position - 1]
        position -= 1
    labels[position] = child
    return kept
