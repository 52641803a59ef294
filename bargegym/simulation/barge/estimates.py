"""Quick estimates of the sailing and handling that a partial rotation still has to do."""

from bargegym.compiling.kernels import inline_kernel, kernel
from bargegym.simulation.barge.planner import LANDMARKS, Planner
from bargegym.simulation.port import NEVER, Port
from bargegym.simulation.terminal.profiles import window_at

WAIT_SAMPLES = 8
WAIT_SHARE = 4  # a planner dodges most waits: a quarter of the mean gave the best rotations on Setting 3


@kernel
def prepare_estimates(port: Port, planner: Planner) -> None:
    """Group the calls round a few landmarks far apart, and solve the tours between those.

    In the paper's layouts the groups are the regions, and the estimate is the true sailing time.
    """
    count = port.request.call_count
    for index in range(count):
        stop, slot = planner.stops[index], port.slots[index]
        stop.hop, stop.distance = port.legs[count, index], NEVER
        for other in range(count):
            if other != index:
                stop.hop = min(stop.hop, port.legs[other, index])
        stop.work = stop.hop + slot.handling + slot.slack
    _choose_landmarks(port, planner)

    landmarks = planner.settings.landmark_count
    for to_visit in range(1 << landmarks):
        for here in range(landmarks):
            origin = planner.landmarks[here].slot
            best = port.legs[origin, count] if to_visit == 0 else NEVER
            for there in range(landmarks):
                if to_visit >> there & 1:
                    target = planner.landmarks[there].slot
                    leg = 0 if there == here else port.legs[origin, target] - planner.stops[target].hop
                    best = min(best, leg + planner.detours[to_visit ^ (1 << there), there])
            planner.detours[to_visit, here] = best
    _weigh_waits(port, planner)


@inline_kernel
def landmarks_left(planner: Planner, still_open: int) -> int:
    """The row of `detours` for some open calls."""
    to_visit = 0
    for index in range(planner.settings.landmark_count):
        to_visit |= (still_open & planner.landmarks[index].members != 0) << index
    return to_visit


@inline_kernel
def _choose_landmarks(port: Port, planner: Planner) -> None:
    count, chosen, farthest = port.request.call_count, 0, 0
    while chosen < LANDMARKS and planner.stops[farthest].distance > 0:
        landmark = planner.landmarks[chosen]
        landmark.slot, landmark.members = farthest, 0
        for index in range(count):
            stop = planner.stops[index]
            same_region = port.slots[index].region == port.slots[landmark.slot].region
            distance = 0 if same_region else port.legs[landmark.slot, index]
            if distance < stop.distance:
                stop.landmark, stop.distance = chosen, distance
        for index in range(count):
            if planner.stops[index].distance > planner.stops[farthest].distance:
                farthest = index
        chosen += 1
    planner.settings.landmark_count = chosen
    for index in range(count):
        planner.landmarks[planner.stops[index].landmark].members |= 1 << index
    for index in range(count):
        planner.stops[index].neighbours = (
            planner.landmarks[planner.stops[index].landmark].members ^ 1 << index
        )


@inline_kernel
def _weigh_waits(port: Port, planner: Planner) -> None:
    """Credit a rotation that is done with the calls that are hard to get into."""
    count = port.request.call_count
    span = planner.detours[landmarks_left(planner, (1 << count) - 1), planner.stops[0].landmark]
    for index in range(count):
        span += planner.stops[index].work
    for index in range(count):
        lost = 0
        for sample in range(1, WAIT_SAMPLES + 1):
            arrival = port.request.time + span * sample // WAIT_SAMPLES
            window = window_at(port, index, arrival)
            lost += max(window.first - arrival, 0) + window.service - port.slots[index].handling
        planner.stops[index].burden = planner.stops[index].work + lost // (WAIT_SAMPLES * WAIT_SHARE)
