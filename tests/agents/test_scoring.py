"""Each model is also played by hand, through the very objects that it was trained with."""

import copy
import pickle
import threading
from collections import OrderedDict

import gymnasium
import numpy as np
import pytest
import yaml
from gymnasium import wrappers
from sb3_contrib import MaskablePPO, RecurrentPPO
from sb3_contrib.common.maskable.utils import get_action_masks
from stable_baselines3 import A2C, DQN, PPO, SAC
from stable_baselines3.common.env_util import make_vec_env
from stable_baselines3.common.vec_env import DummyVecEnv, SubprocVecEnv, VecFrameStack, VecNormalize

import bargegym
from bargegym import InputError, make_policy
from bargegym_agents import BargeVecEnv, load_policy
from tests.support.ports import CHECKOUT

ENV = "BargeSlack-v0"
PORT = {"scenario": "small", "days": 1}
INSTANCE = bargegym.make_scenario(**PORT).generate(0)
pytestmark = pytest.mark.filterwarnings("error:the model")


def trained(env, algorithm=PPO, policy="MlpPolicy"):
    model = algorithm(policy, env, n_steps=16, batch_size=16, n_epochs=1, seed=0).learn(32)
    model.policy.action_net.weight.data *= 50  # so that what it observes matters
    return model


def by_hand(model):
    env = model.get_env()
    if normalizer := model.get_vec_normalize_env():
        normalizer.training = False
    env.seed(0)
    observations, state, dones = env.reset(), None, [False]
    while not dones[0]:
        masks = {"action_masks": get_action_masks(env)} if isinstance(model, MaskablePPO) else {}
        actions, state = model.predict(observations, state, deterministic=True, **masks)
        observations, _, dones, infos = env.step(actions)
    return infos[0]["sojourn"]


def scored(policy):
    return make_policy(policy).run(INSTANCE).kpis()["sojourn"]


def wrapped(wrap, env_id=ENV, **options):
    return make_vec_env(env_id, env_kwargs=PORT | options, wrapper_class=wrap)


def native(**options):
    return BargeVecEnv(ENV, 1, **PORT, **options)


def with_clock(env):
    """A feature from a closure over the environment, which must not read that of training when scored."""

    def observe(observation):
        request = env.unwrapped.request
        return np.append(observation, np.sin(request.time if request else 0)).astype(np.float32)

    space = gymnasium.spaces.Box(-1, 1, (env.observation_space.shape[0] + 1,))
    return wrappers.TransformObservation(env, observe, space)


@pytest.mark.parametrize(
    "make",
    [
        lambda: trained(native(slack=120, planner="paper")),
        lambda: trained(VecNormalize(native(), clip_obs=2, epsilon=0.01)),
        lambda: trained(VecNormalize(native(), norm_obs=False)),
        lambda: trained(VecFrameStack(VecNormalize(native()), 3)),
        lambda: trained(VecNormalize(VecFrameStack(native(max_calls=20), 3))),
        lambda: trained(wrapped(with_clock, slack=90)),
        lambda: trained(
            wrapped(lambda env: wrappers.FrameStackObservation(wrappers.RescaleAction(env, 0, 1), 2))
        ),
        lambda: trained(VecNormalize(native()), RecurrentPPO, "MlpLstmPolicy"),
        lambda: trained(
            VecFrameStack(VecNormalize(wrapped(bargegym.MaskInObservation, "BargeRotation-v0")), 2),
            MaskablePPO,
            "MultiInputPolicy",
        ),
    ],
)
@pytest.mark.filterwarnings("ignore::UserWarning:gymnasium")
def test_a_live_model_is_scored_as_it_was_trained(make):
    model = make()
    assert scored(model) == by_hand(model)


def test_scoring_leaves_training_alone_and_is_the_same_in_other_processes(tmp_path):
    env = VecNormalize(make_vec_env(ENV, env_kwargs=PORT, wrapper_class=with_clock, monitor_dir=tmp_path))
    model = trained(env)
    before = copy.deepcopy(env.obs_rms), env.get_attr("request")[0].barge
    alone, shared = (bargegym.evaluate(model, seeds=[0, 1], jobs=jobs, **PORT).runs for jobs in (1, 2))
    assert alone == shared
    assert (env.training, env.obs_rms.count) == (True, before[0].count)
    assert env.get_attr("request")[0].barge == before[1]


