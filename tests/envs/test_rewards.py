import pytest

from bargegym import make_policy
from tests.support.episodes import ENV_IDS, TRAITS, episode, make_with_cost, neutral_action, random_actions

pytestmark = pytest.mark.parametrize("env_id", ENV_IDS)


def rewards(env, choose):
    return [step[1] for step in episode(env, choose)[1:]]


def total_cost(schedule, sojourn_weight=0):
    outcomes = schedule.outcomes()
    return outcomes["cost"].sum() + sojourn_weight * outcomes["sojourn"].sum()


@pytest.mark.parametrize(
    ("gamma", "scale", "weight"), [(1, 0.001, 0), (10, 1, 0), (0, 1, 0), (0.3, 0.01, 0.25)]
)
def test_rewards_add_up_to_the_cost_of_all_barges(env_id, gamma, scale, weight):
    env = make_with_cost(env_id, days=4, gamma=gamma, reward_scale=scale, sojourn_weight=weight)
    total = sum(rewards(env, random_actions()))
    assert total < 0
    assert total == pytest.approx(-scale * total_cost(env.schedule(), weight), rel=1e-12)


@pytest.mark.parametrize("weight", [0, 0.3])
def test_paired_rewards_add_up_to_the_gain_over_the_neutral_action(env_id, weight):
    env = make_with_cost(env_id, days=4, paired_reward=True, sojourn_weight=weight, reward_scale=1)
    total = sum(rewards(env, random_actions()))
    reference = make_policy(TRAITS[env_id].neutral_policy).run(env.instance)
    assert total != 0
    assert total == pytest.approx(total_cost(reference, weight) - total_cost(env.schedule(), weight))


def test_the_neutral_action_earns_a_paired_reward_of_zero(env_id):
    """A new plan is charged at once, and its pair when the barge leaves, so then only the sum is zero."""
    env = make_with_cost(env_id, days=4, paired_reward=True, sojourn_weight=0.3, gamma=0.7)
    paid = rewards(env, neutral_action)
    assert abs(sum(paid)) < 1e-9
    assert max(map(abs, paid)) < 1e-12 or env.schedule().kpis()["rebookings"] > 0


def test_pairing_changes_no_observation(env_id):
    plain, paired = (
        episode(make_with_cost(env_id, paired_reward=flag), random_actions()) for flag in (False, True)
    )
    assert [step[0].tolist() for step in plain] == [step[0].tolist() for step in paired]
