import itertools

import numpy as np
import pytest

from bargegym import Barge, Call, Instance, Terminal, make_policy
from tests.support.episodes import (
    PORT_ID,
    REQUEST_IDS,
    ROTATION_ID,
    SLACK_ID,
    episode,
    make,
    neutral_action,
    random_actions,
)


def started(env_id):
    """One barge in an empty port. Its calls are listed C, A, B, D and best made in the order A, B, C, D."""
    terminals = [Terminal(name, slack=30) for name in "ABCD"]
    sailing = [
        [(10 if target == (origin + 1) % 5 else 25) * (origin != target) for target in range(5)]
        for origin in range(5)
    ]
    env = make(
        env_id, instance=Instance(terminals, sailing, [Barge("B", 0, 0, [Call(t, 20) for t in "CABD"])])
    )
    env.reset()
    return env


def order_made(env):
    return "".join(visit.terminal for visit in env.schedule().visits())


@pytest.mark.parametrize("env_id", REQUEST_IDS)
def test_the_neutral_action_plans_with_the_chosen_planner(env_id):
    env = make(env_id, scenario="setting3", days=3, planner="paper")
    episode(env, neutral_action)
    assert (env.schedule().timings == make_policy("profiles:planner=paper").run(env.instance).timings).all()


@pytest.mark.parametrize("env_id", REQUEST_IDS)
def test_slots_are_in_the_order_of_the_reference_rotation(env_id):
    assert [call.terminal.name for call in started(env_id).request.calls] == list("ABCD")


@pytest.mark.parametrize("env_id", [PORT_ID, SLACK_ID])
def test_slack_moves_by_up_to_four_hours_and_never_below_zero(env_id):
    env = started(env_id)
    action = np.zeros(env.action_space.shape)
    action[:4] = [0.5, -1 / 24, -1, 7]
    env.step(action)
    slack = {v.terminal: v.latest_departure - v.latest_arrival - 20 for v in env.schedule().visits()}
    assert slack == {"A": 150, "B": 20, "C": 0, "D": 270}


@pytest.mark.parametrize(("slot", "urgency", "place"), [(3, 1, 0), (0, -1, 3)])
def test_urgency_pulls_a_call_forward_or_pushes_it_back(slot, urgency, place):
    env = started(PORT_ID)
    action = np.zeros(30)
    action[15 + slot] = urgency
    env.step(action)
    assert order_made(env)[place] == "ABCD"[slot]


@pytest.mark.parametrize("env_id", [PORT_ID, SLACK_ID])
def test_empty_slots_are_ignored(env_id):
    def with_noise_in_empty_slots(env):
        is_empty = np.arange(env.action_space.shape[0]) % 15 >= len(env.request.calls)
        return is_empty.astype(np.float32)

    env = make(env_id, paired_reward=True)
    assert {step[1] for step in episode(env, with_noise_in_empty_slots)[1:]} == {0}


def test_the_barges_own_planner_routes_with_the_chosen_slack():
    env, choose = make(SLACK_ID, scenario="setting3", days=2), random_actions()
    env.reset(seed=0)
    expected = []
    while request := env.request:
        action = choose(env).round(1)
        slack = [
            max(c.profile.slack + round(240 * a), 0) for c, a in zip(request.calls, action, strict=False)
        ]
        expected += request.forecast(request.best_plan(slack=slack)).appointments
        env.step(action)
    visits = [visit for visit in env.schedule().visits() if visit.kind == "barge"]
    assert [(visit.terminal, visit.latest_arrival, visit.latest_departure) for visit in visits] == expected


@pytest.mark.parametrize("slots", list(itertools.permutations(range(4))))
def test_every_rotation_can_be_reached(slots):
    env = started(ROTATION_ID)
    for step, slot in enumerate(slots):
        assert np.flatnonzero(env.action_masks()).tolist() == sorted(slots[step:])
        *_, info = env.step(slot)
        assert not info["masked_choice"]
        assert (info["action_mask"] == env.action_masks()).all()
    assert order_made(env) == "".join("ABCD"[slot] for slot in slots)


def test_a_masked_choice_falls_back_to_the_first_legal_slot_and_says_so():
    env = started(ROTATION_ID)
    assert [env.step(slot)[4]["masked_choice"] for slot in (2, 2, 3, 14)] == [False, True, False, True]
    assert order_made(env) == "CADB"
