"""A trained network as a policy."""

import os
import warnings
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bargegym.envs.layout import ObservationLayout
from bargegym.envs.setup import Setup
from bargegym.envs.specification import SPECIFICATIONS
from bargegym.errors import InputError
from bargegym.evaluation.policy import Policy
from bargegym.model.instance import Instance
from bargegym.model.schedule import Schedule
from bargegym.scenarios.slack import checked_slack_rule
from bargegym_agents.network.files import save_weights
from bargegym_agents.network.kernels import choose_actions
from bargegym_agents.network.weights import Weights


class NetworkPolicy(Policy):
    """Made by `train` and `load_policy`. It needs no torch, and takes any number of call slots."""

    _is_simulated = True  # spares this class, and no subclass, the check of its schedules

    def __init__(self, weights: Weights):
        if not isinstance(weights, Weights):
            raise InputError("a NetworkPolicy comes from train(...) or load_policy(path)")
        self._weights = weights

    @property
    def env_id(self) -> str:
        return self._weights.env_id

    @property
    def env_options(self) -> dict[str, Any]:
        """The keywords of `gymnasium.make` that it was trained with and that change what an action does."""
        return dict(self._weights.options)

    @property
    def origin(self) -> dict[str, Any]:
        """The method, settings, steps and versions that made it."""
        return dict(self._weights.origin)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the weights as JSON."""
        save_weights(self._weights, path)

    def bind(self, env: Any) -> "NetworkPolicy":
        for setup in _setups_of(env):
            if setup.layout.env_id != self.env_id:
                raise InputError(f"these weights are for {self.env_id}, not for {setup.layout.env_id}")
            if (setup.slack, setup.planner, setup.width) != self._trained_options():
                warnings.warn(
                    "the environment's slack, planner or width is not that of training, so the policy will "
                    "act otherwise than in evaluate; make the environment with **policy.env_options",
                    stacklevel=3,
                )
        return super().bind(env)

    def run(self, instance: Instance) -> Schedule:
        setup = Setup(self.env_id, instance=instance, **self._weights.options)
        return self._weights.play(setup, instance)[0]

    def predict(
        self,
        observation: NDArray[Any],
        state: Any = None,
        episode_start: Any = None,
        deterministic: bool = True,
        action_masks: NDArray[Any] | None = None,
    ) -> tuple[Any, None]:
        """The action for one observation or a batch. It is always deterministic, and always legal."""
        observations = np.array(observation, np.float32, ndmin=2, order="C")
        slots = self._slots_of(observations)
        actions = np.zeros((len(observations), len(self._weights.output) * slots))
        choose_actions(self._weights.compiled(slots), observations, actions)
        picks = SPECIFICATIONS[self.env_id].picks
        chosen = actions[:, 0].astype(np.int64) if picks else actions.astype(np.float32)
        return (chosen[0] if np.ndim(observation) == 1 else chosen), None

    def _trained_options(self) -> tuple[Any, ...]:
        options = self._weights.options
        return checked_slack_rule(options.get("slack")), options.get("planner", "fast"), options.get("width")

    def _slots_of(self, observations: NDArray[Any]) -> int:
        layout = ObservationLayout(self.env_id)
        slots, rest = divmod(observations.shape[-1] - len(layout.barge_features), len(layout.call_features))
        if observations.ndim != 2 or slots < 1 or rest:
            raise InputError(
                f"these weights are for {self.env_id}, which has no {observations.shape} observations"
            )
        return slots


def _setups_of(env: Any) -> list[Setup]:
    if env is None:
        return []
    try:
        holder = env if hasattr(env, "get_attr") else env.unwrapped
        return list(holder.get_attr("_setup")) if hasattr(holder, "get_attr") else [holder._setup]
    except AttributeError:
        raise InputError(f"{env!s:.80} is not a bargegym environment") from None
