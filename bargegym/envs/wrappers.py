"""Wrappers for libraries that want an environment in another form."""

from typing import Any

import gymnasium
import numpy as np
from gymnasium import spaces

from bargegym.errors import InputError, text


class MaskInObservation(gymnasium.ObservationWrapper[Any, Any, Any], gymnasium.utils.RecordConstructorArgs):
    """Observes a dictionary of the observation and the legal actions, as RLlib and Tianshou want.

    Args:
        env: An environment with a `Discrete` action and masks, such as `BargeRotation-v0`.
        observation_key: The key of the observation. Tianshou wants "obs", and RLlib's example "observations".
        mask_key: The key of the mask, an int8 array with 1 for each legal action. Tianshou wants "mask".

    Raises:
        InputError: If the environment has no masks, or the two keys are the same.
    """

    def __init__(
        self,
        env: gymnasium.Env[Any, Any],
        observation_key: str = "observation",
        mask_key: str = "action_mask",
    ):
        gymnasium.utils.RecordConstructorArgs.__init__(
            self, observation_key=observation_key, mask_key=mask_key
        )
        super().__init__(env)
        if not isinstance(env.action_space, spaces.Discrete) or not env.has_wrapper_attr("action_masks"):
            raise InputError(f"{env.unwrapped} has no masks, because all of its actions are legal")
        if text("observation_key", observation_key) == text("mask_key", mask_key):
            raise InputError(f"observation_key and mask_key must differ, but both are {mask_key!r}")
        self._keys = observation_key, mask_key
        mask_space = spaces.Box(0, 1, (int(env.action_space.n),), np.int8)
        self.observation_space = spaces.Dict({observation_key: env.observation_space, mask_key: mask_space})

    def observation(self, observation: Any) -> dict[str, Any]:
        """Add the present mask to an observation.

        Args:
            observation: The wrapped environment's observation.

        Returns:
            A dictionary with it under `observation_key`, and the mask under `mask_key`.
        """
        observation_key, mask_key = self._keys
        mask = self.env.get_wrapper_attr("action_masks")()
        return {observation_key: observation, mask_key: mask.astype(np.int8)}
