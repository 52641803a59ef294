"""The weights of a shared-slot network."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bargegym.envs.ids import PORT_ID, ROTATION_ID
from bargegym.envs.layout import ObservationLayout
from bargegym.envs.setup import Setup
from bargegym.errors import InputError
from bargegym.model.instance import Instance
from bargegym.simulation.port import Port
from bargegym_agents.network.kernels import Network, play_episode

Floats = NDArray[np.float64]
MATRICES = ("hidden", "output", "direct")
ACTION_OPTIONS = ("slack", "planner", "width")
# The planned call wins, and harmless detours come close enough for exploration to try them.
NEUTRAL_SCORES = {"is_planned_next": 0.15, "extra_cost_if_next": -2.0}


def network_shape(env_id: str) -> tuple[int, int]:
    """The inputs and outputs of one slot: the barge's and call's features, and its part of the action."""
    layout = ObservationLayout(env_id)
    return len(layout.barge_features) + len(layout.call_features), 2 if env_id == PORT_ID else 1


def in_use_column(layout: ObservationLayout) -> int:
    """The call feature that is 1 for each slot that an action applies to."""
    return layout.call_features.index("legal" if layout.env_id == ROTATION_ID else "present")


@dataclass(frozen=True, eq=False)
class Weights:
    """With x a slot's inputs and a final 1, its outputs are `direct @ x + output @ relu(hidden @ x)`.

    `options` are those of the environment that change what an action does. `origin` says what made them.
    """

    env_id: str
    hidden: Floats
    output: Floats
    direct: Floats
    options: dict[str, Any] = field(default_factory=dict)
    origin: dict[str, Any] = field(default_factory=dict)

    def __post_init__(self) -> None:
        (inputs, outputs), units = network_shape(self.env_id), len(self.hidden)
        shapes = {"hidden": (units, inputs + 1), "output": (outputs, units), "direct": (outputs, inputs + 1)}
        for name, shape in shapes.items():
            matrix = getattr(self, name)
            if matrix.shape != shape or not np.isfinite(matrix).all():
                raise InputError(f"{name} must hold {shape[0]} rows of {shape[1]} finite numbers")

    def compiled(self, slots: int) -> Network:
        first = np.concatenate([self.hidden, self.direct])
        network = Network(
            first=first.shape, second=self.output.shape, from_barge=len(first), units=len(first)
        )
        network.first[:], network.second[:] = first, self.output
        shape = network.shape
        shape.outputs, shape.hidden = self.output.shape
        shape.call_width, shape.slots = len(ObservationLayout(self.env_id).call_features), slots
        shape.picks = self.env_id == ROTATION_ID
        return network

    def play(self, setup: Setup, instance: Instance) -> tuple[Port, float, int]:
        """A whole episode in compiled code: the drained port, the summed reward and the steps."""
        layout = setup.layout
        port, episode = setup.new_tables(instance)
        reward, steps = play_episode(
            port,
            setup.new_planner(),
            episode,
            self.compiled(layout.max_calls),
            np.zeros(layout.size, np.float32),
            np.zeros(layout.max_calls, np.bool_),
            np.zeros(len(self.output) * layout.max_calls),
        )
        return port, reward, steps


def neutral_weights(env_id: str) -> Weights:
    """Weights that play as `profiles` does."""
    inputs, outputs = network_shape(env_id)
    direct = np.zeros((outputs, inputs + 1))
    if env_id == ROTATION_ID:
        layout = ObservationLayout(env_id)
        for name, weight in NEUTRAL_SCORES.items():
            direct[0, len(layout.barge_features) + layout.call_features.index(name)] = weight
    return Weights(env_id, np.zeros((0, inputs + 1)), np.zeros((outputs, 0)), direct)


def widened(weights: Weights, hidden_units: int, whitening: Floats, rng: np.random.Generator) -> Weights:
    """The same policy with at least this many hidden units: random ones, which have no say yet."""
    added = max(hidden_units - len(weights.hidden), 0)
    units = rng.standard_normal((added, len(whitening))) @ whitening / np.sqrt(len(whitening))
    output = np.pad(weights.output, ((0, 0), (0, added)))
    return replace(weights, hidden=np.concatenate([weights.hidden, units]), output=output)
