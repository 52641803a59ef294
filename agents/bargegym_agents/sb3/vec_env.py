"""The native vector environment, as the `VecEnv` that Stable-Baselines3 wants."""

from typing import Any

import gymnasium
import numpy as np
from gymnasium.vector import AutoresetMode
from stable_baselines3.common.vec_env import VecEnv
from stable_baselines3.common.vec_env.base_vec_env import VecEnvIndices, VecEnvObs, VecEnvStepReturn

from bargegym.envs.ids import checked_env_id
from bargegym.envs.vector import MAX_ENVS
from bargegym.errors import InputError, whole_number

_PER_ENVIRONMENT = ("action_masks", "action_for")  # methods that answer with a row for each environment


class BargeVecEnv(VecEnv):
    """Gives the results of a `DummyVecEnv` of monitored single environments, from one compiled call a step.

    Other keywords are those of `gymnasium.make_vec`, such as `scenario`, `paired_reward` or `threads`.
    """

    def __init__(self, env_id: str, n_envs: int = 1, *, seed: int | None = None, **options: Any):
        if "num_envs" in options:
            raise InputError("BargeVecEnv takes n_envs, as Stable-Baselines3 does, not num_envs")
        whole_number("n_envs", n_envs, 1, MAX_ENVS)
        self._envs: Any = gymnasium.make_vec(
            checked_env_id(env_id), n_envs, autoreset_mode=AutoresetMode.SAME_STEP, **options
        )
        super().__init__(n_envs, self._envs.single_observation_space, self._envs.single_action_space)
        self._returns, self._lengths = np.zeros(n_envs), np.zeros(n_envs, int)
        if seed is not None:
            self.seed(seed)

    def reset(self) -> VecEnvObs:
        for index, options in enumerate(self._options):
            only = np.arange(self.num_envs) == index
            observations, _ = self._envs.reset(seed=self._seeds, options=options | {"reset_mask": only})
        self._reset_seeds()
        self._reset_options()
        self._returns[:], self._lengths[:] = 0, 0
        return observations

    def step_async(self, actions: np.ndarray) -> None:
        self._actions = actions

    def step_wait(self) -> VecEnvStepReturn:
        observations, rewards, dones, _, batched = self._envs.step(self._actions)
        self._returns += rewards
        self._lengths += 1
        infos: list[dict[str, Any]] = [{} for _ in range(self.num_envs)]
        for info, fell_back in zip(infos, batched.get("masked_choice", ()), strict=False):
            info["masked_choice"] = bool(fell_back)
        for index in np.flatnonzero(dones).tolist():
            infos[index] = _unbatched(batched["final_info"], index) | {
                "terminal_observation": batched["final_obs"][index],
                "TimeLimit.truncated": False,
                "episode": {"r": float(self._returns[index]), "l": int(self._lengths[index])},
            }
            self._returns[index], self._lengths[index] = 0, 0
        return observations, rewards.astype(np.float32), dones, infos

    def close(self) -> None:
        self._envs.close()

    def get_attr(self, attr_name: str, indices: VecEnvIndices = None) -> list[Any]:
        name = f"single_{attr_name}" if attr_name.endswith("_space") else attr_name
        return [getattr(self._envs, name) for _ in self._get_indices(indices)]

    def set_attr(self, attr_name: str, value: Any, indices: VecEnvIndices = None) -> None:
        raise InputError(f"cannot set {attr_name!r}: a BargeVecEnv takes its options when it is made")

    def env_method(
        self, method_name: str, *method_args: Any, indices: VecEnvIndices = None, **method_kwargs: Any
    ) -> list[Any]:
        if method_name == "schedule":
            return [self._envs.schedule(index) for index in self._get_indices(indices)]
        if method_name not in _PER_ENVIRONMENT:
            raise AttributeError(f"a BargeVecEnv offers schedule, {', '.join(_PER_ENVIRONMENT)}")
        rows = getattr(self._envs, method_name)(*method_args, **method_kwargs)
        return [rows[index] for index in self._get_indices(indices)]

    def env_is_wrapped(self, wrapper_class: type[Any], indices: VecEnvIndices = None) -> list[bool]:
        """Only by `Monitor`, whose episode statistics it gives itself."""
        return [wrapper_class.__name__ == "Monitor" for _ in self._get_indices(indices)]


def _unbatched(info: dict[str, Any], index: int) -> dict[str, Any]:
    """One environment's part of a Gymnasium vector info, where `_key` says who has `key`."""
    return {
        key: _unbatched(value, index) if isinstance(value, dict) else value[index]
        for key, value in info.items()
        if f"_{key}" in info and info[f"_{key}"][index]
    }