def test_gymnasiums_own_statistics_are_frozen_too():
    model = trained(wrapped(wrappers.NormalizeObservation))
    normalizer = model.get_env().envs[0]
    count, score = normalizer.obs_rms.count, scored(model)
    assert (normalizer.obs_rms.count, normalizer.update_running_mean) == (count, True)
    normalizer.update_running_mean = False
    assert score == by_hand(model)


def test_a_time_limit_and_a_curriculum_of_training_do_not_choose_what_is_scored():
    class Curriculum(gymnasium.Wrapper):
        def reset(self, *, seed=None, options=None):
            return self.env.reset(options={"instance": bargegym.make_scenario(**PORT).generate(5)})

    schedule = make_policy(trained(wrapped(Curriculum, max_episode_steps=3))).run(INSTANCE)
    assert (schedule.instance, schedule.complete) == (INSTANCE, True)


def test_environments_in_other_processes_give_their_options_but_not_their_wrappers():
    def make():
        return gymnasium.make(ENV, slack=120, **PORT)

    plain, wrapping = (SubprocVecEnv([each], "fork") for each in (make, lambda: with_clock(make())))
    models = trained(plain), trained(wrapping)
    assert scored(models[0]) == by_hand(models[0])
    with pytest.raises(InputError, match=r"TransformObservation.* is in another process"):
        make_policy(models[1])
    assert scored(load_policy(models[1], wrappers=[with_clock])) == by_hand(models[1])
    plain.close(), wrapping.close()
    with pytest.warns(UserWarning, match="is closed"):
        load_policy(models[0], slack=120)


class OwnStack(VecFrameStack):
    pass


class OwnStep(type(gymnasium.make(ENV).unwrapped)):
    def step(self, action):
        return super().step(-action)


class OwnOptions(OwnStep.__base__):
    def __init__(self):
        super().__init__(slack=120, **PORT)


def test_a_subclass_that_only_sets_options_is_scored_with_them():
    model = trained(OwnOptions())
    assert scored(model) == by_hand(model)


def with_lock(env):
    env = wrappers.ClipReward(env, -1, 1)
    env.lock = threading.Lock()
    return env


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: OwnStack(native(), 2), "its OwnStack cannot be copied"),
        (lambda: OwnStep(**PORT), "OwnStep may not behave as"),
        (lambda: wrapped(with_lock), "cannot be copied"),
        (
            lambda: DummyVecEnv([lambda s=s: gymnasium.make(ENV, slack=s) for s in (0, 9)]),
            "slack=0 and slack=9",
        ),
    ],
)
def test_training_that_cannot_be_reproduced_is_refused(make, message):
    with pytest.raises(InputError, match=message):
        make_policy(PPO("MlpPolicy", make()))


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    """A run as RL Zoo stores it, and its score."""
    run = tmp_path_factory.mktemp("ppo") / f"{ENV}_1"
    (run / ENV).mkdir(parents=True)
    model = trained(VecFrameStack(VecNormalize(native(slack={"alpha": 120})), 4))
    for path in (run / f"{ENV}.zip", run / "best_model.zip", run.parent / "model.zip"):
        model.save(path)
    model.get_vec_normalize_env().save(run / ENV / "vecnormalize.pkl")
    config = OrderedDict(frame_stack=4, normalize=True, policy_kwargs={"activation_fn": OrderedDict})
    arguments = OrderedDict(env=ENV, env_kwargs=PORT | {"slack": "alpha:120"})
    (run / ENV / "config.yml").write_text(yaml.dump(config))
    (run / ENV / "args.yml").write_text(yaml.dump(arguments))
    return run, by_hand(model)


def test_a_zip_takes_its_statistics_and_options_as_arguments(saved):
    run, expected = saved
    options = f"normalize={run / ENV / 'vecnormalize.pkl'},frame_stack=4,slack=alpha:120"
    assert scored(f"{run.parent / 'model.zip'}:{options}") == expected


