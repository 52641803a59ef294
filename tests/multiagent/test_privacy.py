"""Pairs of ports that differ in one thing, and who can tell them apart."""

import numpy as np
import pytest
from gymnasium.utils.env_checker import data_equivalence

import bargegym
from bargegym import Barge, Call, Instance, SeaVessel, Terminal

A, B, OPERATOR = "terminal_0", "terminal_1", "operator_0"


def views(
    *, earlier=(), sea_vessels=(), later=(), due=900, handling_at_b=30, action_of_a=0.0, terminal_a=None
):
    """What each agent sees at its first turn for a barge that arrives at minute 100, and the profiles."""
    barge = Barge(name="asking", arrival=100, due=due, calls=[Call("A", 40, 700), Call("B", handling_at_b)])
    instance = Instance(
        terminals=[terminal_a or Terminal("A"), Terminal("B")],
        sailing=[[0, 10, 10], [10, 0, 10], [10, 10, 0]],
        barges=[*earlier, barge, *later],
        sea_vessels=sea_vessels,
    )
    env = bargegym.aec_env(instance=instance)
    env.reset()
    for _ in range(2 * sum(len(each.calls) for each in earlier)):
        env.step(0)
    seen = {}
    for agent, action in ((A, action_of_a), (B, 0.0)):
        assert env.agent_selection == agent
        assert not env.observe(OPERATOR)["observation"].any()  # no profile has been issued yet
        seen[agent] = env.observe(agent)
        env.step(action)
    profiles = {call.terminal.name: call.profile.breakpoints(5000) for call in env.request.calls}
    return seen | {OPERATOR: env.observe(OPERATOR), "profiles": profiles}


def who_can_tell(first, second):
    return {name for name in first if not data_equivalence(first[name], second[name], exact=True)}


def visitor(terminal, handling, arrival=90, name="other"):
    return Barge(name=name, arrival=arrival, due=2000, calls=[Call(terminal, handling)])


@pytest.mark.parametrize(
    ("change", "noticed_by"),
    [
        pytest.param({"earlier": [visitor("B", 200)]}, {B}, id="a barge at B"),
        pytest.param({"sea_vessels": [SeaVessel("B", 105, 500)]}, {B}, id="a sea vessel at B"),
        pytest.param({"earlier": [visitor("A", 200)]}, {A}, id="a barge at A"),
        pytest.param({"handling_at_b": 90}, {B}, id="the call at B"),
        pytest.param({"action_of_a": 0.5}, set(), id="the slack that A chose"),
    ],
)
def test_a_terminal_sees_its_own_schedule_and_call_only(change, noticed_by):
    assert who_can_tell(views(), views(**change)) == noticed_by | {OPERATOR, "profiles"}


def test_the_barges_due_time_is_its_own_business():
    assert who_can_tell(views(), views(due=200)) == {OPERATOR}


def test_nobody_sees_a_later_barge():
    assert who_can_tell(views(), views(later=[visitor("A", 300, arrival=101)])) == set()


@pytest.mark.parametrize(
    ("other", "noticed_by"),
    [
        pytest.param({"earlier": [visitor("A", 50), visitor("A", 150, name="third")]}, {A}, id="two barges"),
        pytest.param({"sea_vessels": [SeaVessel("A", 100, 200)]}, {A}, id="a sea vessel"),
        pytest.param(
            {"earlier": [visitor("A", 60, arrival=0, name="gone"), visitor("A", 200)]}, set(), id="past work"
        ),
    ],
)
def test_the_operator_cannot_tell_schedules_with_the_same_profile_apart(other, noticed_by):
    # Each keeps A's quay taken from minute 100 to 300.
    assert who_can_tell(views(earlier=[visitor("A", 200)]), views(**other)) == noticed_by


def test_a_terminals_features_on_a_worked_example():
    seen = views(
        terminal_a=Terminal("A", open=["00:00-12:00"], slack=20, utilisation=0.5),
        earlier=[visitor("A", 100, arrival=70), visitor("A", 60, arrival=80, name="queuing")],
        sea_vessels=[SeaVessel("A", 500, 100)],
    )[A]
    # Handling runs from 80 to 180; the second barge is there since 90, planned from 180 to 240, promised 260.
    expected = {
        "asked": 1,
        "handling": 40 / 160,
        "has_closing": 1,
        "time_to_closing": 600 / 1800,
        "wait_now": 140 / 620,
        "quays": 1 / 4,
        "load": 0.5,
        "open_share": 0.5,
        "default_slack": 20 / 80,
        "is_open": 1,
        "barges_waiting": 1 / 4,
        "appointments": 1 / 11,
        "booked_work": 60 / 540,
        "mean_room": 20 / 140,
        "busy_6h": 140 / 360,
        "busy_12h": 100 / 260,
        "busy_24h": 0,
        "busy_48h": 0,
        "sea_share": 100 / 1440,
        "day_sin": np.sin(2 * np.pi * 100 / 1440),
    }
    by_name = dict(zip(bargegym.aec_env().terminal_features, seen.tolist(), strict=True))
    assert {name: by_name[name] for name in expected} == pytest.approx(expected)


def test_looking_changes_nothing(play):
    schedules = []
    for looks in (False, True):
        env = bargegym.aec_env(scenario="small", days=4)
        env.reset(seed=0)
        play(env, watch=lambda *_, env=env, looks=looks: looks and env.state())
        schedules.append(env.schedule().timings)
    assert np.array_equal(*schedules)
