"""How the time of a step grows with the days and with the port. Run it on an idle machine."""

from typing import Any

import gymnasium
import numpy as np
from timing import Timer, medians, repeating

SIZES: dict[str, dict[str, Any]] = {
    "30 days": {},
    "300 days": {"days": 300},
    "ten times the terminals": {"terminals_per_region": 90},
}


def episodes(env_id: str, seeds: range, **options: Any) -> Timer:
    """Random offers, or small random actions: large ones overload the port, more so the longer it runs."""
    env = gymnasium.make(f"bargegym:{env_id}", **options)
    env.action_space.seed(0)
    actions = np.array([env.action_space.sample() for _ in range(1024)])
    actions = actions * 0.1 if actions.dtype.kind == "f" else actions

    def play() -> int:
        steps = 0
        for seed in seeds:
            env.reset(seed=seed)
            terminated = False
            while not terminated:
                terminated = env.step(actions[steps % 1024])[2]
                steps += 1
        return steps

    return repeating(play, 1, play())


if __name__ == "__main__":
    for env_id in ("BargePort-v0", "BargeSwap-v0"):
        timers = {
            name: episodes(env_id, range(1 if options else 10), **options) for name, options in SIZES.items()
        }
        seconds = medians(timers, 3)
        for name, each in seconds.items():
            print(f"{env_id:<14}{name:<25}a step takes ×{each / seconds['30 days']:.2f}", flush=True)
