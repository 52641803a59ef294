import warnings

import gymnasium
import numpy as np
import pytest
from gymnasium.utils.env_checker import check_env
from gymnasium.wrappers import FrameStackObservation

from bargegym import InputError, MaskInObservation
from tests.support.episodes import ENV_IDS, ROTATION_ID, SMALL, TRAITS, episode, make, random_actions

MASKED_IDS = [env_id for env_id in ENV_IDS if TRAITS[env_id].picks]


@pytest.mark.parametrize("env_id", MASKED_IDS)
def test_the_observation_holds_the_plain_one_and_the_mask_of_the_info(env_id):
    env, choose = MaskInObservation(gymnasium.make(env_id, **SMALL), "obs", "mask"), random_actions()
    wrapped, plain = episode(env, lambda _: choose(env.unwrapped)), episode(make(env_id), random_actions())
    for (observation, *_), (expected, *_, info) in zip(wrapped, plain, strict=True):
        assert observation in env.observation_space
        assert np.array_equal(observation["obs"], expected)
        assert np.array_equal(observation["mask"], info["action_mask"])


@pytest.mark.parametrize("env_id", MASKED_IDS)
def test_it_passes_gymnasiums_checker_and_is_made_again_from_its_spec(env_id):
    env = MaskInObservation(gymnasium.make(env_id, **SMALL), mask_key="legal")
    with warnings.catch_warnings(action="error"):
        warnings.filterwarnings("ignore", ".*is different from the unwrapped version")
        check_env(env, skip_render_check=True)
    assert gymnasium.make(env.spec).reset(seed=0)[0].keys() == {"observation", "legal"}


def test_it_finds_the_mask_under_other_wrappers():
    env = MaskInObservation(FrameStackObservation(make(ROTATION_ID), 3))
    observation, _ = env.reset(seed=0)
    assert len(observation["observation"]) == 3
    assert observation["action_mask"].sum() == len(env.unwrapped.request.calls)


@pytest.mark.parametrize("env_id", [env_id for env_id in ENV_IDS if env_id not in MASKED_IDS])
def test_an_environment_without_masks_is_refused(env_id):
    with pytest.raises(InputError, match="has no masks"):
        MaskInObservation(make(env_id))


@pytest.mark.parametrize(("keys", "message"), [(("a", "a"), "must differ"), (("a", 3), "mask_key must be")])
def test_bad_keys_are_refused(keys, message):
    with pytest.raises(InputError, match=message):
        MaskInObservation(make(ROTATION_ID), *keys)
