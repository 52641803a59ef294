"""Two job-shop environments on Taillard's ta01, with legal actions.

It runs in an environment of its own, with benchmarks/peers.txt installed: `stepping.py --peers PYTHON`.
For each peer's name that it reads, it times that peer and prints the seconds a step.
"""

import importlib.resources
import sys
from collections.abc import Callable
from typing import Any

from job_shop_lib.benchmarking import load_benchmark_instance
from job_shop_lib.graphs import build_disjunctive_graph
from job_shop_lib.reinforcement_learning import SingleJobShopGraphEnv
from JSSEnv.envs import JssEnv
from timing import Timer, repeating


def episodes(env: Any, legal_actions: Callable[[], Any], count: int) -> Timer:
    def play() -> int:
        env.reset()
        steps, terminated = 0, False
        while not terminated:
            legal = legal_actions()
            terminated = env.step(legal[steps % len(legal)])[2]
            steps += 1
        return steps

    return repeating(play, count, play())


if __name__ == "__main__":
    jss = JssEnv({"instance_path": importlib.resources.files("JSSEnv") / "envs/instances/ta01"})
    graph = SingleJobShopGraphEnv(build_disjunctive_graph(load_benchmark_instance("ta01")), ["is_ready"])

    def ready() -> list[tuple[int, int]]:
        return [
            (operation.job_id, operation.machine_id) for operation in graph.dispatcher.available_operations()
        ]

    timers = {
        "JSSEnv": episodes(jss, lambda: jss.get_legal_actions().nonzero()[0], 20),
        "job_shop_lib": episodes(graph, ready, 2),
    }
    for name in sys.stdin:
        print(timers[name.strip()](), flush=True)
