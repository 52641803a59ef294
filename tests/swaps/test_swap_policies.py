"""`busy-first` and `swaps`: each way to play them gives the same schedule, and tables say who swaps."""

import json

import pytest

import bargegym
from bargegym import InputError, Policy, check, evaluate, load_schedule, make_policy, make_scenario
from bargegym_baselines import Swaps
from tests.support.episodes import PORT_ID, SWAP_ID, episode, make
from tests.support.ports import random_instance
from tests.support.user_policies import Hiding, costliest_lead

INSTANCE = make_scenario("setting3", days=3).generate(0)
UNSTATED = random_instance(2, terminals=5, barges=40, span=900)  # its terminals state no utilisation


def played(schedule):
    return schedule.visits(), schedule.changes.tolist()


@pytest.mark.parametrize("instance", [INSTANCE, UNSTATED], ids=["stated", "unstated"])
def test_busy_first_plans_the_same_request_by_request_and_differs_from_profiles(instance):
    policy = make_policy("busy-first:urgency=20")
    assert played(policy.run(instance)) == played(Policy.run(policy, instance))
    assert played(policy.run(instance)) != played(make_policy("profiles").run(instance))
    assert played(make_policy("busy-first:urgency=0").run(instance)) == played(
        make_policy("profiles").run(instance)
    )


def test_busy_first_makes_the_call_at_the_busier_terminal_first():
    quiet, busy = bargegym.Terminal("quiet", utilisation=0.3), bargegym.Terminal("busy", 4, utilisation=0.9)
    barge = bargegym.Barge("B", 0, 900, [bargegym.Call("quiet", 60), bargegym.Call("busy", 60)])
    one_way = [[0, 10, 12], [10, 0, 10], [10, 10, 0]]  # quiet first is two minutes shorter
    instance = bargegym.Instance([quiet, busy], one_way, [barge])
    firsts = [make_policy(name).run(instance).visits()[0].terminal for name in ("profiles", "busy-first")]
    assert firsts == ["quiet", "busy"]


@pytest.mark.parametrize("instance", [INSTANCE, UNSTATED], ids=["stated", "unstated"])
@pytest.mark.parametrize(
    "options", [{}, {"trials": 3, "consent": True, "notice": 30, "slack": 20, "haste": 0.2}]
)
def test_the_first_slot_and_a_chooser_of_the_first_offer_reproduce_swaps(instance, options):
    env = make(SWAP_ID, instance=instance, **options)
    episode(env, lambda env: 0)
    fast, general = Swaps(**options).run(instance), Swaps(lambda offers: 0, **options).run(instance)
    assert played(fast) == played(general) == played(env.schedule())
    assert fast.kpis()["rebookings"] > 0


def test_without_trials_swaps_is_busy_first():
    assert played(make_policy("swaps:trials=0").run(INSTANCE)) == played(
        make_policy("busy-first").run(INSTANCE)
    )


def test_a_chooser_acts_the_same_by_name_and_in_the_environment():
    env = make(SWAP_ID, instance=INSTANCE)
    policy = make_policy("swaps:choose=tests.support.user_policies:costliest_lead", env)
    episode(env, lambda env: policy.predict(env.observation_space.sample())[0])
    assert (
        played(env.schedule()) == played(Swaps(costliest_lead).run(INSTANCE)) != played(Swaps().run(INSTANCE))
    )
    with pytest.raises(InputError, match="cannot express swaps"):
        make_policy("swaps", make(PORT_ID)).predict(env.observation_space.sample())


def test_more_trials_and_each_step_of_the_ladder_cost_less():
    ladder = ["busy-first", "swaps:trials=3", "swaps:trials=30"]
    result = evaluate(ladder, days=12, seeds=range(1000, 1004))
    shares = [result.relative_difference(policy).mean for policy in ladder]
    assert 0 > shares[0] > shares[1] > shares[2]


@pytest.mark.parametrize("as_instance", [False, True])
@pytest.mark.parametrize(("spec", "delays"), [("swaps", "none"), ("busy-first", "heavy")])
def test_without_details_only_rebookings_that_no_delay_explains_count_as_swaps(spec, delays, as_instance):
    scenario = bargegym.make_scenario("small", days=10, delays=delays)
    source = {"instance": scenario.generate(0)} if as_instance else {"scenario": scenario, "seeds": [0]}
    result = evaluate({"mine": Hiding(spec)}, **source)
    assert result.mean("mine", "rebookings").mean > 0
    assert ("mine +" in str(result)) == (spec == "swaps")


@pytest.mark.parametrize(("trials", "marked"), [(10.0, True), (float("nan"), False), ("many", False)])
def test_any_number_of_reported_trials_marks_a_policy(trials, marked):
    result = evaluate({"mine": Hiding("profiles", swap_trials=trials)}, instance=INSTANCE)
    assert ("mine +" in str(result)) == marked


def test_tables_mark_the_policies_that_swap_and_a_saved_evaluation_keeps_that(tmp_path):
    result = evaluate({"mine": Swaps(costliest_lead), "busy-first": "busy-first"}, instance=INSTANCE)
    (tmp_path / "saved.json").write_text(result.to_json())
    for text in map(str, (result, bargegym.load_evaluation(tmp_path / "saved.json"))):
        assert "mine +" in text
        assert "busy-first +" not in text
        assert "more co-operation than the paper's protocol" in text
        assert f"{result.mean('mine', 'rebookings').mean:.2f}" in text
    assert "re-bookings" not in str(evaluate("busy-first", instance=INSTANCE))
    assert json.loads(result.to_json())["policies"]["busy-first"]["mean"]["rebookings"]["mean"] == 0


def test_a_schedule_with_swaps_comes_back_whole_from_its_file(tmp_path):
    schedule = Swaps().run(INSTANCE)
    bargegym.save_schedule(schedule, tmp_path / "swapped.csv")
    loaded = load_schedule(tmp_path / "swapped.csv", INSTANCE)
    assert (played(loaded), loaded.kpis()) == (played(schedule), schedule.kpis())
    assert check(tmp_path / "swapped.csv", INSTANCE) == []


@pytest.mark.parametrize(
    ("option", "message"),
    [
        ("trials=-1", "trials must be a whole number"),
        ("offers=0", "offers must be a whole number from 1 to 256"),
        ("consent=1", "consent must be True or False"),
        ("notice=soon", "notice must be"),
        ("rebooking_cost=-3", "rebooking_cost must be"),
        ("choose=nothing", "my_module:my_function"),
        ("choose=math:pi", "choose must be a function"),
        ("trails=5", "did you mean 'trials'"),
    ],
)
def test_a_bad_option_is_refused(option, message):
    with pytest.raises(InputError, match=message):
        make_policy(f"swaps:{option}")
