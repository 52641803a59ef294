"""The single environments."""

import copy
from typing import Any, ClassVar, Self

import gymnasium
import numpy as np
from gymnasium.error import ResetNeeded

from bargegym.envs.batch import Batch
from bargegym.envs.ids import PORT_ID, REPLAN_ID, ROTATION_ID, SLACK_ID, SWAP_ID
from bargegym.envs.infos import padded, unknown_kpis
from bargegym.envs.lane import Lane, Observation, PickingLane, SwappingLane
from bargegym.envs.rendering.viewer import RENDER_FPS, RENDER_MODES, Viewer
from bargegym.envs.setup import Setup, reset_seed
from bargegym.envs.stamp import stamp
from bargegym.errors import InputError, one_of
from bargegym.model.instance import Instance
from bargegym.scenarios.catalogue import ScenarioLike, make_scenario


class BargeEnv(Lane, gymnasium.Env[Observation, Any]):
    """What the environments share. An episode is one instance; docs/environments.md lists the options."""

    env_id: ClassVar[str]
    metadata: dict[str, Any] = {"render_modes": list(RENDER_MODES), "render_fps": RENDER_FPS}  # noqa: RUF012

    def __init__(self, render_mode: str | None = None, **options: Any):
        if render_mode is not None:
            one_of("render_mode", render_mode, RENDER_MODES)
        self.render_mode = render_mode
        self._setup = Setup(self.env_id, **options)
        super().__init__(Batch(self._setup, 1), 0)
        self._viewer = Viewer()
        self._padding: dict[str, Any] = {}
        self.layout = self._setup.layout
        self.observation_space: gymnasium.Space[Any] = self.layout.observation_space()
        self.action_space = self.layout.action_space()
        stamp(self._setup, self.observation_space, self.action_space)

    def reset(
        self, *, seed: int | None = None, options: dict[str, Any] | None = None
    ) -> tuple[Observation, dict[str, Any]]:
        """Start the instance of `seed`, a new one, or the one in `options={"instance": ...}`."""
        batch, seed = self._batch, reset_seed(seed)
        with batch.lock:
            instance = self._setup.choose_instance(seed, self.np_random, options)
            batch.reset([(0, instance)], given=bool(options))
            super().reset(seed=seed)
            self._padding = unknown_kpis(instance) if self._setup.pad_info else {}
            result = batch.observations[0].copy(), padded(self._info(fell_back=False), self._padding)
            batch.half_done = False
        if self.render_mode == "human":
            self.render()
        return result

    def step(self, action: Any) -> tuple[Observation, float, bool, bool, dict[str, Any]]:
        batch = self._batch
        with batch.lock:
            batch.refuse_half_done()
            port, *_, terminated, _, _ = batch.lanes.item(0)
            if terminated or not port:
                raise ResetNeeded("no episode is under way; call reset()")
            batch.actions[0] = self._checked(action)
            batch.half_done = True
            batch.step()
            *_, terminated, fell_back, reward = batch.lanes.item(0)
            info = self._info(fell_back == 1)
            info = padded({**info, **batch.kpis(0)} if terminated else info, self._padding)
            result = batch.observations[0].copy(), reward, terminated == 1, False, info
            batch.half_done = False
        if self.render_mode == "human":
            self.render()
        return result

    def redrawn(self, seed: int, scenario: ScenarioLike | None = None, *, minutes: int | None = None) -> Self:
        """A copy for fair look-ahead: it keeps all that is known now, and draws the rest anew.

        Args:
            seed: Decides the barges still to come, and the delays that are not yet known.
            scenario: What to draw them from. The default is the environment's own.
            minutes: Only barges that arrive within so many minutes are drawn. The default draws them until
                the scenario's last day.

        Returns:
            An environment at this same step, which runs on by itself.

        Raises:
            InputError: If an argument is wrong, or there is no scenario because the instance is fixed.
            ResetNeeded: Before the first reset.
        """
        source = self._setup.source if scenario is None else make_scenario(scenario)
        if isinstance(source, Instance):
            raise InputError("this environment plays a fixed instance; give redrawn a scenario to draw from")
        twin = copy.copy(self)
        twin._batch.redraw(0, source, seed, minutes)
        return twin

    def render(self) -> Any:
        """The port and the plan being made: a picture, a text, or None once it is on the screen."""
        if self.render_mode is None:
            gymnasium.logger.warn(
                'there is nothing to render; make the environment with render_mode="rgb_array"'
            )
            return None
        with self._batch.lock:
            return self._viewer.render(self._batch, self.render_mode, self.metadata["render_fps"])

    def close(self) -> None:
        with self._batch.lock:
            self._viewer.close()

    def __getstate__(self) -> dict[str, Any]:
        return self._batch.state_of(self, ("_np_random", "_viewer", "observation_space", "action_space"))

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


class BargeReplanEnv(BargeEnv):
    """At each request, on arrival or under way, choose slack, urgency and buffer for the open calls."""

    env_id = REPLAN_ID


class _PickingEnv(BargeEnv, PickingLane):
    """The action is a slot, under a mask."""

    def _checked(self, action: Any) -> Any:
        if type(action) in (int, np.int64) and 0 <= action < self.layout.max_calls:
            return action  # the general check would cost as much as the step
        return super()._checked(action)

    def _info(self, fell_back: bool) -> dict[str, Any]:
        return {"action_mask": self._batch.masks[0].astype(np.int8), "masked_choice": fell_back}


class BargeRotationEnv(_PickingEnv):
    """Build each barge's rotation, one call a step."""

    env_id = ROTATION_ID


class BargeSwapEnv(_PickingEnv, SwappingLane):
    """Choose which swap of appointments to try, one trial a step."""

    env_id = SWAP_ID