def test_a_run_of_rl_zoo_is_scored_by_its_folder(saved):
    run, expected = saved
    assert scored(f"{run}:allow_pickle=true") == expected
    assert scored(f"{run}:allow_pickle=true,slack=0") != expected
    assert scored(load_policy(run / "best_model.zip", normalize=run / ENV / "vecnormalize.pkl")) == expected


def test_statistics_beside_a_zip_are_not_unpickled_unasked(saved, monkeypatch):
    monkeypatch.delattr(pickle, "loads")
    for path in (saved[0], saved[0] / "best_model.zip"):
        with pytest.raises(InputError, match="trained behind VecNormalize; give its statistics"):
            load_policy(path)


@pytest.mark.parametrize(
    ("config", "message"),
    [
        ("env_wrapper: mine.Wrapper", "names wrappers"),
        ("[", "not a file that RL Zoo wrote"),
        ("frame_stack: !!python/object/apply:os.getpid []", "frame_stack must be a whole number"),
    ],
)
def test_a_zoo_config_runs_no_code(saved, tmp_path, config, message):
    (tmp_path / ENV).mkdir()
    (tmp_path / "best_model.zip").write_bytes((saved[0] / "best_model.zip").read_bytes())
    (tmp_path / ENV / "args.yml").write_text(f"env: {ENV}")
    (tmp_path / ENV / "config.yml").write_text(config)
    with pytest.raises(InputError, match=message):
        load_policy(tmp_path)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("slack=0", "frame_stack="),
        ("frame_stack=4", "give its statistics"),
        ("frame_stack=4,normalize=true", "normalize must be a VecNormalize or"),
        (f"frame_stack=4,normalize={__file__}", "not a file that VecNormalize saved"),
        ("frame_stack=4,env=BargePort-v0", "BargePort-v0 does not have observations"),
        ("frame_stak=4", "did you mean 'frame_stack'"),
    ],
)
def test_a_zip_with_missing_or_wrong_arguments_is_refused(saved, options, message):
    with pytest.raises(InputError, match=message):
        make_policy(f"{saved[0].parent / 'model.zip'}:{options}")


@pytest.mark.parametrize("is_off_policy", [False, True])
@pytest.mark.parametrize("norm_obs", [None, False, True])
def test_a_zip_needs_statistics_exactly_if_its_observations_were_normalised(
    tmp_path, is_off_policy, norm_obs
):
    env = native() if norm_obs is None else VecNormalize(native(), norm_obs=norm_obs)
    model = SAC("MlpPolicy", env, buffer_size=50, seed=0).learn(20) if is_off_policy else trained(env)
    model.save(path := tmp_path / "model.zip")
    statistics = env if norm_obs else trained(VecNormalize(native())).get_env()
    right, wrong = (statistics, None) if norm_obs else (None, statistics)
    for source in (path, type(model).load(path)):
        with pytest.raises(InputError, match="VecNormalize"):
            load_policy(source, env=ENV, normalize=wrong)
        assert scored(load_policy(source, env=ENV, normalize=right)) == scored(model)


def test_a_model_loaded_into_an_environment_without_its_statistics_does_not_pass_in_silence(tmp_path):
    trained(VecNormalize(native())).save(path := tmp_path / "model.zip")
    with pytest.raises(InputError, match="is a new one"):
        make_policy(PPO.load(path, VecNormalize(native())))
    with pytest.warns(UserWarning, match="its score is wrong without the statistics"):
        make_policy(PPO.load(path, native()))


def test_a_zip_takes_wrappers_that_give_its_spaces(tmp_path):
    model = trained(wrapped(with_clock))
    model.save(path := tmp_path / "model.zip")
    assert scored(load_policy(path, env=ENV, wrappers=[with_clock])) == by_hand(model)
    with pytest.raises(InputError, match="but its wrappers give"):
        scored(load_policy(path, env=ENV, wrappers=[with_clock, with_clock]))


def rescaled(env):
    return wrappers.RescaleAction(env, np.float32(-2), np.float32(2))


def forked(**options):
    return SubprocVecEnv([lambda: gymnasium.make(ENV, **PORT, **options)], "fork")


