"""The compiled step of all three environments, for one port or a batch."""

import math

import numpy as np
from numpy.typing import NDArray

from bargegym.compiling.kernels import entry, inline_kernel, kernel
from bargegym.compiling.tables import record, tables_at
from bargegym.envs.episode import PORT, ROTATION, SLACK_RANGE, URGENCY_RANGE, Episode
from bargegym.envs.observation import observe
from bargegym.simulation.barge.planner import Planner
from bargegym.simulation.barge.planning import plan_rotation
from bargegym.simulation.exchange import book_rotation, next_request
from bargegym.simulation.port import NONE, Port

SKIP, STEP, START, PLAY_NEUTRAL = range(4)
# One environment of a batch: the addresses of its tables, what to do, and what came of it.
LANE = np.dtype(
    (np.record, record("port", "episode", "command", "terminated", "fell_back", floats=("reward",)))
)


@entry
def step_lanes(
    lanes: NDArray[np.void],
    actions: NDArray[np.float64],
    observations: NDArray[np.float32],
    masks: NDArray[np.bool_],
    planner_address: int,
    first: int,
    end: int,
) -> None:
    planner = tables_at(planner_address, Planner)
    for index in range(first, end):
        lane = lanes[index]
        if lane.command == SKIP or lane.port == 0:
            continue
        port, episode = tables_at(lane.port, Port), tables_at(lane.episode, Episode)
        lane.reward = 0.0
        if lane.command == STEP:
            lane.reward = act(port, planner, episode, actions[index])
        else:
            open_next_barge(port, planner, episode)
        while lane.command == PLAY_NEUTRAL and port.request.barge != NONE:
            _book(port, planner, episode)
        observe(port, episode, observations[index], masks[index])
        lane.terminated, lane.fell_back = port.request.barge == NONE, episode.progress.fell_back


@kernel
def act(port: Port, planner: Planner, episode: Episode, action: NDArray[np.float64]) -> float:
    """Apply an action and run on to the next decision. Returns the reward. A drained port stays as it is."""
    if port.request.barge == NONE:
        return 0.0
    if episode.settings.kind != ROTATION:
        _steer(port, planner, episode, action)
    elif not _pick(port, planner, episode, int(action[0])):
        return 0.0
    return _book(port, planner, episode)


@kernel
def open_next_barge(port: Port, planner: Planner, episode: Episode) -> None:
    """Run on to the next request, and number its calls by the reference rotation."""
    episode.progress.picked = 0
    if next_request(port):
        plan_rotation(port, planner, 0)
        for slot in range(port.request.call_count):
            episode.reference[slot] = port.rotation[slot]
            episode.stops[port.rotation[slot]].slot = slot


@inline_kernel
def _steer(port: Port, planner: Planner, episode: Episode, action: NDArray[np.float64]) -> None:
    changed = False
    for position in range(port.request.call_count):
        slot = port.slots[episode.reference[position]]
        slack = max(slot.slack + math.floor(SLACK_RANGE * _clipped(action[position]) + 0.5), 0)
        if episode.settings.kind == PORT:
            slot.urgency = URGENCY_RANGE * _clipped(action[episode.settings.max_calls + position])
        changed |= slack != slot.slack or slot.urgency != 0
        slot.slack = slack
    if changed:
        plan_rotation(port, planner, 0)


@inline_kernel
def _pick(port: Port, planner: Planner, episode: Episode, slot: int) -> bool:
    """Make a slot the next call, and say whether the rotation is whole. The planner orders the rest."""
    picked, count = episode.progress.picked, port.request.call_count
    chosen, first_legal = NONE, picked
    for position in range(picked, count):
        open_slot = episode.stops[port.rotation[position]].slot
        if open_slot == slot:
            chosen = position
        if open_slot < episode.stops[port.rotation[first_legal]].slot:
            first_legal = position
    episode.progress.fell_back = chosen == NONE
    if chosen == NONE:
        chosen = first_legal
    if chosen != picked:
        port.rotation[picked], port.rotation[chosen] = port.rotation[chosen], port.rotation[picked]
        if picked + 2 < count:
            plan_rotation(port, planner, picked + 1)
    episode.progress.picked += 1
    return picked + 1 == count


@kernel
def _book(port: Port, planner: Planner, episode: Episode) -> float:
    """Charge the guaranteed cost now, and the difference for each barge that leaves before the next step."""
    barge, weight = port.request.barge, episode.settings.sojourn_weight
    book_rotation(port)
    voyage = port.voyages[barge]
    charge = voyage.guaranteed_cost + weight * (voyage.guaranteed_departure - port.barges[barge].arrival)
    charge -= episode.paired[barge].at_booking
    open_next_barge(port, planner, episode)
    while episode.progress.settled < port.state.departed:
        barge = port.departures[episode.progress.settled]
        voyage = port.voyages[barge]
        settlement = (
            voyage.cost - voyage.guaranteed_cost + weight * (voyage.departure - voyage.guaranteed_departure)
        )
        charge += settlement - episode.paired[barge].at_departure
        episode.progress.settled += 1
    return 0.0 - episode.settings.reward_scale * charge


@inline_kernel
def _clipped(value: float) -> float:
    return min(max(value, -1.0), 1.0)
