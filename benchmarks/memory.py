"""The peak memory of a process that plays a large batch until every episode has ended. It needs Linux."""

import argparse
import resource

import gymnasium
import numpy as np


def peak_gigabytes() -> float:
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024 / 1e9


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("env_id", nargs="?", default="BargePort-v0")
    parser.add_argument("--envs", type=int, default=4096)
    arguments = parser.parse_args()
    envs = gymnasium.make_vec(f"bargegym:{arguments.env_id}", arguments.envs)
    envs.reset(seed=0)
    print(f"{arguments.envs} × {arguments.env_id}: {peak_gigabytes():.2f} GB after the reset", flush=True)
    envs.action_space.seed(0)
    has_ended = np.zeros(arguments.envs, bool)
    while not has_ended.all():
        actions = envs.action_space.sample()
        has_ended |= envs.step(0.2 * actions if actions.dtype.kind == "f" else actions)[2]
    print(f"{peak_gigabytes():.2f} GB at the peak")
