"""How time and memory grow with the days and with the port. Run it on an idle machine."""

import tracemalloc
from typing import Any

import gymnasium
import numpy as np
from timing import medians, repeating

SIZES: dict[str, dict[str, Any]] = {
    "30 days": {},
    "300 days": {"days": 300},
    "ten times the terminals": {"terminals_per_region": 90},
}
SEEDS = range(3)


def play(env: Any) -> int:
    """Whole episodes with small random actions: large ones overload the port, more so the longer it runs."""
    actions, steps = np.random.default_rng(0).uniform(-0.1, 0.1, (1024, 30)).astype(np.float32), 0
    for seed in SEEDS:
        env.reset(seed=seed)
        terminated = False
        while not terminated:
            terminated = env.step(actions[steps % 1024])[2]
            steps += 1
    return steps


def megabytes(options: dict[str, Any]) -> tuple[float, float]:
    """What one environment holds after an episode, and the peak on the way."""
    tracemalloc.start()
    env = gymnasium.make("bargegym:BargePort-v0", **options)
    env.reset(seed=0)
    while not env.step(np.zeros(30, np.float32))[2]:
        pass
    held, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return held / 1e6, peak / 1e6


if __name__ == "__main__":
    envs = {name: gymnasium.make("bargegym:BargePort-v0", **options) for name, options in SIZES.items()}
    steps = {name: play(env) for name, env in envs.items()}
    seconds = medians({name: repeating(lambda env=env: play(env), 1) for name, env in envs.items()}, 3)
    base = next(iter(SIZES))
    for name, options in SIZES.items():
        episode = seconds[name] / seconds[base]
        held, peak = megabytes(options)
        print(
            f"{name:<24} barges ×{steps[name] / steps[base]:.1f}, episode time ×{episode:.1f}, "
            f"step time ×{episode * steps[base] / steps[name]:.2f}, holds {held:.1f} MB, peak {peak:.1f} MB"
        )
