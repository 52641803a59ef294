"""A trained model, or anything else with an SB3-style `predict`, as a policy."""

import inspect
from typing import Any

import gymnasium
import numpy as np
from numpy.typing import NDArray

from bargegym.envs.ids import ENV_IDS, ROTATION_ID
from bargegym.envs.layout import ObservationLayout
from bargegym.errors import InputError, one_of
from bargegym.evaluation.policy import Policy
from bargegym.model.instance import Instance
from bargegym.model.limits import MAX_CALLS_PER_BARGE
from bargegym.model.schedule import Schedule
from bargegym.simulation.simulation import checked_instance

RESCALED = (
    "the model's spaces have other bounds than the environment's, as behind a wrapper that rescales; "
    "pass an object whose predict does the same rescaling, and that has an env_id"
)


class ModelPolicy(Policy):
    """Plays the environment that the model's spaces belong to, or the one that its `env_id` names."""

    def __init__(self, model: Any):
        self.model = model
        self.env_id, self.max_calls = _environment_of(model)
        self._keywords = _keywords_taken(model)

    def run(self, instance: Instance) -> Schedule:
        checked_instance(instance)
        if self.max_calls is not None and instance.max_calls > self.max_calls:
            raise InputError(
                f"the model has {self.max_calls} call slots, but {instance.name!r} needs {instance.max_calls}"
            )
        env: Any = gymnasium.make(self.env_id, instance=instance, max_calls=self.max_calls).unwrapped
        observation, _ = env.reset(seed=0)
        state, starts, terminated = None, True, False
        while not terminated:
            masks = env.action_masks() if self.env_id == ROTATION_ID else None
            action, state = self.predict(observation, state, np.array([starts]), action_masks=masks)
            observation, _, terminated, _, _ = env.step(action)
            starts = False
        return env.schedule()

    def predict(
        self,
        observation: NDArray[Any],
        state: Any = None,
        episode_start: Any = None,
        deterministic: bool = True,
        action_masks: NDArray[Any] | None = None,
    ) -> tuple[Any, Any]:
        offered = {"state": state, "episode_start": episode_start, "deterministic": deterministic}
        if action_masks is not None:
            offered["action_masks"] = action_masks
        result = self.model.predict(observation, **{k: v for k, v in offered.items() if k in self._keywords})
        if not isinstance(result, tuple) or len(result) != 2:
            raise InputError(f"predict must return a pair, such as (action, None), not {result!r:.80}")
        return result


def _keywords_taken(model: Any) -> set[str]:
    """A hand-written `predict` need not take all of SB3's arguments. Masks go only where they are named."""
    parameters = inspect.signature(model.predict).parameters
    takes_any = any(parameter.kind is parameter.VAR_KEYWORD for parameter in parameters.values())
    return set(parameters) | ({"state", "episode_start", "deterministic"} if takes_any else set())


def _environment_of(model: Any) -> tuple[str, int | None]:
    if hasattr(model, "observation_space") and hasattr(model, "action_space"):
        layout = layout_of(model.observation_space, model.action_space)
        return layout.env_id, layout.max_calls
    if not hasattr(model, "env_id"):
        raise InputError('a model needs an observation_space and an action_space, or env_id = "BargePort-v0"')
    return one_of("env_id", str(model.env_id).removeprefix("bargegym:"), ENV_IDS), None


def layout_of(observation_space: Any, action_space: Any) -> ObservationLayout:
    """The environment that has these spaces."""
    for env_id in ENV_IDS:
        for slots in range(1, MAX_CALLS_PER_BARGE + 1):
            layout = ObservationLayout(env_id, slots)
            if observation_space.shape == (layout.size,) and action_space == layout.action_space():
                if np.any(observation_space.high != 1):
                    raise InputError(RESCALED)
                return layout
    raise InputError(
        f"no environment has observations of shape {observation_space.shape} and actions {action_space}"
    )
