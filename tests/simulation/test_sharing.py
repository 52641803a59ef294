"""A simulation that threads share, or that is copied."""

import copy
import pickle
from concurrent.futures import ThreadPoolExecutor

import pytest

from bargegym import Simulation, make_scenario
from tests.support.ports import play, random_instance


def finish(simulation):
    while request := simulation.request:
        simulation.submit(request.best_plan())
    return simulation.schedule().timings.tolist()


def test_best_plan_gives_each_thread_the_plan_that_it_gives_alone():
    simulation = Simulation(make_scenario("setting3", days=0.5).generate(0))

    def plan(minutes):
        return request.best_plan(slack=[minutes] * len(request.calls), width=1000)

    options = [0, 30, 60, 120, 240, 480]
    with ThreadPoolExecutor(3) as pool:
        while request := simulation.request:
            alone, default = list(map(plan, options)), request.best_plan()
            assert list(pool.map(plan, options)) == alone
            assert request.best_plan() == default
            simulation.submit(default)


@pytest.mark.parametrize("clone", [copy.copy, copy.deepcopy, lambda each: pickle.loads(pickle.dumps(each))])
def test_a_copy_runs_on_by_itself(clone):
    instance = random_instance(0)
    expected = play(instance, lambda request: request.best_plan()).timings.tolist()
    simulation = Simulation(instance)
    for _ in range(4):
        simulation.submit(simulation.request.best_plan())
    request, twin = simulation.request, clone(simulation)
    assert finish(twin) == expected
    simulation.submit(request.best_plan())  # its request is still open
    assert finish(simulation) == expected
