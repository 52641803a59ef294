"""`BargeVecEnv` against Stable-Baselines3's `DummyVecEnv` of monitored single environments."""

import gymnasium
import numpy as np
import pytest
from gymnasium.utils.env_checker import data_equivalence
from stable_baselines3.common.monitor import Monitor
from stable_baselines3.common.vec_env import DummyVecEnv

from bargegym import InputError, make_scenario
from bargegym_agents import BargeVecEnv
from tests.support.episodes import ENV_IDS, TRAITS

pytestmark = pytest.mark.parametrize("env_id", ENV_IDS)
SMALL = {"scenario": "small", "days": 1}


def both(env_id, **options):
    options |= TRAITS[env_id].short_options
    ours = BargeVecEnv(env_id, 3, seed=5, **SMALL, **options)
    theirs = DummyVecEnv([lambda: Monitor(gymnasium.make(env_id, **SMALL, **options))] * 3)
    theirs.seed(5)
    theirs.action_space.seed(0)
    return ours, theirs


def same(first, second):
    return data_equivalence(first, second, exact=True)


@pytest.mark.parametrize("options", [{}, {"pad_info": True}, {"max_episode_steps": 7}], ids=str)
def test_it_gives_the_same_arrays_and_infos(env_id, options):
    ours, theirs = both(env_id, **options)
    assert same(ours.reset(), theirs.reset())
    episodes = 0
    while episodes < 4:
        assert same(ours.reset_infos, theirs.reset_infos)
        actions = np.array([theirs.action_space.sample() for _ in range(3)])
        (*arrays, infos), (*expected, expected_infos) = ours.step(actions), theirs.step(actions)
        assert same(arrays, expected)
        for index in np.flatnonzero(expected[2]):
            episode, expected_episode = infos[index].pop("episode"), expected_infos[index].pop("episode")
            assert episode.keys() == expected_episode.keys()
            assert episode | {"t": 0} == pytest.approx(expected_episode | {"t": 0}, abs=1e-5)
            episodes += 1
        assert same(infos, expected_infos)
        if theirs.has_attr("action_masks"):
            assert same(ours.env_method("action_masks"), theirs.env_method("action_masks"))


@pytest.mark.parametrize("indices", [None, 1, [2, 0]], ids=str)
def test_it_gives_the_same_attributes_and_takes_the_same_reset_options(env_id, indices):
    ours, theirs = both(env_id)
    for envs in (ours, theirs):
        envs.set_options([{}, {"instance": make_scenario(**SMALL).generate(99)}, {}])
    assert same(ours.reset(), theirs.reset())
    for name in ("instance", "observation_space", "action_space", "render_mode"):
        assert ours.get_attr(name, indices) == theirs.get_attr(name, indices)
    for name in ("action_masks", "snapshot", "nonsense"):
        assert ours.has_attr(name) == theirs.has_attr(name)
    timings = [
        [each.timings.tolist() for each in envs.env_method("schedule", indices=indices)]
        for envs in (ours, theirs)
    ]
    assert timings[0] == timings[1]
    with pytest.raises(InputError, match="takes its options when it is made"):
        ours.set_attr("slack", 5)
