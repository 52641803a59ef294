"""Timers that the benchmarks share. They need only Gymnasium, so the peers' environment can use them too."""

import platform
import statistics
import time
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import gymnasium

Timer = Callable[[], float]  # does some work, and returns its seconds a step
UNIT = "CartPole-v1"


def stepping(env: Any, steps: int, size: float = 1) -> Timer:
    """Steps with random actions, drawn beforehand; resets are included. Those of a `Box` are within ±size."""
    env.action_space.seed(0)
    actions = [env.action_space.sample() for _ in range(1024)]
    if size != 1:
        actions = [size * action for action in actions]
    env.reset(seed=0)
    env.step(actions[0])
    batch = getattr(env, "num_envs", None)

    def timer() -> float:
        start = time.perf_counter()
        for step in range(steps):
            _, _, terminated, truncated, _ = env.step(actions[step % 1024])
            if batch is None and (terminated or truncated):
                env.reset()
        return (time.perf_counter() - start) / (steps * (batch or 1))

    return timer


def repeating(work: Callable[[], Any], times: int, steps: int = 1) -> Timer:
    """Any function that stands for a number of steps. It runs once first, to load its kernels."""
    work()

    def timer() -> float:
        start = time.perf_counter()
        for _ in range(times):
            work()
        return (time.perf_counter() - start) / (times * steps)

    return timer


def medians(timers: Mapping[str, Timer], rounds: int = 5) -> dict[str, float]:
    """The timers take turns, so that a machine's changing speed affects all alike."""
    samples = [{name: timer() for name, timer in timers.items()} for _ in range(rounds)]
    return {name: statistics.median(sample[name] for sample in samples) for name in timers}


def print_in_units(timers: Mapping[str, Timer]) -> dict[str, float]:
    seconds = medians({UNIT: stepping(gymnasium.make(UNIT), 40_000), **timers})
    for name, value in seconds.items():
        print(f"{name:<48}{1e6 * value:9.1f} µs {value / seconds[UNIT]:7.2f} units")
    return seconds


def machine() -> str:
    info = Path("/proc/cpuinfo")
    names = [line for line in info.read_text().splitlines() if "model name" in line] if info.exists() else []
    processor = f"{len(names)} ×{names[0].partition(':')[2]}" if names else platform.processor()
    return f"{processor}, {platform.system()} {platform.machine()}, Python {platform.python_version()}"
