"""The network's forward pass."""

import numpy as np
from numpy.typing import NDArray

from bargegym.compiling.kernels import entry, inline_kernel, kernel
from bargegym.compiling.tables import Table, Tables, record

GROUP = 4  # units whose sums are worked out side by side, which a processor does in the time of one


class Network(Tables):
    """`first` has a row for each hidden unit, then for each output, then zeros to fill the last group.

    Its last column is the bias.
    """

    shape = Table(record("hidden", "outputs", "head_width", "row_width", "in_use", "slots", "picks"), 0)
    first = Table(np.float64, 2)
    second = Table(np.float64, 2)  # [output, hidden unit]
    from_barge = Table(np.float64)
    units = Table(np.float64)


@entry
def choose_actions(network: Network, observations: NDArray[np.float32], actions: NDArray[np.float64]) -> None:
    for index in range(len(observations)):
        _choose(network, observations[index], actions[index])


@kernel
def _choose(network: Network, observation: NDArray[np.float32], action: NDArray[np.float64]) -> None:
    shape, first, units = network.shape, network.first, network.units
    for unit in range(len(units)):
        total = first[unit, shape.head_width + shape.row_width]
        for feature in range(shape.head_width):
            total += first[unit, feature] * observation[feature]
        network.from_barge[unit] = total
    for position in range(len(action)):
        action[position] = 0
    best_score = -np.inf
    for slot in range(shape.slots):
        row = shape.head_width + slot * shape.row_width
        if observation[row + shape.in_use] == 0:
            continue
        for unit in range(0, len(units), GROUP):
            _add_row(network, observation, row, unit)
        for output in range(shape.outputs):
            value = units[shape.hidden + output]
            for unit in range(shape.hidden):
                value += network.second[output, unit] * max(units[unit], 0.0)
            if not shape.picks:
                # Rounded as the action space does, so that stepping gives the same episode.
                action[output * shape.slots + slot] = np.float32(min(max(value, -1.0), 1.0))
            elif value > best_score:
                action[0], best_score = slot, value


@inline_kernel
def _add_row(network: Network, observation: NDArray[np.float32], row: int, unit: int) -> None:
    first, head, units = network.first, network.from_barge, network.units
    a, b, c, d = head[unit], head[unit + 1], head[unit + 2], head[unit + 3]
    for feature in range(network.shape.row_width):
        value, column = observation[np.uint64(row + feature)], np.uint64(network.shape.head_width + feature)
        a += first[unit, column] * value
        b += first[unit + 1, column] * value
        c += first[unit + 2, column] * value
        d += first[unit + 3, column] * value
    units[unit], units[unit + 1], units[unit + 2], units[unit + 3] = a, b, c, d
