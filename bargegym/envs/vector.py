"""Native vector environments: a whole batch steps in compiled code, on threads."""

from collections.abc import Callable, Sequence
from typing import Any, ClassVar

import numpy as np
from gymnasium.error import ResetNeeded
from gymnasium.utils import seeding
from gymnasium.vector import AutoresetMode, VectorEnv
from gymnasium.vector.utils import batch_space
from numpy.typing import NDArray

from bargegym.envs.batch import Batch
from bargegym.envs.expressing import action_for
from bargegym.envs.ids import PORT_ID, ROTATION_ID, SLACK_ID
from bargegym.envs.setup import Setup
from bargegym.envs.stepping import SKIP
from bargegym.envs.threads import default_threads, run_in_parts
from bargegym.errors import InputError, one_of, whole_number
from bargegym.model.schedule import Schedule
from bargegym.simulation.plan import Plan
from bargegym.simulation.request import Request

MAX_ENVS = 4096
Array = NDArray[Any]


class BargeVectorEnv(VectorEnv):  # type: ignore[type-arg,unused-ignore]
    """Gives exactly the results of a `SyncVectorEnv` of single environments, for any number of threads."""

    env_id: ClassVar[str]
    lanes_per_thread: ClassVar[int] = 4

    def __init__(
        self,
        num_envs: int = 1,
        *,
        threads: int | None = None,
        autoreset_mode: AutoresetMode | str = AutoresetMode.NEXT_STEP,
        render_mode: str | None = None,
        **options: Any,
    ):
        if render_mode is not None:
            raise InputError('the native vector environment does not render; use vectorization_mode="sync"')
        self.num_envs = whole_number("num_envs", num_envs, 1, MAX_ENVS)
        if threads is None:
            threads = default_threads(self.num_envs, self.lanes_per_thread)
        self._threads = min(whole_number("threads", threads, 1, MAX_ENVS), self.num_envs)
        if not isinstance(autoreset_mode, AutoresetMode):
            modes = [mode.value for mode in AutoresetMode]
            autoreset_mode = AutoresetMode(one_of("autoreset_mode", autoreset_mode, modes))
        self.metadata = {"render_modes": [], "autoreset_mode": autoreset_mode}
        self._setup = Setup(self.env_id, **options)
        self._batch = Batch(self._setup, self.num_envs)
        self._rngs = [seeding.np_random()[0] for _ in range(self.num_envs)]
        self.layout = self._setup.layout
        self.single_observation_space = self.layout.observation_space()
        self.single_action_space = self.layout.action_space()
        self.observation_space = batch_space(self.single_observation_space, self.num_envs)
        self.action_space = batch_space(self.single_action_space, self.num_envs)

    def reset(
        self, *, seed: int | Sequence[int | None] | None = None, options: dict[str, Any] | None = None
    ) -> tuple[Array, dict[str, Any]]:
        """A single seed s gives the environments s, s + 1, ... `options["reset_mask"]` resets only some."""
        count = self.num_envs
        if isinstance(seed, int | np.integer):
            seed = range(seed, seed + count)
        seeds = [None] * count if seed is None else list(seed)
        options = dict(options or {})
        chosen = np.asarray(options.pop("reset_mask", np.ones(count, bool)))
        if len(seeds) != count or chosen.shape != (count,):
            raise InputError(f"seeds and reset_mask need an entry for each of the {count} environments")
        for index in np.flatnonzero(chosen).tolist():
            if seeds[index] is not None:
                self._rngs[index], _ = seeding.np_random(seeds[index])
            self._batch.start(index, self._setup.choose_instance(seeds[index], self._rngs[index], options))
        infos = {key: (values.T * chosen.astype(bool)).T for key, values in self._infos().items()}
        return self._batch.observations.copy(), infos

    def step(self, actions: Any) -> tuple[Array, Array, Array, Array, dict[str, Any]]:
        batch, lanes, mode = self._batch, self._batch.lanes, self.metadata["autoreset_mode"]
        ended = lanes["terminated"].nonzero()[0].tolist()
        if not lanes["port"].all() or (ended and mode is AutoresetMode.DISABLED):
            raise ResetNeeded("an environment has no episode under way; call reset()")
        checked = batch.checked(actions, (self.num_envs, *batch.action_shape))
        batch.actions[:] = checked.reshape(batch.actions.shape)
        for index in ended:
            lanes[index].command = SKIP
        run_in_parts(batch.step, self.num_envs, self._threads)
        for index in ended:
            self._start_anew(index)

        rewards, terminated = lanes["reward"].copy(), lanes["terminated"].astype(bool)
        final: dict[str, Any] = {}
        for index in terminated.nonzero()[0].tolist():
            info = dict(batch.schedule(index).kpis())
            if mode is AutoresetMode.SAME_STEP:
                rows = {key: values[index] for key, values in self._infos().items() if key[0] != "_"}
                info |= {key: row if row.ndim else row.item() for key, row in rows.items()}
                info = {"final_obs": batch.observations[index].copy(), "final_info": info}
                self._start_anew(index)
            final = self._add_info(final, info, index)
        return (
            batch.observations.copy(),
            rewards,
            terminated,
            np.zeros_like(terminated),
            self._infos() | final,
        )

    def schedule(self, index: int) -> Schedule:
        """What has happened so far in one environment."""
        return self._batch.schedule(index)

    def action_for(self, make_plan: Callable[[Request], Plan]) -> Array:
        """The actions that carry out the plans which a function makes for the open requests."""
        return np.array([action_for(self._batch, index, make_plan) for index in range(self.num_envs)])

    def _start_anew(self, index: int) -> None:
        self._batch.start(index, self._setup.choose_instance(None, self._rngs[index]))

    def _infos(self) -> dict[str, Any]:
        return {}


class BargePortVectorEnv(BargeVectorEnv):
    env_id = PORT_ID


class BargeSlackVectorEnv(BargeVectorEnv):
    env_id = SLACK_ID


class BargeRotationVectorEnv(BargeVectorEnv):
    env_id = ROTATION_ID
    lanes_per_thread = 12

    def action_masks(self) -> NDArray[np.bool_]:
        """For each environment, the slots whose calls are still to be picked."""
        return self._batch.masks.copy()

    def _infos(self) -> dict[str, Any]:
        return {
            "action_mask": self._batch.masks.astype(np.int8),
            "_action_mask": np.ones(self.num_envs, bool),
            "masked_choice": self._batch.lanes["fell_back"].astype(bool),
            "_masked_choice": np.ones(self.num_envs, bool),
        }
