"""The network's forward pass, and whole episodes played with it."""

import numpy as np
from numpy.typing import NDArray

from bargegym.compiling.kernels import entry, kernel
from bargegym.compiling.tables import Table, Tables, record
from bargegym.envs.episode import BARGE_WIDTH, CALL, Episode
from bargegym.envs.observation import observe
from bargegym.envs.stepping import act, open_next_barge
from bargegym.simulation.barge.planner import Planner
from bargegym.simulation.port import NONE, Port

PRESENT, LEGAL = CALL.present - BARGE_WIDTH, CALL.legal - BARGE_WIDTH  # columns of a slot's row


class Network(Tables):
    """`first` has a row for each hidden unit, then for each output; its last column is the bias."""

    shape = Table(record("hidden", "outputs", "call_width", "slots", "picks"), 0)
    first = Table(np.float64, 2)
    second = Table(np.float64, 2)  # [output, hidden unit]
    from_barge = Table(np.float64)
    units = Table(np.float64)


@entry
def choose_actions(network: Network, observations: NDArray[np.float32], actions: NDArray[np.float64]) -> None:
    for index in range(len(observations)):
        _choose(network, observations[index], actions[index])


@entry
def play_episode(
    port: Port,
    planner: Planner,
    episode: Episode,
    network: Network,
    observation: NDArray[np.float32],
    mask: NDArray[np.bool_],
    action: NDArray[np.float64],
) -> tuple[float, int]:
    """Play an empty port to its end. Returns the summed reward and the number of steps."""
    reward, steps = 0.0, 0
    open_next_barge(port, planner, episode)
    while port.request.barge != NONE:
        observe(port, episode, observation, mask)
        _choose(network, observation, action)
        reward += act(port, planner, episode, action)
        steps += 1
    return reward, steps


@kernel
def _choose(network: Network, observation: NDArray[np.float32], action: NDArray[np.float64]) -> None:
    shape, first, units = network.shape, network.first, network.units
    for unit in range(len(units)):
        total = first[unit, BARGE_WIDTH + shape.call_width]
        for feature in range(BARGE_WIDTH):
            total += first[unit, feature] * observation[feature]
        network.from_barge[unit] = total
    for position in range(len(action)):
        action[position] = 0
    best_score = -np.inf
    for slot in range(shape.slots):
        row = BARGE_WIDTH + slot * shape.call_width
        if observation[row + (LEGAL if shape.picks else PRESENT)] == 0:
            continue
        for unit in range(len(units)):
            total = network.from_barge[unit]
            for feature in range(shape.call_width):
                total += first[unit, BARGE_WIDTH + feature] * observation[row + feature]
            units[unit] = total
        for output in range(shape.outputs):
            value = units[shape.hidden + output]
            for unit in range(shape.hidden):
                value += network.second[output, unit] * max(units[unit], 0.0)
            if not shape.picks:
                # Rounded as the action space does, so that stepping gives the same episode.
                action[output * shape.slots + slot] = np.float32(min(max(value, -1.0), 1.0))
            elif value > best_score:
                action[0], best_score = slot, value
