"""Digests of what a policy or an environment plays, through public names alone."""

import functools
import hashlib

import gymnasium
import numpy as np

import bargegym
from tests.support.ports import random_instance

TIMINGS = ("quay", "arrival", "start", "end", "latest_arrival", "latest_departure")
KPIS = ("cost", "project_tardiness", "project_lateness", "fraction_late", "activity_tardiness", "sojourn")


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


def play_terminals(options, instance):
    env = bargegym.parallel_env(instance=instance, reward="own", **options)
    env.reset()
    observations, rewards = [], []
    while env.agents:
        drawn = numbers(len(rewards), len(env.agents))
        actions = drawn % options["levels"] if options else (drawn - 8) / 32
        seen, paid, *_ = env.step(dict(zip(env.agents, actions.tolist(), strict=True)))
        observations += seen.values()
        rewards.append(list(paid.values()))
    return of_steps(observations, rewards, env.schedule())


def urgent(request):
    count = len(request.calls)
    urgency = ((numbers(request.time, count) - 8) / 100).tolist()
    return request.best_plan(slack=(10 * numbers(request.due, count)).tolist(), urgency=urgency)


def play_policy(policy, instance):
    return of_schedule(bargegym.make_policy(policy).run(instance))
