"""The three environments."""

from collections.abc import Callable
from typing import Any, ClassVar, NamedTuple

import gymnasium
import numpy as np
from gymnasium.error import ResetNeeded
from numpy.typing import NDArray

from bargegym.envs.batch import Batch
from bargegym.envs.expressing import action_for
from bargegym.envs.ids import PORT_ID, ROTATION_ID, SLACK_ID
from bargegym.envs.rendering.viewer import RENDER_FPS, RENDER_MODES, Viewer
from bargegym.envs.setup import Setup
from bargegym.errors import one_of
from bargegym.model.instance import Instance
from bargegym.model.schedule import Schedule
from bargegym.simulation.plan import Plan
from bargegym.simulation.request import Request
from bargegym.simulation.snapshot import Snapshot

Observation = NDArray[np.float32]


class EnvSnapshot(NamedTuple):
    """An environment in mid-episode."""

    port: Snapshot
    tables: tuple[NDArray[Any], ...]


class BargeEnv(gymnasium.Env[Observation, Any]):
    """What the environments share. An episode is one instance; docs/environments.md lists the options."""

    env_id: ClassVar[str]
    metadata: dict[str, Any] = {"render_modes": list(RENDER_MODES), "render_fps": RENDER_FPS}  # noqa: RUF012

    def __init__(self, render_mode: str | None = None, **options: Any):
        if render_mode is not None:
            one_of("render_mode", render_mode, RENDER_MODES)
        self.render_mode = render_mode
        self._setup = Setup(self.env_id, **options)
        self._batch = Batch(self._setup, 1)
        self._viewer = Viewer()
        self._under_way = False
        self.layout = self._setup.layout
        self.observation_space: gymnasium.Space[Any] = self.layout.observation_space()
        self.action_space = self.layout.action_space()

    def reset(
        self, *, seed: int | None = None, options: dict[str, Any] | None = None
    ) -> tuple[Observation, dict[str, Any]]:
        """Start the instance of `seed`, a new one, or the one in `options={"instance": ...}`."""
        super().reset(seed=seed)
        self._batch.start(0, self._setup.choose_instance(seed, self.np_random, options))
        self._under_way = True
        if self.render_mode == "human":
            self.render()
        return self._batch.observations[0].copy(), self._info(fell_back=False)

    def step(self, action: Any) -> tuple[Observation, float, bool, bool, dict[str, Any]]:
        if not self._under_way:
            raise ResetNeeded("no episode is under way; call reset()")
        batch = self._batch
        batch.actions[0] = self._checked(action)
        batch.step(0, 1)
        *_, terminated, fell_back, reward = batch.lanes.item(0)
        info = self._info(fell_back == 1)
        if terminated:
            self._under_way = False
            info.update(self.schedule().kpis())
        if self.render_mode == "human":
            self.render()
        return batch.observations[0].copy(), reward, terminated == 1, False, info

    def render(self) -> Any:
        """The port and the plan being made: a picture, a text, or None once it is on the screen."""
        if self.render_mode is None:
            gymnasium.logger.warn(
                'there is nothing to render; make the environment with render_mode="rgb_array"'
            )
            return None
        return self._viewer.render(self._batch, self.render_mode, self.metadata["render_fps"])

    def close(self) -> None:
        self._viewer.close()

    @property
    def instance(self) -> Instance:
        """The instance being played. It holds the future, so a fair policy does not read it."""
        return self._batch.running(0)[0]

    @property
    def request(self) -> Request | None:
        """The open request with its raw profiles, its calls in slot order. None after the last step."""
        return self._batch.request(0)

    def schedule(self) -> Schedule:
        """What has happened so far."""
        return self._batch.schedule(0)

    def action_for(self, make_plan: Callable[[Request], Plan]) -> Any:
        """The action that carries out the plan which a function makes for the open request."""
        return action_for(self._batch, 0, make_plan)

    def snapshot(self) -> EnvSnapshot:
        """The present state, for look-ahead and tree search."""
        instance, port, _ = self._batch.running(0)
        return EnvSnapshot(Snapshot(instance, port), tuple(table.copy() for table in self._step_state()))

    def restore(self, snapshot: EnvSnapshot) -> Observation:
        """Go back, or forward, to a snapshot of this environment on the same instance."""
        instance, port, _ = self._batch.running(0)
        snapshot.port._write_to(instance, port)
        for table, saved in zip(self._step_state(), snapshot.tables, strict=True):
            table[:] = saved
        self._under_way = bool(port.request.call_count)
        return self._batch.observations[0].copy()

    def _step_state(self) -> tuple[NDArray[Any], ...]:
        _, _, episode = self._batch.running(0)
        return episode.buffer[episode.offsets["progress"] :], self._batch.observations, self._batch.masks

    def _checked(self, action: Any) -> Any:
        return self._batch.checked(action, self._batch.action_shape)

    def _info(self, fell_back: bool) -> dict[str, Any]:
        return {}


class BargePortEnv(BargeEnv):
    """At each barge's arrival, choose slack and urgency for its calls; its planner finds the rotation."""

    env_id = PORT_ID


class BargeSlackEnv(BargeEnv):
    """At each barge's arrival, choose the slack of its calls."""

    env_id = SLACK_ID


class BargeRotationEnv(BargeEnv):
    """Build each barge's rotation, one call a step."""

    env_id = ROTATION_ID

    def action_masks(self) -> NDArray[np.bool_]:
        """The slots whose calls are still to be picked."""
        return self._batch.masks[0].copy()

    def _checked(self, action: Any) -> Any:
        if type(action) in (int, np.int64) and 0 <= action < self.layout.max_calls:
            return action  # the general check would cost as much as the step
        return super()._checked(action)

    def _info(self, fell_back: bool) -> dict[str, Any]:
        return {"action_mask": self._batch.masks[0].astype(np.int8), "masked_choice": fell_back}
