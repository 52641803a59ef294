"""The terminals alone, against the turn-based environment and the paper's agents."""

import copy
import pickle
import warnings

import numpy as np
import pytest
from gymnasium.error import ResetNeeded
from gymnasium.utils.env_checker import data_equivalence
from pettingzoo.test import api_test, parallel_api_test, parallel_seed_test
from pettingzoo.utils import parallel_to_aec

from bargegym import InputError, aec_env, make_policy, parallel_env

SMALL = {"scenario": "small", "days": 2}


def started(**options):
    env = parallel_env(**SMALL | options)
    return env, env.reset(seed=0)[0]


def shift(observation):
    """An action that depends on every feature."""
    return np.sin(100 * observation.sum(keepdims=True))


def play_out(env, observations, choose=shift):
    steps = []
    while env.agents:
        steps.append(env.step({agent: choose(seen) for agent, seen in observations.items()}))
        observations = steps[-1][0]
    return steps


@pytest.mark.parametrize("options", [SMALL, SMALL | {"levels": 5}], ids=["Box", "Discrete"])
def test_pettingzoos_checks_pass_without_warnings_in_both_forms(options):
    with warnings.catch_warnings(action="error"):
        parallel_api_test(parallel_env(**options))
        parallel_seed_test(lambda: parallel_env(**options))
        api_test(parallel_to_aec(parallel_env(**options)))


def test_all_agents_are_terminals_with_the_same_spaces():
    env, observations = started(scenario="setting3")
    assert [env.terminals[agent] for agent in env.agents] == list(env.instance.terminals)
    for space_of in (env.observation_space, env.action_space):
        assert all(space_of(agent) == space_of("terminal_0") for agent in env.agents)
    assert env.state() in env.state_space
    assert (env.state().reshape(len(env.agents), -1) == list(observations.values())).all()


def test_actions_of_zero_are_the_papers_agents_with_one_step_for_each_barge():
    env, observations = started()
    *earlier, (_, _, terminated, truncated, infos) = play_out(env, observations, lambda _: 0.0)
    expected = make_policy("profiles").run(env.instance)
    assert (env.schedule().timings == expected.timings).all()
    assert len(earlier) + 1 == len(env.instance.barge_names)
    assert all(terminated.values())
    assert not any(truncated.values())
    assert infos == dict.fromkeys(env.possible_agents, expected.kpis())
    with pytest.raises(ResetNeeded):
        env.step({})


@pytest.mark.parametrize("reward", ["shared", "own"])
def test_it_equals_taking_turns_with_an_operator_who_follows_the_planner(reward, play, neutral):
    env, observations = started(reward=reward)
    steps = play_out(env, observations)
    turns = aec_env(reward=reward, **SMALL)
    turns.reset(seed=0)
    returns, _ = play(
        turns, lambda agent, seen: shift(seen) if agent in env.terminals else neutral(agent, seen)
    )
    assert (env.schedule().timings == turns.schedule().timings).all()
    assert (env.schedule().timings != make_policy("profiles").run(env.instance).timings).any()
    for agent in env.possible_agents:
        assert sum(step[1][agent] for step in steps) == pytest.approx(returns[agent])


@pytest.mark.parametrize(("level", "slack"), [(0, 60), (np.int64(1), 180), (2, 300), (np.array(4), 540)])
def test_levels_are_evenly_spaced_around_the_default_slack(level, slack):
    env, observations = started(levels=5, slack=300)
    for bad in (5, -1, 0.5, [1], None):
        with pytest.raises(InputError, match="terminal_0: the action must be a whole number"):
            env.step(dict.fromkeys(env.agents, bad))
    play_out(env, observations, lambda _: level)
    assert (env.schedule().timings == make_policy(f"profiles:slack={slack}").run(env.instance).timings).all()


@pytest.mark.parametrize("levels", [1, 4, 483, 2.5])
def test_a_bad_number_of_levels_is_refused(levels):
    with pytest.raises(InputError, match="levels must be"):
        parallel_env(levels=levels)


def test_only_the_terminals_called_at_need_an_action_and_a_bad_one_changes_nothing():
    (env, observations), (untouched, _) = started(scenario="setting3"), started(scenario="setting3")
    asked = [agent for agent, seen in observations.items() if seen[env.terminal_features.index("asked")]]
    assert 1 < len(asked) < len(env.agents)
    actions = dict.fromkeys(asked, 0.5)
    for bad, message in [
        (actions | {asked[-1]: np.nan}, f"{asked[-1]}: the action must be one number"),
        (actions | {"operator_0": 0}, "unknown agent 'operator_0'"),
        (dict.fromkeys(asked[:-1], 0.5), f"calls at {asked[-1]}, which has no action"),
        ([0.5] * len(env.agents), "dictionary from agent to action"),
    ]:
        with pytest.raises(InputError, match=message):
            env.step(bad)
    expected = untouched.step(dict.fromkeys(env.agents, -1.0) | actions)
    assert data_equivalence(env.step(actions), expected, exact=True)


@pytest.mark.parametrize("clone", [copy.copy, copy.deepcopy, lambda env: pickle.loads(pickle.dumps(env))])
def test_a_copy_of_either_form_runs_on_by_itself(clone, play):
    env, observations = started()
    twin = clone(env)
    assert data_equivalence(play_out(env, observations), play_out(twin, observations), exact=True)
    turns = aec_env(**SMALL)
    turns.reset(seed=0)
    turns.step(1.0)
    twin = clone(turns)
    assert play(turns) == play(twin)
