"""Small cases worked out by hand. Every terminal has one quay and no slack, and every leg is 10 minutes."""

import contextlib

import numpy as np
import pytest

from bargegym import Barge, Call, Instance, Plan, SeaVessel, Simulation, Swapping, Terminal, check

COUNTS = ("rebookings", "missed_appointments", "broken_guarantees")


def play(barges, sea_vessels=(), buffer=0, **options):
    """Each barge makes its calls as listed. Returns the requests, the visits' times, and the counts."""
    terminals = [Terminal("T1"), Terminal("T2")]
    instance = Instance(terminals, 10 * (1 - np.eye(3, dtype=int)), barges, sea_vessels, **options)
    simulation, requests = Simulation(instance), []
    while request := simulation.request:
        requests.append((request.barge, request.reason, request.time, request.location, request.first))
        simulation.submit(Plan(range(len(request.calls)), buffer=[buffer] * len(request.calls)))
    schedule = simulation.schedule()
    assert check(schedule) == []
    counts = [schedule.kpis()[name] * len(barges) for name in COUNTS]
    return requests, [visit[4:] for visit in schedule.visits()], counts


SLOW_AND_WAITING = [
    Barge("slow", 0, 999, [Call("T1", 100, sailing_factor=3)]),
    Barge("next", 1, 999, [Call("T1", 50)]),
]


def test_another_barge_takes_the_room_of_a_missed_appointment():
    requests, times, counts = play(SLOW_AND_WAITING)
    assert requests[2:] == [("slow", "missed", 30, "T1", 0)]
    # The slow barge's appointment of 10-110 lapses in minute 11, and the next starts at once, not at 110.
    assert times == [(30, 61, 161, 30, 161), (11, 11, 61, 11, 160)]
    assert counts == [1, 1, 0]


@pytest.mark.parametrize(("buffer", "missed"), [(19, 1), (20, 0)])
def test_a_buffer_as_long_as_the_delay_saves_the_appointment(buffer, missed):
    _, times, counts = play(SLOW_AND_WAITING[:1], buffer=buffer)
    assert times == [(30, 30, 130, 30, 130)]
    assert counts == [missed, missed, 0]


def test_an_overrun_breaks_guarantees_and_makes_the_next_barge_late():
    barges = [
        Barge("long", 0, 999, [Call("T1", 30, actual_handling=80)]),
        Barge("next", 1, 999, [Call("T1", 20), Call("T2", 20)]),
    ]
    requests, times, counts = play(barges)
    # The next barge had T2 from 70 to 90, but it gets away from T1 only at 110.
    assert requests[2:] == [("next", "left_late", 110, "T1", None)]
    assert times == [(10, 10, 90, 10, 40), (11, 90, 110, 11, 60), (120, 120, 140, 120, 140)]
    assert counts == [1, 1, 2]


def test_a_barge_that_missed_a_call_makes_it_first_with_its_true_handling():
    calls = [Call("T2", 20), Call("T1", 30, sailing_factor=1.1, actual_handling=45)]
    instance = Instance(
        [Terminal("T1"), Terminal("T2")], 20 * (1 - np.eye(3, dtype=int)), [Barge("B", 0, 99, calls)]
    )
    simulation = Simulation(instance)
    simulation.submit(Plan([1, 0]))
    request, plan = simulation.request, Plan([0, 1], buffer=[5, 5])
    assert (request.time, request.first, request.calls[1].handling) == (22, 1, 45)
    assert request.best_plan().order == (1, 0)
    assert request.forecast(plan).appointments == (("T1", 22, 67), ("T2", 92, 112))
    simulation.submit(plan)
    assert [visit[4:] for visit in simulation.schedule().visits()] == [
        (22, 22, 67, 22, 67),
        (87, 87, 107, 92, 112),
    ]
    assert simulation.schedule().changes.tolist() == [(1, 0, 70, 90), (1, 1, 20, 50)]


@pytest.mark.parametrize(
    ("notice", "barge_times"), [(50, (10, 50, 200, 10, 450)), (720, (10, 10, 160, 10, 160))]
)
def test_a_barge_gets_the_quay_once_the_terminal_hears_that_a_sea_vessel_is_late(notice, barge_times):
    vessel = SeaVessel("T1", 100, 200, actual_arrival=400)
    _, times, counts = play([Barge("B", 0, 999, [Call("T1", 150)])], [vessel], sea_notice=notice)
    assert times == [barge_times, (400, 400, 600, None, None)]
    assert counts == [0, 0, 0]


def test_a_barge_does_not_start_if_a_sea_vessel_would_come_unannounced_before_its_end():
    vessel = SeaVessel("T1", 500, 200, actual_arrival=159, actual_handling=141)
    _, times, counts = play([Barge("B", 0, 999, [Call("T1", 150)])], [vessel], sea_notice=0)
    assert times == [(10, 300, 450, 10, 160), (159, 159, 300, None, None)]
    assert counts == [0, 0, 1]


def test_a_swap_behind_a_guarantee_that_has_run_out_books_nothing_in_the_past():
    """X waits at A, which promised to be done by minute 60, when a swap at minute 200 turns B and C round."""

    def from_minute_200(offers):
        if offers[0].time < 200:
            raise InterruptedError
        return 0

    sailing = [[0, 10, 10, 10], [10, 0, 300, 10], [10, 10, 0, 10], [10, 10, 10, 0]]
    barges = [
        Barge("long", 0, 999, [Call("A", 30, actual_handling=250)]),
        Barge("X", 1, 100, [Call("A", 20), Call("B", 20), Call("C", 20)]),
        Barge("new", 200, 999, [Call("B", 5)]),
    ]
    instance = Instance([Terminal(name) for name in "ABC"], sailing, barges)
    simulation = Simulation(instance, swapping=Swapping(from_minute_200, notice=60, trials=2))
    while request := simulation.request:
        with contextlib.suppress(InterruptedError):
            simulation.submit(Plan(range(len(request.calls))))
        if request.barge == "new":
            assert simulation._broker.outcome.kept
            assert [move[3] for move in simulation._broker.moves[:3].tolist()] == [11, 240, 210]
    assert check(simulation.schedule()) == []
