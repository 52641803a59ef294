"""Making and playing environments."""

import gymnasium
import numpy as np

ENV_IDS = PORT_ID, SLACK_ID, ROTATION_ID = "BargePort-v0", "BargeSlack-v0", "BargeRotation-v0"
SWAP_ID = "BargeSwap-v0"
SMALL = {"scenario": "small", "days": 2}


def make(env_id, **options):
    """The bare environment, on two days of the small port unless the options name another."""
    named = options.keys() & {"scenario", "instance"}
    return gymnasium.make(f"bargegym:{env_id}", **(options if named else SMALL | options)).unwrapped


def neutral_action(env):
    if hasattr(env, "action_masks"):
        return int(env.action_masks().argmax())
    return np.zeros(env.action_space.shape, np.float32)


def random_actions(seed=0, extreme=False):
    """A function from an environment to an action. Masks are ignored, so some picks are illegal."""
    rng = np.random.default_rng(seed)

    def choose(env):
        if hasattr(env, "action_masks"):
            return int(rng.integers(env.action_space.n if extreme else 4))
        if extreme:
            return rng.choice([-np.inf, -1e30, -1, 1, 1e30, np.inf], env.action_space.shape)
        return rng.uniform(-1, 1, env.action_space.shape).astype(np.float32)

    return choose


def roll_out(env, choose, steps=None):
    """What each step returned, until the episode ends or for a number of steps."""
    results = []
    while len(results) != steps and not (results and results[-1][2]):
        results.append(env.step(choose(env)))
    return results


def episode(env, choose, seed=0):
    """What reset returned, then each step."""
    return [env.reset(seed=seed), *roll_out(env, choose)]
