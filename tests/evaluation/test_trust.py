"""What `evaluate` takes on trust, and what it says about a score."""

import functools
import json

import pytest

from bargegym import EnvPolicy, InputError, Policy, evaluate, load_evaluation, make_policy
from bargegym_agents import NetworkPolicy
from bargegym_baselines import Profiles
from tests.support import user_policies
from tests.support.episodes import ROTATION_ID, SMALL


def teleporting(instance):
    schedule = make_policy("profiles").run(instance)
    schedule.timings["start"] = schedule.timings["arrival"] = 0
    return schedule


class Teleport(Policy):
    @functools.wraps(Policy.run)  # which copies the module's name
    def run(self, instance):
        return teleporting(instance)


class BehindBuiltIn(Profiles, Teleport):
    """The built-in `run` hands over to the next class when `plan` is overridden."""

    def plan(self, request):
        return request.best_plan()


class Network(NetworkPolicy):
    def __init__(self):
        pass

    run = Teleport.run


class Unrelated:
    run = Teleport.run


def patched(policy):
    policy.run = teleporting
    return policy


@pytest.mark.parametrize(
    "policy",
    [
        Teleport,
        BehindBuiltIn,
        Network,
        Unrelated,
        type("Profiles", (Profiles,), {"run": Teleport.run, "__module__": Profiles.__module__}),
        patched(Profiles()),
        patched(user_policies.Subclass()),
    ],
)
def test_a_schedule_is_checked_wherever_a_users_code_could_have_made_it(policy):
    with pytest.raises(InputError, match="not feasible"):
        evaluate({"mine": policy}, seeds=[0], **SMALL)


def test_the_simulators_own_schedules_are_spared_the_check(monkeypatch):
    monkeypatch.delattr("bargegym.evaluation.playing.check")
    policies = ["random", "learned", Profiles(slack=0), user_policies.function, user_policies.Subclass]
    assert len(evaluate(policies, seeds=[0], **SMALL).runs) == len(policies)


def test_a_model_of_any_library_plays_with_its_env_options():
    class Neutral:
        env_id, env_options = "BargeSlack-v0", {"slack": 120}

        def predict(self, observation):
            return [0] * 15, None

    runs = evaluate({"mine": Neutral, "same": "profiles:slack=120"}, seeds=[0], **SMALL)
    assert runs.runs["mine"] == runs.runs["same"] != runs.reference


def test_anything_can_say_that_it_is_clairvoyant():
    def peek(request, minutes=0):
        return request.best_plan()

    peek.clairvoyant = True
    planner, model = (
        type("Seer", (kind,), {"clairvoyant": True})()
        for kind in (user_policies.WithPlan, user_policies.WithPredict)
    )
    solver = type("Solver", (), {"clairvoyant": True, "run": staticmethod(Profiles().run)})
    seers = [peek, functools.partial(peek, minutes=1), planner, planner.plan, model, solver]
    seers.append(EnvPolicy(functools.wraps(peek)(lambda _, action_masks=None: [0] * 15), "BargeSlack-v0"))
    labelled = {str(index): seer for index, seer in enumerate(seers)}
    assert evaluate(labelled | {"fair": user_policies.WithPlan}, seeds=[0], **SMALL).clairvoyant == set(
        labelled
    )


@pytest.fixture(scope="module")
def with_illegal_actions():
    policies = {
        "last": EnvPolicy(lambda observation: 14, ROTATION_ID),
        "first": EnvPolicy(lambda observation: 0, ROTATION_ID),
        "legal": EnvPolicy(lambda observation, action_masks: action_masks.argmax(), ROTATION_ID),
    }
    with pytest.warns(UserWarning, match="were illegal") as caught:
        result = evaluate(policies, seeds=[0, 1], keep_schedules=True, **SMALL)
    return result, [str(warning.message) for warning in caught]


def test_illegal_actions_are_counted_shown_and_warned_of(with_illegal_actions):
    result, warned = with_illegal_actions
    instances = [result.schedules["first", seed].instance for seed in (0, 1)]
    barges, calls = (sum(len(each.traffic[part]) for each in instances) for part in (0, 1))
    shares = [result.illegal_share(policy) for policy in ("last", "first", "legal", "profiles")]
    assert shares == [1, pytest.approx(1 - barges / calls), 0, None]
    assert len(warned) == 2
    assert "100% of the actions of policy 'last'" in warned[0]
    assert ["last", "100%"] in [line.split() for line in str(result).splitlines()]


def test_the_share_of_illegal_actions_is_stored_and_read_back(with_illegal_actions, tmp_path):
    stored = json.loads(with_illegal_actions[0].to_json())
    (path := tmp_path / "result.json").write_text(json.dumps(stored))
    assert stored["policies"]["last"]["illegal_share"] == load_evaluation(path).illegal_share("last") == 1
    stored["policies"]["last"]["runs"][0]["details"]["illegal_actions"] = "many"
    path.write_text(json.dumps(stored))
    with pytest.raises(InputError, match="illegal_actions must be a whole number"):
        load_evaluation(path)
