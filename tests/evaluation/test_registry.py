import re

import numpy as np
import pytest

from bargegym import InputError, ObservationLayout, Policy, make_policy, make_scenario
from tests.support import user_policies
from tests.support.episodes import ENV_IDS, ROTATION_ID, TRAITS

MODULE = user_policies.__name__
INSTANCE = make_scenario("setting1", days=1).generate(0)


def timings(policy):
    return make_policy(policy).run(INSTANCE).timings.tolist()


class Neutral:
    """Stands in for a trained model: it has spaces, and is told apart by them alone."""

    def __init__(self, env_id, max_calls):
        layout = ObservationLayout(env_id, max_calls)
        self.observation_space, self.action_space = layout.observation_space(), layout.action_space()
        self.states = []

    def predict(self, observation, state=None, episode_start=None, deterministic=False, action_masks=None):
        assert deterministic
        assert observation in self.observation_space
        assert episode_start.tolist() == [state is None]
        self.states.append(state)
        action = np.zeros(self.action_space.shape) if action_masks is None else action_masks.argmax()
        return action, len(self.states)


@pytest.mark.parametrize("by_name", [False, True])
@pytest.mark.parametrize("name", ["function", "Subclass", "an_object", "WithPlan", "WithPredict"])
def test_a_users_policy_may_be_a_function_a_class_or_an_object(name, by_name):
    policy = f"{MODULE}:{name}" if by_name else getattr(user_policies, name)
    assert timings(policy) == timings("profiles:slack=20") != timings("profiles")


@pytest.mark.parametrize("name", ["function", "Subclass", "NeedsArguments"])
def test_a_users_function_or_class_takes_options(name):
    assert timings(f"{MODULE}:{name}:minutes=70") == timings("profiles:slack=70")


@pytest.mark.parametrize("env_id", ENV_IDS)
def test_a_model_plays_the_environment_of_its_spaces_with_its_masks_and_state(env_id):
    model = Neutral(env_id, 17)
    assert timings(model) == timings(TRAITS[env_id].neutral_policy)
    assert model.states == [None, *range(1, TRAITS[env_id].steps(INSTANCE.barges))]


def test_a_model_with_too_few_slots_is_refused():
    with pytest.raises(InputError, match="the model has 3 call slots"):
        timings(Neutral(ROTATION_ID, 3))


def test_a_predict_that_returns_no_pair_is_not_misread():
    class Bare(user_policies.WithPredict):
        def predict(self, observation):
            return np.zeros(15)

    with pytest.raises(InputError, match="must return a pair"):
        timings(Bare)


@pytest.mark.parametrize(
    ("policy", "message"),
    [
        ("profile", "did you mean 'profiles'"),
        ("profile:slack=3", "did you mean 'profiles'"),
        ("profiles:slak=3", "did you mean 'slack'"),
        ("profiles:slack", "key=value"),
        ("profiles:slack=option4", "unknown slack 'option4'"),
        ("profiles:slack=1.5", "slack must be a whole number"),
        ("profiles:slack=delta:lots", "must look like"),
        ("profiles:planner=slow", "unknown planner"),
        ("profiles:width=0", "width must be"),
        ("yes-no:questions=61", "questions must be a whole number from 1 to 60"),
        ("runs/lr=3/model.zip", "no such file"),
        ("absent_module:policy", "there is no module 'absent_module'"),
        (f"{MODULE}:functoin", "did you mean 'function'"),
        (f"{MODULE}:function:minuts=3", "did you mean 'minutes'"),
        (f"{MODULE}:an_object:minutes=3", "only a class or a function takes options"),
        (f"{MODULE}:NeedsArguments", "needs arguments: missing a required argument: 'minutes'"),
        (42, "is not a Policy"),
        (type("NoSpaces", (), {"predict": print}), "needs an observation_space"),
    ],
)
def test_a_bad_policy_is_refused_before_it_runs(policy, message):
    with pytest.raises(InputError, match=re.escape(message)):
        make_policy(policy)


def test_a_policy_without_plan_or_run_says_so():
    with pytest.raises(InputError, match="does not plan barge by barge"):
        timings(Policy)


@pytest.mark.parametrize("policy", ["profiles", user_policies.function, user_policies.WithPredict])
def test_run_says_that_it_needs_an_instance(policy):
    with pytest.raises(InputError, match="expected an Instance"):
        make_policy(policy).run(make_scenario("small"))
