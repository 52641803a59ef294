"""Where each feature sits in the flat observation."""

import hashlib
from dataclasses import dataclass
from typing import Any

import numpy as np
from gymnasium import spaces

from bargegym.envs.features import BARGE_FEATURES, CALL_FEATURES, PICK_FEATURES, Feature
from bargegym.envs.ids import ENV_IDS, PORT_ID, ROTATION_ID
from bargegym.errors import InputError, one_of


@dataclass(frozen=True)
class ObservationLayout:
    """The barge's features, then a row of features for each of `max_calls` slots."""

    env_id: str
    max_calls: int = 15

    def __post_init__(self) -> None:
        one_of("environment", self.env_id, ENV_IDS)

    @property
    def barge_features(self) -> tuple[str, ...]:
        return tuple(feature.name for feature in BARGE_FEATURES)

    @property
    def call_features(self) -> tuple[str, ...]:
        return tuple(feature.name for feature in self._row)

    @property
    def size(self) -> int:
        return len(BARGE_FEATURES) + self.max_calls * len(self._row)

    def split(self, observation: Any) -> tuple[Any, Any]:
        """Views of an array or tensor: the barge's features, and the rows `(..., max_calls, features)`."""
        if observation.shape[-1] != self.size:
            raise InputError(f"expected observations of {self.size} numbers, not {observation.shape[-1]}")
        first = len(BARGE_FEATURES)
        rows = observation[..., first:].reshape(*observation.shape[:-1], self.max_calls, len(self._row))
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
        features = [(each.name, float(each.scale), each.linear) for each in BARGE_FEATURES + self._row]
        return hashlib.sha256(repr(features).encode()).hexdigest()[:16]

    def observation_space(self) -> spaces.Box:
        signed = np.array([feature.signed for feature in BARGE_FEATURES + self._row * self.max_calls])
        return spaces.Box(np.where(signed, -1, 0).astype(np.float32), np.ones(self.size, np.float32))

    def action_space(self) -> spaces.Space[Any]:
        if self.env_id == ROTATION_ID:
            return spaces.Discrete(self.max_calls)
        return spaces.Box(-1, 1, ((2 if self.env_id == PORT_ID else 1) * self.max_calls,), np.float32)

    @property
    def _row(self) -> tuple[Feature, ...]:
        return CALL_FEATURES + PICK_FEATURES if self.env_id == ROTATION_ID else CALL_FEATURES
