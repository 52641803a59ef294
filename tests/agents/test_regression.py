"""The learner that fits what each offer gains."""

import numpy as np
import pytest

from bargegym_agents.network.starting import neutral_weights, widened
from bargegym_agents.training.config import make_config
from bargegym_agents.training.regression import GAIN_SCALE, GainRegression, _sample_episode
from tests.support.episodes import SMALL, SWAP_ID, make

CONFIG = make_config(SWAP_ID, None, 0, None, None, SMALL | {"trials": 2}, {})
NEUTRAL = neutral_weights(SWAP_ID)


def test_the_slope_equals_finite_differences_of_the_loss():
    rng, width = np.random.default_rng(0), NEUTRAL.direct.shape[1]
    whitening = rng.normal(0, 0.2, (width, width))
    learner = GainRegression(CONFIG, widened(NEUTRAL, 3, whitening, rng), whitening, 1, None)
    inputs, targets = rng.normal(size=(40, width)), rng.random(40)
    change = rng.normal(0, 0.1, len(learner.state()["change"]))

    def loss(change):
        learner.load_state(learner.state() | {"change": change})
        weights = learner.weights()
        scores = weights.direct @ inputs.T + weights.output @ np.maximum(weights.hidden @ inputs.T, 0)
        return np.mean((scores - targets) ** 2) / 2

    differences = [(loss(change + step) - loss(change - step)) / 2e-6 for step in 1e-6 * np.eye(len(change))]
    loss(change)
    assert learner._slope(inputs, targets) == pytest.approx(differences, abs=1e-7)


def test_the_targets_are_the_rewards_of_trying_each_offer_and_sampling_them_leaves_no_trace():
    inputs, targets, steps = _sample_episode(CONFIG.setup(), 5, NEUTRAL, 1)
    env, rows, rewards = make(SWAP_ID, trials=2, reward_scale=1 / GAIN_SCALE), [], []
    observation, _ = env.reset(seed=5)
    for _ in range(steps):
        snapshot, (head, slots) = env.snapshot(), env.layout.split(observation)
        for slot in range(len(env.offers)):
            rows.append([*head, *slots[slot], 1])
            rewards.append(env.step(slot)[1])
            env.restore(snapshot)
        observation, *_ = env.step(0)
    assert not env.offers
    assert np.array_equal(inputs, rows)
    assert targets == pytest.approx(rewards)
    assert targets.max() > 0
