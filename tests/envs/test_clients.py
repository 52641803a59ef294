"""What TorchRL, Minari and Gymnasium's own tools ask of an environment."""

import json
import pickle
import warnings

import gymnasium
import numpy as np
import pytest
from gymnasium.utils.env_checker import check_env, data_equivalence
from gymnasium.vector import AutoresetMode

from bargegym import InputError, make_scenario
from tests.support.episodes import ENV_IDS, SMALL, episode, make, random_actions

pytestmark = pytest.mark.parametrize("env_id", ENV_IDS)


def same(first, second):
    return data_equivalence(first, second, exact=True)


def leaves(info):
    found = {f"waiting_{kind}": minutes for kind, minutes in info.get("waiting", {}).items()} | info
    found.pop("waiting", None)
    return found


def native_and_singles(env_id, **options):
    return [
        gymnasium.make_vec(env_id, 2, mode, **SMALL, **options) for mode in ("vector_entry_point", "sync")
    ]


@pytest.mark.parametrize("maker", [gymnasium.make, gymnasium.make_vec])
def test_an_unknown_keyword_is_pythons_own_error_and_ours(env_id, maker):
    with pytest.raises(TypeError, match="got an unexpected keyword argument 'frameskip'") as raised:
        maker(env_id, frameskip=1)
    assert isinstance(raised.value, InputError)


def test_infos_hold_pythons_own_flags_and_numbers_as_in_the_first_release(env_id):
    for *_, info in episode(make(env_id), random_actions()):
        info.pop("action_mask", None)
        assert repr(json.loads(json.dumps(info))) == repr(info)


def test_padded_infos_all_have_the_last_ones_keys_as_numpy_values_and_nan_for_the_unknown(env_id):
    padded, plain = (episode(make(env_id, pad_info=pads), random_actions()) for pads in (True, False))
    for (*results, info), (*expected, plain_info) in zip(padded, plain, strict=True):
        assert same(results, expected)
        assert info.keys() == leaves(plain[-1][-1]).keys()
        assert all(value.dtype.kind in "bif" for value in info.values())
        known = {key: value for key, value in info.items() if not np.isnan(value).any()}
        np.testing.assert_equal(known, leaves(plain_info))
    assert np.isnan(pickle.loads(pickle.dumps(padded[0][-1]))["cost"])


def test_gymnasiums_checker_passes_with_padded_infos(env_id):
    with warnings.catch_warnings(action="error"):
        check_env(make(env_id, pad_info=True))


def test_reset_takes_minaris_seeds_and_option(env_id):
    seed, options = 2**64 - 2, {"minari_autoseed": False}
    expected = [make_scenario(**SMALL).generate(each) for each in (seed, seed + 1)]
    for envs in native_and_singles(env_id):
        envs.reset(seed=seed, options=options)
        assert list(envs.get_attr("instance")) == expected
    assert options == {"minari_autoseed": False}


@pytest.mark.parametrize("mode", AutoresetMode)
def test_a_vector_tells_its_autoreset_mode(env_id, mode):
    envs = gymnasium.make_vec(env_id, autoreset_mode=mode.value, **SMALL)
    assert envs.autoreset_mode is envs.metadata["autoreset_mode"] is mode


def test_a_vector_answers_calls_as_single_environments_do(env_id):
    def answers(envs):
        envs.reset(seed=3)
        envs.action_space.seed(0)
        for _ in range(9):
            envs.step(envs.action_space.sample())
        names = ["instance", "observation_space", "action_space", "render_mode", "env_id"]
        masks = envs.call("action_masks") if hasattr(make(env_id), "action_masks") else ()
        return (
            [envs.get_attr(name) for name in names],
            [schedule.timings.tolist() for schedule in envs.call("schedule")],
            [repr(request) for request in envs.get_attr("request")],
            [rng.random() for rng in envs.get_attr("np_random")],
            np.array(masks).tolist(),
        )

    native, singles = native_and_singles(env_id)
    assert answers(native) == answers(singles)
    with pytest.raises(AttributeError, match="did you mean 'schedule'"):
        native.call("schedul")
    with pytest.raises(InputError, match="takes its options when it is made"):
        native.set_attr("slack", 0)


def test_a_vector_truncates_as_a_time_limit_does(env_id):
    native, singles = native_and_singles(env_id, max_episode_steps=4)
    assert same(native.reset(seed=0), singles.reset(seed=0))
    singles.action_space.seed(0)
    truncations = 0
    for _ in range(15):
        actions = singles.action_space.sample()
        result = native.step(actions)
        assert same(result, singles.step(actions))
        truncations += result[3].sum()
    assert truncations == 6


def test_padded_infos_have_the_same_keys_whichever_terminals_an_episode_visits(env_id):
    env = make(env_id, scenario="small:days=0.5", pad_info=True)
    usual, sparse = (episode(env, random_actions(), seed)[-1][4] for seed in (0, 39))
    assert list(usual) == list(sparse)
    assert np.isnan(sparse["waiting_gamma"])
