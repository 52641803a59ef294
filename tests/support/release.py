"""Digests of what the first release plays: every id and on-line policy, on a few ports and seeds.

`python -m tests.support.release` prints them. It uses public names alone, so it runs on any release, and
tests/fixtures/release-bbe829b.json is what it printed at that commit.
"""

import functools
import hashlib
import json

import gymnasium
import numpy as np

import bargegym
from tests.support.ports import random_instance

TIMINGS = ("quay", "arrival", "start", "end", "latest_arrival", "latest_departure")
KPIS = ("cost", "project_tardiness", "project_lateness", "fraction_late", "activity_tardiness", "sojourn")
SEEDED = {
    "setting3:days=6": (0, 1, 2),
    "setting1:days=3,utilisation=0.9": (0,),
    "setting2:days=3,window=variable,gamma=10,reschedule=arrival": (1,),
    "small:days=8,sea_quays=2,node_budget=50,reschedule=booking": (0, 2**40),
}
PORTS = [*(f"{scenario} seed {seed}" for scenario in SEEDED for seed in SEEDED[scenario]), "awkward seed 3"]
ENV_OPTIONS = {
    "defaults": {},
    "options": {"paired_reward": True, "sojourn_weight": 0.3, "slack": 45, "planner": "paper", "width": 9},
}
POLICIES = (
    "random",
    "no-information",
    "yes-no",
    "profiles",
    "profiles:planner=paper,slack=0",
    "profiles:planner=exact",
    "learned",
    "learned-slack",
    "learned-rotation",
    "learned-ppo",
)


@functools.cache
def instance_of(port):
    scenario, _, seed = port.partition(" seed ")
    if scenario == "awkward":  # one-off closures, and sailing that is neither symmetric nor in regions
        return random_instance(int(seed), terminals=9, barges=40, span=900)
    return bargegym.make_scenario(scenario).generate(int(seed))


def digest(values, dtype):
    return hashlib.sha256(np.array(values, dtype).tobytes()).hexdigest()[:12]


def of_schedule(schedule):
    kpis = schedule.kpis()
    return {
        "schedule": digest([schedule.timings[name] for name in TIMINGS], "<i8"),
        "kpis": [round(kpis[name], 6) for name in KPIS],
    }


def of_steps(observations, rewards, schedule):
    seen = {"observations": digest(np.concatenate(observations), "<f4"), "rewards": digest(rewards, "<f8")}
    return seen | of_schedule(schedule)


def numbers(step, count):
    """Actions come from arithmetic, so that no random stream plays a part."""
    return (7 * step + 5 * np.arange(count)) % 17


def play_environment(env_id, options, instance):
    env = gymnasium.make(f"bargegym:{env_id}", instance=instance, **options)
    observations, rewards, terminated = [env.reset()[0]], [], False
    while not terminated:
        step, shape = len(rewards), env.action_space.shape
        action = (
            (numbers(step, shape[0]) - 8) / 16 * (step % 3 > 0) if shape else int(numbers(step, 1)[0] % 6)
        )
        observation, reward, terminated, _, _ = env.step(action)
        observations.append(observation)
        rewards.append(reward)
    return of_steps(observations, rewards, env.unwrapped.schedule())


def play_agents(instance):
    env = bargegym.aec_env(instance=instance, reward="own")
    env.reset()
    observations, rewards = [], []
    for step, agent in enumerate(env.agent_iter()):
        observation, reward, terminated, _, _ = env.last()
        number, is_operator = int(numbers(step, 1)[0]), agent == "operator_0"
        observations.append(observation["observation"] if is_operator else observation)
        rewards.append(reward)
        env.step(None if terminated else number % 3 if is_operator else (number - 8) / 32)
    return of_steps(observations, rewards, env.schedule())


def urgent(request):
    count = len(request.calls)
    urgency = ((numbers(request.time, count) - 8) / 100).tolist()
    return request.best_plan(slack=(10 * numbers(request.due, count)).tolist(), urgency=urgency)


def play_policy(policy, instance):
    return of_schedule(bargegym.make_policy(policy).run(instance))


PLAYERS = {
    "instance": lambda instance: instance.fingerprint(),
    **{
        f"{env_id} {name}": functools.partial(play_environment, env_id, options)
        for env_id in ("BargePort-v0", "BargeSlack-v0", "BargeRotation-v0")
        for name, options in ENV_OPTIONS.items()
    },
    "aec_env": play_agents,
    "a function": functools.partial(play_policy, urgent),
    **{policy: functools.partial(play_policy, policy) for policy in POLICIES},
}

if __name__ == "__main__":
    sections = (
        f"{json.dumps(name)}: {{\n"
        + ",\n".join(f" {json.dumps(port)}: {json.dumps(play(instance_of(port)))}" for port in PORTS)
        + "}"
        for name, play in PLAYERS.items()
    )
    print("{" + ",\n".join(sections) + "}")
