"""The cost of a step on Setting 3, in steps of CartPole. Run it on an idle machine."""

import argparse
import os
import subprocess
import sys
from pathlib import Path
from typing import Any

import gymnasium
from timing import Timer, machine, print_in_units, repeating, stepping

import bargegym

ENV_IDS = ("BargePort-v0", "BargeSlack-v0", "BargeRotation-v0")
WITHOUT_JIT = (
    "import gymnasium, timing; print(timing.stepping(gymnasium.make('bargegym:BargePort-v0'), 100)())"
)


def legal_picks(episodes: int) -> Timer:
    """Masked actions are cheap, so here every pick is legal, and seldom the planned one."""
    env: Any = gymnasium.make("BargeRotation-v0")

    def play() -> int:
        _, info = env.reset(seed=0)
        steps, terminated = 0, False
        while not terminated:
            legal = info["action_mask"].nonzero()[0]
            _, _, terminated, _, info = env.step(legal[steps % len(legal)])
            steps += 1
        return steps

    return repeating(play, episodes, play())


def whole_episodes(policy: str) -> Timer:
    made, instance = bargegym.make_policy(policy), bargegym.make_scenario().generate(0)
    return repeating(lambda: made.run(instance), 3, len(instance.barges))


def snapshots() -> dict[str, Timer]:
    env: Any = gymnasium.make("BargePort-v0").unwrapped
    env.reset(seed=0)
    for _ in range(450):
        env.step(env.action_space.sample())
    saved = env.snapshot()
    return {
        "snapshot in mid-episode": repeating(env.snapshot, 1000),
        "restore": repeating(lambda: env.restore(saved), 1000),
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--peers", metavar="PYTHON", help="the Python of an environment with peers.txt installed"
    )
    peers = parser.parse_args().peers
    print(machine())
    timers = {env_id: stepping(gymnasium.make(env_id), 6000) for env_id in ENV_IDS[:2]}
    timers["BargeRotation-v0, legal picks"] = legal_picks(3)
    for env_id, steps in zip(ENV_IDS, (900, 900, 7200), strict=True):  # a whole episode, so one reset each
        timers[f"{env_id}, vector of 32"] = stepping(gymnasium.make_vec(env_id, 32), steps)
    for policy in ("profiles", "profiles:planner=paper", "learned"):
        timers[f"whole episode of {policy}, a barge"] = whole_episodes(policy)
    seconds = print_in_units(timers | snapshots())

    plain = subprocess.check_output(
        [sys.executable, "-c", WITHOUT_JIT],
        cwd=Path(__file__).parent,
        env=os.environ | {"NUMBA_DISABLE_JIT": "1"},
    )
    print(
        f"BargePort-v0 with the JIT off takes {float(plain) / seconds['BargePort-v0']:.0f} times as long",
        flush=True,
    )
    if peers:
        subprocess.run([peers, Path(__file__).with_name("peers.py")], check=True)


if __name__ == "__main__":
    main()
