"""The optimal rotation: dynamic programming over sets of calls with (time, tardiness) labels.

Profiles are first-in-first-out, so a label that is no later and no tardier than another with the same calls
done and the same sailing times ahead dominates it. Labels are explored depth-first under a lower bound, and
are remembered in a table of fixed size: forgetting one costs time, never the optimum.
"""

from bargegym.compiling.kernels import inline_kernel, kernel
from bargegym.compiling.tables import Record
from bargegym.simulation.barge.planner import GOLDEN, MEMO_WAYS, Planner
from bargegym.simulation.cost import plan_cost, tardiness
from bargegym.simulation.port import Port
from bargegym.simulation.terminal.profiles import departure


@kernel
def prove_or_improve(
    port: Port, planner: Planner, fixed: int, best_cost: float, best_leave: int
) -> tuple[float, int]:
    """Replace the beam's rotation, which has this cost and departure, with the optimal one."""
    count, path = port.request.call_count, planner.path
    _find_shortest_detours(port, planner)
    planner.settings.stamp += 1
    path[fixed] = planner.labels[0]
    depth, index = fixed, 0
    while depth >= fixed:
        label = path[depth]
        while index < count and not label.open >> index & 1:
            index += 1
        if index == count:
            depth, index = depth - 1, label.last + 1
            continue
        child = path[depth + 1]
        child.open, child.last = label.open ^ (1 << index), index
        child.time = departure(port, index, label.time + port.legs[label.last, index])
        child.cost = label.cost + tardiness(child.time, port.slots[index].closing)
        index += 1
        if child.open != 0 and _is_dominated(port, planner, child):
            continue
        cost, leave = _bound(port, planner, child)
        if cost > best_cost or (cost == best_cost and leave >= best_leave):
            continue
        if child.open != 0:
            depth, index = depth + 1, 0
            continue
        best_cost, best_leave = cost, leave
        for position in range(fixed, count):
            port.rotation[position] = path[position + 1].last
    return best_cost, best_leave


@inline_kernel
def _find_shortest_detours(port: Port, planner: Planner) -> None:
    """Shortest paths beyond the hops, since a matrix need not obey the triangle inequality."""
    count, shortest = port.request.call_count, planner.shortest
    for origin in range(count):
        for target in range(count):
            shortest[origin, target] = max(port.legs[origin, target] - planner.stops[target].hop, 0)
        shortest[origin, count] = port.legs[origin, count]
    for via in range(count):
        for origin in range(count):
            for target in range(count + 1):
                by_way = shortest[origin, via] + shortest[via, target]
                shortest[origin, target] = min(shortest[origin, target], by_way)


@inline_kernel
def _bound(port: Port, planner: Planner, label: Record) -> tuple[float, int]:
    """No completion costs less or leaves sooner. For a whole rotation these are its true values."""
    count, shortest = port.request.call_count, planner.shortest
    cost, leave, work = label.cost, label.time, 0
    detour = port.legs[label.last, count] if label.open == 0 else 0
    for index in range(count):
        if label.open >> index & 1:
            there, back = shortest[label.last, index], shortest[index, count]
            done = departure(port, index, label.time + there + planner.stops[index].hop)
            cost += tardiness(done, port.slots[index].closing)
            leave = max(leave, done + back)
            work += planner.stops[index].work
            detour = max(detour, there + back)
    leave = max(leave, label.time + work + detour)
    return plan_cost(port, cost, leave), leave


@inline_kernel
def _is_dominated(port: Port, planner: Planner, label: Record) -> bool:
    """Whether a label seen before is at least as good. If not, this one is remembered."""
    region = port.slots[label.last].region
    state = (label.open ^ label.open >> 20) % (1 << 20) << 10 | region
    sets = min(len(planner.memo) // MEMO_WAYS, 4 << port.request.call_count)
    first = MEMO_WAYS * (state * GOLDEN >> 21 & sets - 1)
    spare = first + label.time % MEMO_WAYS
    for position in range(first, first + MEMO_WAYS):
        seen = planner.memo[position]
        if seen.stamp != planner.settings.stamp:
            spare = position
            break
        if seen.open == label.open and seen.region == region:
            if seen.time <= label.time and seen.cost <= label.cost:
                return True
            if label.time <= seen.time and label.cost <= seen.cost:
                spare = position
                break
    kept = planner.memo[spare]
    kept.stamp, kept.open, kept.region = planner.settings.stamp, label.open, region
    kept.time, kept.cost = label.time, label.cost
    return False
