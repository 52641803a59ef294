"""Figures 1 and 2 as §5 describes them, and Tables 1 to 3."""

import math

import pytest

from bargegym import Barge, Call, Instance, Plan, Simulation, Terminal
from tests.support.ports import one_terminal


def after_two_bookings(first_arrival, first_handling, slack, own_slack):
    """A 15-minute request at minute 0. B1 has booked, and so has B2, which comes at 55 for 10 minutes."""
    terminals = [Terminal("T", closed=[(30, 50)], slack=own_slack), Terminal("elsewhere")]
    barges = [
        Barge("B1", 0, 999, [Call("T", first_handling)]),
        Barge("B2", 0, 999, [Call("elsewhere", 55), Call("T", 10)]),
        Barge("b", 0, 999, [Call("T", 15)]),
    ]
    simulation = Simulation(Instance(terminals, [[0, first_arrival, 0], [0, 0, 0], [0, 0, 0]], barges))
    simulation.submit(Plan([0], [slack[0]]))
    simulation.submit(Plan([0, 1], [0, slack[1]]))
    return simulation


@pytest.fixture
def table_1():
    return after_two_bookings(5, 15, slack=(5, 10), own_slack=10)


def test_figure_1_service_takes_longer_where_it_meets_the_closure():
    profile = Simulation(one_terminal(Terminal("T", closed=[(30, 50)]), [(0, 15)])).request.calls[0].profile
    assert profile(range(70)).tolist() == [15] * 16 + [35] * 14 + list(range(35, 15, -1)) + [15] * 20
    assert profile.breakpoints(100) == [(0, 15, 0), (16, 35, 0), (31, 34, -1), (51, 15, 0)]
    assert not profile.waiting(range(70)).any()


def test_figure_2_waiting_jumps_after_minute_20_because_a_barge_is_not_preempted():
    profile = after_two_bookings(0, 10, slack=(0, 0), own_slack=0).request.calls[0].profile
    assert profile.start_intervals == [(10, 20), (65, math.inf)]
    assert profile.waiting([0, 10, 20, 21, 65]).tolist() == [10, 0, 0, 44, 0]
    assert profile([0, 10, 15, 16, 20, 21, 65]).tolist() == [25, 15, 15, 35, 35, 59, 15]


def test_table_1_appointments(table_1):
    table_1.submit(Plan([0]))
    promised = {
        visit.vessel: (visit.latest_arrival, visit.latest_departure)
        for visit in table_1.schedule().visits()
        if visit.terminal == "T"
    }
    assert (promised["B1"], promised["B2"]) == ((5, 25), (55, 75))


def test_table_2_start_intervals(table_1):
    assert table_1.request.calls[0].profile.start_intervals == [(20, 50), (65, math.inf)]


def test_table_3_service_time_profile(table_1):
    rows = [(0, 65, -1), (15, 50, -1), (20, 45, 0), (30, 45, -1), (50, 40, -1), (65, 25, 0)]
    expected = []
    for minute in range(100):
        time, service, slope = max(row for row in rows if row[0] <= minute)
        expected.append(service + slope * (minute - time))
    expected[50] = 25  # start intervals include their end, so the table's row is the limit from the right
    assert table_1.request.calls[0].profile(range(100)).tolist() == expected