@pytest.mark.parametrize(
    ("make", "arguments"),
    [
        (lambda: native(slack={"alpha": 120}, planner="paper", width=np.int64(2)), {}),
        (lambda: native(slack=120), {"allow_pickle": True}),
        (lambda: forked(slack=120), {}),
        (lambda: VecFrameStack(wrapped(None, slack=120), 2), {"frame_stack": 2}),
        (lambda: wrapped(with_clock, slack=120), {"wrappers": [with_clock]}),
        (lambda: wrapped(rescaled, slack=120), {"wrappers": [rescaled]}),
    ],
)
def test_a_zip_records_its_options(tmp_path, make, arguments):
    model = trained(make())
    model.save(path := tmp_path / "model.zip")
    expected = by_hand(model)
    model.get_env().close()
    assert scored(load_policy(path, **arguments)) == expected
    assert scored(load_policy(path, **arguments, slack=7)) != expected


def test_a_stock_zip_that_chooses_swaps_is_scored_with_its_trials_and_offers(tmp_path):
    model = trained(wrapped(None, "BargeSwap-v0", trials=3, offers=5), MaskablePPO)
    model.save(path := tmp_path / "model.zip")
    schedule = make_policy(path).run(INSTANCE)
    assert schedule.details["swap_trials"] == 3 * len(INSTANCE.barges)
    assert schedule.kpis()["sojourn"] == by_hand(model) == scored(model) != scored("swaps:trials=3")


def test_recorded_options_leave_spaces_equal_and_their_pickles_free_of_bargegym():
    first, second = (gymnasium.make(ENV, slack=slack) for slack in (0, 120))
    assert (first.observation_space, first.action_space) == (second.observation_space, second.action_space)
    assert b"bargegym." not in pickle.dumps((first.observation_space, first.action_space))


@pytest.mark.parametrize(
    ("algorithm", "env_id", "settings"),
    [
        (PPO, ENV, {"n_steps": 8, "batch_size": 8, "n_epochs": 2}),
        (A2C, ENV, {}),
        (SAC, ENV, {"buffer_size": 50, "learning_starts": 27, "batch_size": 4, "gradient_steps": -1}),
        (DQN, "BargeRotation-v0", {"buffer_size": 50, "learning_starts": 10, "train_freq": 3}),
    ],
)
def test_a_zip_that_trained_on_elsewhere_does_not_pass_in_silence(tmp_path, algorithm, env_id, settings):
    first, second = (BargeVecEnv(env_id, 2, slack=slack, **PORT) for slack in (120, 0))
    algorithm("MlpPolicy", first, **settings).learn(32).save(path := tmp_path / "model.zip")
    assert load_policy(path).env_options["slack"] == 120
    with pytest.warns(UserWarning, match="was trained with .*slack=120.* but plays with .*slack=0"):
        load_policy(algorithm.load(path, second))
    for counts_anew in (True, False):
        model = algorithm.load(path, second).learn(32, reset_num_timesteps=counts_anew)
        assert load_policy(model).env_options["slack"] == 0
        model.save(later := tmp_path / "later.zip")
        with pytest.warns(UserWarning, match=r"later\.zip records only how its training began.*slack=120"):
            load_policy(later)
        assert load_policy(later, slack=0).env_options["slack"] == 0


def test_a_zip_that_records_no_options_says_that_it_plays_with_the_defaults():
    with pytest.warns(UserWarning, match=r"shared-slot\.zip does not record.* default options"):
        load_policy(CHECKOUT / "tests/fixtures/format1/shared-slot.zip")


def test_a_network_taken_from_its_model_needs_to_be_told_how_it_was_trained():
    model = trained(VecNormalize(native(slack=120)))
    with pytest.warns(UserWarning, match="records only how its training began"):
        make_policy(model.policy)
    assert scored(load_policy(model.policy, slack=120, normalize=model.get_env())) == by_hand(model)


def test_weights_take_no_options():
    with pytest.raises(InputError, match="takes no options"):
        load_policy(CHECKOUT / "tests/fixtures/format1/run-es", slack=3)
