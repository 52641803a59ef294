"""The kernels that tests/support/stress.py leaves out also give the same results as plain Python.

Coverage sees a kernel only when it runs that way, so a new kernel belongs here or there.
"""

import hashlib

import numpy as np

import bargegym
from bargegym_baselines import lower_bound
from tests.support.ports import delayed, random_instance
from tests.support.processes import run_python

POLICIES = (
    "offline:schedules=2,passes=1",
    "offline-lns:iterations=40",
    "learned",
    "learned-rotation",
    "learned-swaps:trials=1",
    "learned-replan",
)


def results():
    calm = random_instance(7, terminals=4, barges=8)
    upset = delayed(calm)
    yield lower_bound(calm)
    for policy in POLICIES:
        yield bargegym.make_policy(policy).run(upset).timings

    scenario = bargegym.make_scenario("small", days=1, delays="heavy")
    simulation = bargegym.Simulation(scenario.generate(0))
    for _ in range(6):
        simulation.submit(simulation.request.best_plan())
    future = simulation.redrawn(0, scenario)
    while request := future.request:
        future.submit(request.best_plan())
    yield future.schedule().timings

    terminals = bargegym.parallel_env(instance=calm)
    terminals.reset()
    while terminals.agents:
        observations, *_ = terminals.step({agent: np.zeros(1, np.float32) for agent in terminals.agents})
        yield np.round(list(observations.values()), 5)


def digests():
    return [hashlib.sha256(np.asarray(result).tobytes()).hexdigest()[:8] for result in results()]


def test_solvers_networks_look_ahead_and_terminals_agree_with_plain_python():
    output, _ = run_python("-W", "error::RuntimeWarning", __file__, NUMBA_DISABLE_JIT=1)
    assert output.split() == digests()


if __name__ == "__main__":
    print(*digests())
