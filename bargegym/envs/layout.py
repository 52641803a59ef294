"""Where each feature sits in the flat observation."""

import hashlib
from dataclasses import dataclass
from typing import Any

import numpy as np
from gymnasium import spaces

from bargegym.envs.ids import ENV_IDS
from bargegym.envs.specification import SPECIFICATIONS, Specification
from bargegym.errors import InputError, one_of


@dataclass(frozen=True)
class ObservationLayout:
    """The barge's features, then a row of features for each of `max_calls` slots.

    In `BargeSwap-v0`, the round's features stand in place of the barge's, and each slot holds an offer.

    Args:
        env_id: The environment's id.
        max_calls: The number of slots. The default, 0, takes the environment's own default.

    Raises:
        InputError: If there is no such environment.
    """

    env_id: str
    max_calls: int = 0

    def __post_init__(self) -> None:
        one_of("environment", self.env_id, ENV_IDS)
        object.__setattr__(self, "max_calls", self.max_calls or self._spec.slots)

    @property
    def barge_features(self) -> tuple[str, ...]:
        return tuple(feature.name for feature in self._spec.head)

    @property
    def call_features(self) -> tuple[str, ...]:
        return tuple(feature.name for feature in self._spec.row)

    @property
    def size(self) -> int:
        return len(self._spec.head) + self.max_calls * len(self._spec.row)

    def split(self, observation: Any) -> tuple[Any, Any]:
        """Views of an array or tensor: the barge's features, and the rows `(..., max_calls, features)`."""
        if observation.shape[-1] != self.size:
            raise InputError(f"expected observations of {self.size} numbers, not {observation.shape[-1]}")
        first = len(self._spec.head)
        rows = observation[..., first:].reshape(*observation.shape[:-1], self.max_calls, len(self._spec.row))
        return observation[..., :first], rows

    def by_name(self, observation: Any) -> tuple[dict[str, Any], dict[str, Any]]:
        """The same as two dictionaries; each call feature has a value for every slot."""
        barge, rows = self.split(observation)
        return (
            {name: barge[..., index] for index, name in enumerate(self.barge_features)},
            {name: rows[..., index] for index, name in enumerate(self.call_features)},
        )

    def fingerprint(self) -> str:
        """A digest of the features and their scales, whatever the number of slots."""
        features = [(each.name, float(each.scale), each.linear) for each in self._spec.head + self._spec.row]
        return hashlib.sha256(repr(features).encode()).hexdigest()[:16]

    def observation_space(self) -> spaces.Box:
        signed = np.array([feature.signed for feature in self._spec.head + self._spec.row * self.max_calls])
        return spaces.Box(np.where(signed, -1, 0).astype(np.float32), np.ones(self.size, np.float32))

    def action_space(self) -> spaces.Space[Any]:
        if self._spec.picks:
            return spaces.Discrete(self.max_calls)
        return spaces.Box(-1, 1, (len(self._spec.levers) * self.max_calls,), np.float32)

    @property
    def _spec(self) -> Specification:
        return SPECIFICATIONS[self.env_id]


def slot_option(layout: ObservationLayout) -> dict[str, int]:
    """The option that gives an environment this layout's number of slots."""
    return {"offers" if layout._spec.swaps else "max_calls": layout.max_calls}
