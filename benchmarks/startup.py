"""The time to the first step on a cold and a warm cache, and to `--help`. Run it on an idle machine."""

import os
import subprocess
import sys
import tempfile
import time

FIRST_STEP = [
    "-c",
    "import gymnasium; env = gymnasium.make('bargegym:BargePort-v0'); env.reset(); "
    "env.step(env.action_space.sample())",
]
EVALUATE = ["-m", "bargegym", "evaluate"]


def seconds(arguments: list[str], cache: str, processes: int = 1) -> float:
    start = time.perf_counter()
    environment, silent = os.environ | {"BARGEGYM_CACHE_DIR": cache}, subprocess.DEVNULL
    running = [
        subprocess.Popen([sys.executable, *arguments], env=environment, stdout=silent, stderr=silent)
        for _ in range(processes)
    ]
    for process in running:
        if process.wait():
            raise SystemExit(f"failed: {process.args}")
    return time.perf_counter() - start


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as cache:
        print(f"first step, cold cache           {seconds(FIRST_STEP, cache):5.1f} s")
        print(f"first step, warm cache           {seconds(FIRST_STEP, cache):5.1f} s")
        print(f"bargegym --help                  {seconds(['-m', 'bargegym', '--help'], cache):5.2f} s")
    with tempfile.TemporaryDirectory() as cache:
        print(f"four workers on a cold cache     {seconds(FIRST_STEP, cache, 4):5.1f} s")
    with tempfile.TemporaryDirectory() as cache:
        print(f"bargegym evaluate, cold cache    {seconds(EVALUATE, cache):5.1f} s")
        print(f"bargegym evaluate, warm cache    {seconds(EVALUATE, cache):5.1f} s")
