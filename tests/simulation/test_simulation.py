import copy
import pickle

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bargegym import InputError, Plan, Simulation, Terminal, check
from bargegym.model.limits import MAX_DURATION, MAX_TIME
from tests.support.ports import one_terminal, overloaded_instance, play, random_instance, random_plan


def finish(simulation, seed=0):
    rng = np.random.default_rng(seed)
    while request := simulation.request:
        simulation.submit(random_plan(request, rng))
    return simulation.schedule().timings.tolist()


def advance(simulation, barges, seed=0):
    rng = np.random.default_rng(seed)
    for _ in range(barges):
        simulation.submit(random_plan(simulation.request, rng))
    return simulation


def assert_forecasts_are_booked_and_kept(instance, slack):
    rng, forecasts = np.random.default_rng(0), []

    def make_plan(request):
        plan = random_plan(request, rng, slack)
        forecasts.append(request.forecast(plan))
        return plan

    schedule = play(instance, make_plan)
    visits = [visit for visit in schedule.visits() if visit.kind == "barge"]
    booked = [(visit.terminal, visit.latest_arrival, visit.latest_departure) for visit in visits]
    assert booked == [appointment for forecast in forecasts for appointment in forecast.appointments]
    assert all(v.arrival <= v.latest_arrival and v.end <= v.latest_departure for v in visits)
    assert (schedule.outcomes()["cost"] <= [forecast.cost for forecast in forecasts]).all()
    assert (schedule.outcomes()["departure"] <= [forecast.departure for forecast in forecasts]).all()
    assert check(schedule) == []


@settings(max_examples=60)
@given(
    seed=st.integers(0, 2**32),
    terminals=st.integers(1, 6),
    barges=st.integers(1, 25),
    span=st.sampled_from([0, 60, 600]),
    slack=st.lists(st.sampled_from([0, 1, 30, 5000]), min_size=1, max_size=3),
)
def test_any_plan_is_booked_as_forecast_and_kept(seed, terminals, barges, span, slack):
    instance = random_instance(seed, terminals=terminals, barges=barges, span=span)
    assert_forecasts_are_booked_and_kept(instance, slack)


def test_appointments_are_kept_in_an_overloaded_port():
    assert_forecasts_are_booked_and_kept(overloaded_instance(), [0, 50])


def test_the_largest_times_do_not_overflow():
    barges = [(MAX_TIME - 1000, MAX_DURATION)] * 3
    instance = one_terminal(Terminal("T", open="Mon 00:00-00:01"), barges, sailing=MAX_DURATION)
    rng = np.random.default_rng(0)
    timings = play(instance, lambda request: random_plan(request, rng, [MAX_DURATION])).timings
    assert (timings["end"] - timings["start"]).tolist() == [(MAX_DURATION - 1) * 7 * 1440 + 1] * 3


def test_barges_queue_at_one_quay_and_share_two():
    barges = [(0, 30), (5, 30), (10, 30)]
    starts = {
        quays: play(one_terminal(Terminal("T", quays), barges, sailing=20), lambda _: Plan([0])).timings[
            "start"
        ]
        for quays in (1, 2)
    }
    assert starts[1].tolist() == [20, 50, 80]
    assert starts[2].tolist() == [20, 25, 50]


def test_requests_come_in_order_of_arrival_and_then_stop():
    instance = random_instance(0)
    simulation, seen = Simulation(instance), []
    while request := simulation.request:
        seen.append((request.barge, request.time, request.due))
        simulation.submit(request.best_plan())
    assert seen == [(barge.name, barge.arrival, barge.due) for barge in instance.barges]
    with pytest.raises(InputError, match="every barge is planned"):
        simulation.submit(Plan([0]))


def test_a_schedule_in_mid_run_is_incomplete_and_does_not_change_later():
    simulation = advance(Simulation(random_instance(0)), 6)
    schedule = simulation.schedule()
    before = schedule.timings.tolist()
    with pytest.raises(InputError, match="not complete"):
        schedule.kpis()
    assert finish(simulation) != before
    assert schedule.timings.tolist() == before


@pytest.mark.parametrize("plan", [None, [0, 1], Plan(range(9))])
def test_a_plan_that_does_not_fit_is_refused_and_changes_nothing(plan):
    simulation = Simulation(random_instance(0))
    with pytest.raises(InputError, match=simulation.request.barge):
        simulation.submit(plan)
    assert finish(simulation) == finish(Simulation(random_instance(0)))


def test_a_simulation_says_how_to_get_an_instance():
    with pytest.raises(InputError, match="load_instance"):
        Simulation("port.json")


@pytest.mark.parametrize("clone", [copy.deepcopy, lambda original: pickle.loads(pickle.dumps(original))])
def test_a_copy_in_mid_run_continues_identically(clone):
    simulation = advance(Simulation(random_instance(1)), 5)
    twin = clone(simulation)
    assert finish(simulation) == finish(twin)


@pytest.mark.parametrize("seed", range(6))
def test_snapshots_restore_in_any_order_and_on_any_branch(seed):
    instance = random_instance(seed, barges=20)
    simulation, saved = Simulation(instance), []
    start = simulation.snapshot()
    for branch, barges in enumerate([0, 3, 12, 12, 19, 20]):
        simulation.restore(start)
        advance(simulation, barges, branch)
        untouched = advance(Simulation(instance), barges, branch)
        saved.append((simulation.snapshot(), untouched.schedule().timings.tolist(), finish(untouched)))
    for index in np.random.default_rng(seed).integers(len(saved), size=15):
        snapshot, so_far, in_the_end = saved[index]
        simulation.restore(snapshot)
        assert simulation.schedule().timings.tolist() == so_far
        if index % 2:
            assert finish(simulation) == in_the_end


def test_a_snapshot_moves_to_another_simulation_of_an_equal_instance():
    simulation, other = advance(Simulation(random_instance(2)), 7), Simulation(random_instance(2))
    other.restore(pickle.loads(pickle.dumps(simulation.snapshot())))
    assert finish(other) == finish(simulation)


def test_restore_refuses_a_snapshot_of_another_instance_or_no_snapshot():
    simulation = Simulation(random_instance(0))
    with pytest.raises(InputError, match="random-1"):
        simulation.restore(Simulation(random_instance(1)).snapshot())
    with pytest.raises(InputError, match="restore takes"):
        simulation.restore(simulation)
