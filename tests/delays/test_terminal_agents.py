"""The PettingZoo environments under delays. The barge's own planner answers the requests under way."""

import numpy as np
import pytest

import bargegym
from bargegym import check, make_policy, make_scenario
from tests.support.ports import delayed, overloaded_instance, random_instance

pettingzoo_tests = pytest.importorskip("pettingzoo.test")
OPERATOR = "operator_0"
HEAVY = {"scenario": "small:delays=heavy", "days": 3}
INSTANCES = [
    make_scenario(**HEAVY).generate(0),
    delayed(random_instance(1, terminals=4, barges=30), wildness=20),
    delayed(overloaded_instance(20)),
]
on_instances = pytest.mark.parametrize("instance", INSTANCES, ids=lambda instance: instance.name)


@pytest.mark.filterwarnings("ignore:.*(different|all zeros)")
def test_pettingzoos_tests_pass():
    pettingzoo_tests.api_test(bargegym.aec_env(reward="own", **HEAVY), num_cycles=300)
    pettingzoo_tests.seed_test(lambda: bargegym.aec_env(**HEAVY), num_cycles=100)
    pettingzoo_tests.parallel_api_test(bargegym.parallel_env(**HEAVY), num_cycles=100)
    pettingzoo_tests.parallel_seed_test(lambda: bargegym.parallel_env(**HEAVY))


@on_instances
def test_under_any_actions_observations_stay_in_their_spaces_and_own_rewards_add_up(instance):
    env, rng = bargegym.aec_env(instance=instance, reward="own", reward_scale=1), np.random.default_rng(0)
    env.reset()
    returns = dict.fromkeys(env.agents, 0.0)
    for agent in env.agent_iter():
        observation, reward, terminated, _, _ = env.last()
        returns[agent] += reward
        assert env.observation_space(agent).contains(observation)
        action = rng.integers(env.layout.max_calls) if agent == OPERATOR else rng.choice([-1, -1, 0.1], 1)
        env.step(None if terminated else action)
    schedule, calls = env.schedule(), instance.traffic.calls
    assert check(schedule) == []
    assert schedule.kpis()["broken_guarantees"] > 0
    timings = schedule.timings
    minutes = timings["start"] - timings["arrival"] + np.maximum(timings["end"] - calls["closing"], 0)
    owed = [*np.bincount(calls["terminal"], minutes, len(env.terminals)), schedule.outcomes()["cost"].sum()]
    assert [-each for each in returns.values()] == pytest.approx(owed)


@on_instances
def test_neutral_terminals_play_profiles_in_a_step_for_each_barge(instance):
    env, rewards = bargegym.parallel_env(instance=instance, reward_scale=1), []
    env.reset()
    while env.agents:
        rewards.append(env.step(dict.fromkeys(env.agents, 0.0))[1]["terminal_0"])
        assert env.state_space.contains(env.state())
    schedule = make_policy("profiles").run(instance)
    assert env.schedule().visits() == schedule.visits()
    assert len(rewards) == len(instance.barges)
    assert -sum(rewards) == pytest.approx(schedule.outcomes()["cost"].sum())
