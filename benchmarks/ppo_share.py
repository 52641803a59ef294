"""The environment's share of the wall time of Stable-Baselines3's PPO, with its default settings."""

import time
from typing import Any

from stable_baselines3 import PPO
from stable_baselines3.common.env_util import make_vec_env
from stable_baselines3.common.vec_env import VecEnv, VecEnvWrapper

from bargegym_agents import BargeVecEnv, SharedSlotPolicy


class Timed(VecEnvWrapper):
    seconds = 0.0

    def reset(self) -> Any:
        return self.venv.reset()

    def step_wait(self) -> Any:
        start = time.perf_counter()
        result = self.venv.step_wait()
        self.seconds += time.perf_counter() - start
        return result


def measure(name: str, policy: Any, env: VecEnv, steps: int, **settings: Any) -> None:
    timed = Timed(env)
    model = PPO(policy, timed, seed=0, **settings)
    timed.reset()
    start = time.perf_counter()
    model.learn(steps)
    total = time.perf_counter() - start
    speed, share = model.num_timesteps / total, timed.seconds / total
    print(f"{name:<58}{speed:7.0f} steps/s, {share:.0%} in the environment")


if __name__ == "__main__":
    measure("MlpPolicy, one environment", "MlpPolicy", make_vec_env("bargegym:BargePort-v0"), 8192)
    measure("MlpPolicy, vector of 32", "MlpPolicy", BargeVecEnv("BargePort-v0", 32), 32768, n_steps=512)
    measure(
        "SharedSlotPolicy, vector of 32, 2 epochs in large batches",
        SharedSlotPolicy,
        BargeVecEnv("BargePort-v0", 32),
        65536,
        n_steps=512,
        batch_size=4096,
        n_epochs=2,
    )
