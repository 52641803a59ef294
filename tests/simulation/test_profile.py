import numpy as np
import pytest

from bargegym import InputError, SeaVessel, Simulation, Terminal
from tests.support.brute_force import Minutes, hidden_quays, possible_starts
from tests.support.ports import one_terminal, random_instance, random_play


def first_profile(terminal, sea_vessels=(), arrival=0, handling=15):
    return Simulation(one_terminal(terminal, [(arrival, handling)], sea_vessels)).request.calls[0].profile


@pytest.mark.parametrize("reschedule", ["always", "booking", "arrival", "never"])
@pytest.mark.parametrize("seed", range(12))
def test_profiles_agree_with_a_brute_force_over_every_minute(seed, reschedule):
    instance = random_instance(seed, barges=14, sea_vessels=6, reschedule=reschedule, node_budget=4**seed)
    calendars = {terminal.name: Minutes(terminal) for terminal in instance.terminals}
    for simulation in random_play(instance, seed):
        request = simulation.request
        for call in request.calls:
            minutes, quays = calendars[call.terminal.name], hidden_quays(simulation, call.terminal.name)
            until = 30 + max(max([quay.free, *(ship.deadline for ship in quay.ships)]) for quay in quays)
            starts = sorted(possible_starts(minutes, quays, call.handling, request.time, until))
            arrivals = np.arange(request.time, until)
            ends = np.array([minutes.finish(start, call.handling) for start in starts])
            expected = ends[np.searchsorted(starts, arrivals)] + call.terminal.slack
            assert call.profile.departure(arrivals).tolist() == expected.tolist()


@pytest.mark.parametrize("seed", range(4))
def test_a_profile_is_waiting_plus_service_plus_slack_and_first_in_first_out(seed):
    for simulation in random_play(random_instance(seed), seed):
        for profile in (call.profile for call in simulation.request.calls):
            arrivals = np.arange(profile.time, profile.time + 600)
            wait = profile.waiting(arrivals)
            assert (profile(arrivals) == wait + profile.service(arrivals + wait) + profile.slack).all()
            assert (np.diff(profile.departure(arrivals)) >= 0).all()
            inside = sum((first <= arrivals) & (arrivals <= last) for first, last in profile.start_intervals)
            assert (inside == (wait == 0)).all()


@pytest.mark.parametrize("seed", range(4))
def test_breakpoints_redraw_the_profile(seed):
    for simulation in random_play(random_instance(seed), seed):
        profile = simulation.request.calls[0].profile
        arrivals = np.arange(profile.time, profile.time + 500)
        times, values, slopes = np.array(profile.breakpoints(int(arrivals[-1]))).T
        row = np.searchsorted(times, arrivals, side="right") - 1
        assert (values[row] + slopes[row] * (arrivals - times[row]) == profile(arrivals)).all()


def test_a_barge_starts_only_if_it_ends_before_the_sea_vessel_comes():
    profile = first_profile(Terminal("T"), [SeaVessel("T", 40, 60)])
    assert profile.start_intervals == [(0, 25), (100, np.inf)]


def test_a_barge_may_not_lie_overnight_at_a_quay_that_a_sea_vessel_needs():
    profile = first_profile(Terminal("T", closed=[(30, 90)]), [SeaVessel("T", 40, 20)])
    assert profile.departure([15, 16]).tolist() == [30, 105]


def test_a_second_quay_takes_the_barge_unless_the_sea_vessel_needs_both():
    assert first_profile(Terminal("T", 2), [SeaVessel("T", 0, 60)])(0) == 15
    assert first_profile(Terminal("T", 2), [SeaVessel("T", 0, 60, quays=2)])(0) == 75


def test_handling_may_span_several_nights():
    profile = first_profile(Terminal("T", open="06:00-18:00"), handling=1500)
    assert profile.departure(0) == 2 * 1440 + 360 + 60


def test_a_minute_gives_a_plain_number_and_an_array_keeps_its_shape():
    profile = first_profile(Terminal("T", slack=5))
    for read in (profile, profile.waiting, profile.service, profile.departure):
        assert type(read(3)) is type(read(3.0)) is type(read(np.uint8(3))) is int
        assert read(np.ones((2, 3), int)).shape == (2, 3)
        assert read([]).shape == (0,)


@pytest.mark.parametrize(
    ("arrival", "message"),
    [
        (99, "issued at minute 100"),
        (np.inf, "says nothing"),
        (100.5, "whole"),
        (np.nan, "whole"),
        ("1", "whole"),
    ],
)
def test_a_profile_refuses_times_that_it_cannot_answer_for(arrival, message):
    profile = first_profile(Terminal("T"), arrival=100)
    for read in (profile, profile.waiting, profile.service, profile.departure):
        with pytest.raises(InputError, match=message):
            read(arrival)


def test_breakpoints_refuse_a_horizon_that_would_fill_the_memory():
    with pytest.raises(InputError, match="until"):
        first_profile(Terminal("T")).breakpoints(10**12)
