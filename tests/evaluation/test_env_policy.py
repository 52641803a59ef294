import functools

import gymnasium
import numpy as np
import pytest
from gymnasium import wrappers

from bargegym import EnvPolicy, InputError, MaskInObservation, evaluate, make_scenario
from tests.support.episodes import ROTATION_ID, SMALL

SLACK_ID = "BargeSlack-v0"
INSTANCE = make_scenario(**SMALL).generate(0)


def neutral(observation):
    return np.zeros(15)


def by_hand(act, env, seed):
    observation, _ = env.reset(seed=seed)
    terminated = False
    while not terminated:
        observation, _, terminated, _, info = env.step(act(observation))
    return info["sojourn"]


def sojourns(policy, **arguments):
    return [run["sojourn"] for run in evaluate({"p": policy}, seeds=[0, 1], **SMALL, **arguments).runs["p"]]


def test_it_scores_what_a_loop_by_hand_gives_with_the_same_options_and_wrappers():
    def act(frames):
        return np.full(15, frames[0, :8].mean() - frames[2, :8].mean())

    def wrap(env):
        return wrappers.TransformReward(wrappers.FrameStackObservation(env, 3), lambda reward: 1.0)

    expected = [by_hand(act, wrap(gymnasium.make(SLACK_ID, slack=120, **SMALL)), seed) for seed in (0, 1)]
    assert sojourns(EnvPolicy(act, SLACK_ID, wrappers=[wrap], slack=120)) == expected
    assert sojourns(EnvPolicy(act, SLACK_ID, wrappers=[wrap])) != expected


@pytest.mark.parametrize(
    ("act", "wrapping"),
    [
        (lambda observation: observation["action_mask"].argmax(), [MaskInObservation]),
        (lambda observation, action_masks: action_masks.argmax(), []),
        (lambda observation, info: info["action_mask"].argmax(), []),
    ],
)
def test_the_mask_reaches_the_function_in_any_of_three_ways(act, wrapping):
    schedule = EnvPolicy(act, ROTATION_ID, wrappers=wrapping).run(INSTANCE)
    assert schedule.details == {"actions": len(INSTANCE.traffic.calls), "illegal_actions": 0}


def test_memory_is_reset_for_each_episode_so_jobs_do_not_matter():
    class Tiring:
        def reset(self):
            self.steps = 0

        def __call__(self, observation):
            self.steps += 1
            return np.full(15, self.steps / 100)

    actor = Tiring()
    alone = sojourns(EnvPolicy(actor, SLACK_ID))
    assert actor.steps == len(make_scenario(**SMALL).generate(1).barges)
    assert sojourns(EnvPolicy(actor.__call__, SLACK_ID, reset=actor.reset), jobs=2) == alone


def test_it_is_labelled_by_its_function():
    assert list(evaluate(EnvPolicy(neutral, SLACK_ID), seeds=[0], **SMALL).runs) == ["neutral"]


def play_out(env):
    while not env.step(np.ones(15))[2]:
        pass


class LooksAhead(gymnasium.Wrapper):
    def step(self, action):
        result = self.env.step(action)
        if not result[2]:
            snapshot = self.unwrapped.snapshot()
            play_out(self.env)
            self.unwrapped.restore(snapshot)
        return result


class WarmsUp(gymnasium.Wrapper):
    def reset(self, **arguments):
        self.env.reset(**arguments)
        play_out(self.env)
        return self.env.reset(**arguments)


class StartsAnew(gymnasium.Wrapper):
    def step(self, action):
        observation, reward, terminated, _, info = self.env.step(action)
        return self.env.reset()[0] if terminated else observation, reward, False, False, info


@pytest.mark.parametrize("wrap", [LooksAhead, WarmsUp, StartsAnew])
def test_only_the_episode_that_the_function_plays_is_scored(wrap):
    expected = [by_hand(neutral, gymnasium.make(SLACK_ID, **SMALL), seed) for seed in (0, 1)]
    assert sojourns(EnvPolicy(neutral, SLACK_ID, wrappers=[wrap])) == expected


@pytest.mark.parametrize("act", [neutral, lambda observation: observation[:15]])
def test_a_bare_function_of_observations_is_pointed_to_it(act):
    with pytest.raises((InputError, TypeError), match=r"bargegym\.EnvPolicy\(function, env\)"):
        sojourns(act)


def test_a_time_limit_that_the_episode_just_fits_is_no_obstacle():
    limit = functools.partial(wrappers.TimeLimit, max_episode_steps=len(INSTANCE.barges))
    assert EnvPolicy(neutral, SLACK_ID, wrappers=[limit]).run(INSTANCE).complete


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"act": 3}, "act must be a function"),
        ({"act": lambda observation: (np.zeros(15), None)}, "the action alone"),
        ({"env": "BargeSlak-v0"}, "did you mean 'BargeSlack-v0'"),
        ({"env": object()}, "env must be an id"),
        ({"reset": 3}, "reset must be a function"),
        ({"slak": 3}, "did you mean 'slack'"),
        ({"scenario": "small"}, "give it to evaluate"),
        ({"gamma": 10}, "give it to evaluate"),
        ({"max_episode_steps": 5}, "whole episode"),
        ({"max_calls": 1}, "has 1 call slots"),
        ({"wrappers": MaskInObservation}, "must be a list"),
        ({"wrappers": [lambda env: None]}, r"wrappers\[0\] must return"),
        ({"wrappers": [lambda env: gymnasium.make(SLACK_ID)]}, r"wrappers\[0\] must return"),
        ({"wrappers": [lambda env: wrappers.TimeLimit(env, 5)]}, "ended the episode after 5 steps"),
        ({"wrappers": [wrappers.NormalizeObservation]}, "would learn new statistics"),
    ],
)
def test_what_cannot_be_scored_rightly_is_refused(arguments, message):
    with pytest.raises(InputError, match=message):
        EnvPolicy(**{"act": neutral, "env": SLACK_ID} | arguments).run(INSTANCE)
