"""Train all terminals with one shared policy, and compare the result with `profiles`.

Each terminal maps its own observation to its slack with the same weights. An evolution strategy improves
them: it plays a nudge and its opposite on the same instance, and moves towards the better of the two.
Needs the `multiagent` extra. Takes a few minutes; `--quick` only shows that it runs.
"""

import sys

import numpy as np

import bargegym

QUICK = "--quick" in sys.argv
SCENARIO, DAYS = ("small", 2) if QUICK else ("setting3", 10)
GENERATIONS, PAIRS = (2, 2) if QUICK else (40, 12)
NOISE, STEP = 0.04, 0.15


def play(env, act):
    """Play a reset environment to its end. Returns the shared reward, and what the terminals saw."""
    total, seen = 0.0, []
    for agent in env.agent_iter():
        observation, reward, terminated, _, _ = env.last()
        if agent == "operator_0":
            total += reward
            action = observation["action_mask"].argmax()  # follow the barge's own planner
        else:
            seen.append(observation)
            action = act(observation)
        env.step(None if terminated else action)
    return total, seen


# The terminals' features differ in spread, so measure it once under the paper's slack.
env = bargegym.aec_env(scenario=SCENARIO, days=DAYS)
env.reset(seed=1000)
_, seen = play(env, lambda observation: 0.0)
mean, spread = np.mean(seen, axis=0), np.std(seen, axis=0) + 0.1


def shared_policy(weights):
    """All zeros is the paper's slack."""
    slopes = weights[1:] / spread
    offset = weights[0] - slopes @ mean
    return lambda observation: offset + slopes @ observation


def score(weights, seed):
    env.reset(seed=seed)
    return play(env, shared_policy(weights))[0]


rng = np.random.default_rng(0)
weights, history = np.zeros(1 + len(env.terminal_features)), []
for generation in range(GENERATIONS):
    nudges = rng.normal(size=(PAIRS, len(weights)))
    seeds = rng.integers(1000, 2**32, PAIRS).tolist()  # never a seed of the comparison below
    scores = np.array(
        [
            [score(weights + side * NOISE * nudge, seed) for side in (1, -1)]
            for nudge, seed in zip(nudges, seeds, strict=True)
        ]
    )
    # Relative gains, because some instances cost several times as much as others.
    gains = (scores[:, 0] - scores[:, 1]) / (np.abs(scores).sum(axis=1) + 1e-9)
    weights = weights + STEP * (gains @ nudges) / PAIRS
    history.append(weights)
    print(f"generation {generation + 1}: mean return {scores.mean():.1f}", file=sys.stderr)
trained = shared_policy(np.mean(history[len(history) // 2 :], axis=0))  # the average is less noisy


class TrainedTerminals(bargegym.Policy):
    def run(self, instance):
        port = bargegym.aec_env(instance=instance)
        port.reset()
        play(port, trained)
        return port.schedule()


policies = {"profiles": "profiles", "trained terminals": TrainedTerminals()}
print(
    bargegym.evaluate(
        policies, scenario=SCENARIO, days=DAYS if QUICK else 30, seeds=range(2 if QUICK else 30)
    )
)
