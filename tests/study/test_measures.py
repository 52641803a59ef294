import numpy as np
import pytest

from bargegym import Barge, Call, Instance, Schedule, Simulation, Terminal, Visit, make_policy, make_scenario
from bargegym_baselines.study.measures import announced_waits, by_length, nights
from bargegym_baselines.study.replication import run_announcing

DAY, CLOSES, OPENS = 1440, 1080, 1800


def one_call(arrival, start, end, hours=("06:00-18:00",)):
    """Two whole nights are measured; the half nights at either end are not."""
    barge = Barge("B", arrival - 20, 9000, [Call("T", 60)])
    instance = Instance([Terminal("T", open=hours)], [[0, 20], [20, 0]], [barge], measure=(0, 3 * DAY))
    return Schedule.from_visits(instance, [Visit("barge", "B", "T", 0, arrival, start, end)])


@pytest.mark.parametrize(
    ("times", "stay", "arrival", "start_at_opening"),
    [
        ((CLOSES - 60, CLOSES - 60, CLOSES), 0, 0, 0),  # done just in time
        ((CLOSES - 30, CLOSES - 30, OPENS + 30), 0.5, 0, 0),  # interrupted
        ((CLOSES - 30, OPENS, OPENS + 60), 0.5, 0, 0.5),  # queues all night
        ((CLOSES, OPENS, OPENS + 60), 0, 0.5, 0.5),
        ((OPENS, OPENS, OPENS + 60), 0, 0, 0.5),
        ((CLOSES - 30, OPENS + DAY + 5, OPENS + DAY + 65), 1, 0, 0),  # queues for two nights
        ((100, 360, 420), 0, 0, 0),
    ],
)
def test_nights_are_told_apart(times, stay, arrival, start_at_opening):
    assert nights(one_call(*times)) == {
        "nights.stay": stay,
        "nights.arrival": arrival,
        "nights.start_at_opening": start_at_opening,
    }


def test_a_port_that_never_closes_has_no_nights():
    assert nights(one_call(100, 100, 160, hours=None)) == {}


def test_a_sojourn_splits_into_sailing_service_and_waiting():
    found = by_length(one_call(CLOSES - 40, CLOSES - 30, OPENS + 30))
    assert {name.partition(".")[2]: values[0] for name, values in found.items()} == {
        "barges": 1,
        "sojourn": 830,
        "sailing": 40,
        "service": 780,
        "waiting": 10,
    }


@pytest.fixture(scope="module")
def announcing():
    instance = make_scenario("setting3", days=4).generate(1000)
    return run_announcing(instance, "paper", "option2")


def test_noting_announced_waits_changes_no_schedule(announcing):
    schedule, _ = announcing
    plain = make_policy("profiles:planner=paper,slack=option2").run(schedule.instance)
    assert np.array_equal(schedule.timings, plain.timings)


def test_announced_waits_are_those_in_the_requests(announcing):
    schedule, announced = announcing
    simulation, waits, rotations = Simulation(schedule.instance), [], []
    while request := simulation.request:
        own = [call.profile(request.time) - call.handling - call.profile.slack for call in request.calls]
        plan = request.best_plan(planner="paper")
        waits += own
        rotations.append([own[index] for index in plan.order])
        simulation.submit(plan)
    assert announced.tolist() == waits
    assert max(waits) > 600

    counted = schedule.instance.counted
    rotations = [rotation for rotation, counts in zip(rotations, counted, strict=True) if counts]
    sums = np.zeros((15, 15), int)
    for rotation in rotations:
        sums[len(rotation) - 1, : len(rotation)] += rotation
    lengths = np.eye(16)[[len(rotation) for rotation in rotations]]
    sojourns = schedule.outcomes()["sojourn"][counted]

    def unexplained(columns):
        return ((sojourns - columns @ np.linalg.lstsq(columns, sojourns)[0]) ** 2).sum()

    with_longest = np.column_stack([lengths, [max(rotation) for rotation in rotations]])
    found = announced_waits(schedule, announced)
    assert found["announced.by_position"] == sums.tolist()
    assert found["announced.last"] == pytest.approx(np.mean([rotation[-1] for rotation in rotations]))
    assert found["announced.explained"] == pytest.approx(1 - unexplained(with_longest) / unexplained(lengths))
