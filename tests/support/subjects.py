"""Environments, vectors and simulations behind one face, each with the history that it should be in."""

import copy
import functools
from typing import NamedTuple

import gymnasium
import numpy as np
import pytest
from gymnasium.error import ResetNeeded

from bargegym import InputError, Plan, Simulation
from tests.support.episodes import TRAITS, make
from tests.support.ports import random_instance, random_plan

INSTANCES = [random_instance(seed, barges=3) for seed in range(2)]
# `reward_scale` changes no table's size, so only a check of the options tells those snapshots apart.
OPTIONS = [{}, {"reward_scale": 1}, {"max_calls": 3, "paired_reward": True}]


class History(NamedTuple):
    """All that may decide a state: an index into INSTANCES, and the seed of each action since."""

    instance: int
    seeds: tuple[int, ...] = ()


class Outcome(NamedTuple):
    observation: list[float] | None
    reward: float
    is_over: bool
    timings: list[tuple[int, ...]]


def action_of(space, seed):
    """Masks are ignored, and a `Box` is overshot."""
    rng = np.random.default_rng(seed)
    is_discrete = isinstance(space, gymnasium.spaces.Discrete)
    return rng.integers(min(space.n, 4)) if is_discrete else rng.uniform(-2, 2, space.shape)


def options_of(env_id, index):
    traits, options = TRAITS[env_id], OPTIONS[index]
    return options | traits.short_options | (traits.cost_options if "paired_reward" in options else {})


def plan_of(request, seed):
    return random_plan(request, np.random.default_rng(seed))


@functools.cache
def replayed(kind, history):
    """What a new environment or simulation gives, on which nothing else was ever called."""
    if kind is None:
        simulation = Simulation(INSTANCES[history.instance])
        for seed in history.seeds:
            simulation.submit(plan_of(simulation.request, seed))
        return Outcome(None, 0.0, simulation.request is None, simulation.schedule().timings.tolist())
    env = make(kind[0], instance=INSTANCES[history.instance], **options_of(*kind))
    result = env.reset()[0], 0.0, False
    for seed in history.seeds:
        result = env.step(action_of(env.action_space, seed))
    return Outcome(result[0].tolist(), result[1], result[2], env.schedule().timings.tolist())


class Subject:
    """`kind` is an id and an index into OPTIONS. `histories` has one for each lane, once reset."""

    def __init__(self, real, kind, histories=()):
        self.real, self.kind, self.histories = real, kind, list(histories)

    def expected(self):
        return [replayed(self.kind, history) for history in self.histories]

    def cloned(self, clone):
        twin = copy.copy(self)
        twin.real, twin.histories = clone(self.real), list(self.histories)
        return twin

    def has_ended(self):
        return all(outcome.is_over for outcome in self.expected())

    def note(self, seed):
        (history,) = self.histories
        self.histories = [history._replace(seeds=(*history.seeds, seed))]

    def timings(self):
        return [self.real.schedule().timings.tolist()]

    def snapshot(self):
        return self.real.snapshot()

    def restore(self, snapshot):
        return [self.real.restore(snapshot).tolist()]


class OfEnvironment(Subject):
    def __init__(self, env_id, options):
        env = make(env_id, instance=INSTANCES[0], render_mode="ansi", **options_of(env_id, options))
        super().__init__(env, (env_id, options))

    def reset(self, instance):
        observation, _ = self.real.reset(options={"instance": INSTANCES[instance]})
        self.histories = [History(instance)]
        assert observation.tolist() == self.expected()[0].observation

    def step(self, seed):
        action = action_of(self.real.action_space, seed)
        if self.has_ended():
            with pytest.raises(ResetNeeded):
                self.real.step(action)
            return
        observation, reward, terminated, *_ = self.real.step(action)
        self.note(seed)
        assert (observation.tolist(), reward, terminated) == self.expected()[0][:3]

    def step_badly(self, junk):
        with pytest.raises(ResetNeeded if self.has_ended() else InputError):
            self.real.step(junk)

    def look_and_close(self):
        if self.histories:
            assert self.real.render()
            assert bool(getattr(self.real, TRAITS[self.kind[0]].decision)) != self.has_ended()
        self.real.close()


class OfVector(Subject):
    def __init__(self, env_id, options):
        envs = gymnasium.make_vec(env_id, 2, threads=2, instance=INSTANCES[0], **options_of(env_id, options))
        super().__init__(envs, (env_id, options))

    def reset(self, instance):
        """Once under way, it resets only the second lane, so that the two differ."""
        mask = np.array([not self.histories, True])
        observations, _ = self.real.reset(options={"instance": INSTANCES[instance], "reset_mask": mask})
        self.histories = [self.histories[0] if self.histories else History(instance), History(instance)]
        assert observations.tolist() == [outcome.observation for outcome in self.expected()]

    def step(self, seed):
        actions = np.array([action_of(self.real.single_action_space, seed + lane) for lane in range(2)])
        if not self.histories:
            with pytest.raises(ResetNeeded):
                self.real.step(actions)
            return
        results = zip(*(array.tolist() for array in self.real.step(actions)[:3]), strict=True)
        self.histories = [
            History(0) if outcome.is_over else History(history.instance, (*history.seeds, seed + lane))
            for lane, (history, outcome) in enumerate(zip(self.histories, self.expected(), strict=True))
        ]
        assert list(results) == [outcome[:3] for outcome in self.expected()]

    def step_badly(self, junk):
        with pytest.raises(InputError if self.histories else ResetNeeded):
            self.real.step([action_of(self.real.single_action_space, 0), junk])

    def look_and_close(self):
        if self.histories:
            are_over = [not each for each in self.real.get_attr(TRAITS[self.kind[0]].decision)]
            assert are_over == [outcome.is_over for outcome in self.expected()]
        self.real.close()

    def timings(self):
        return [schedule.timings.tolist() for schedule in self.real.call("schedule")]

    def snapshot(self):
        return self.real.call("snapshot")[0]

    def restore(self, snapshot):
        return [observation.tolist() for observation in self.real.call("restore", snapshot)]


class OfSimulation(Subject):
    def __init__(self):
        self.reset(0)

    def reset(self, instance):
        super().__init__(Simulation(INSTANCES[instance]), None, [History(instance)])

    def step(self, seed):
        if self.has_ended():
            self.step_badly(Plan([0]))
            return
        self.real.submit(plan_of(self.real.request, seed))
        self.note(seed)

    def step_badly(self, junk):
        with pytest.raises(InputError):
            self.real.submit(junk)

    def look_and_close(self):
        assert (self.real.request is None) == self.has_ended()
        if request := self.real.request:
            request.forecast(request.best_plan(slack=[77] * len(request.calls)))

    def restore(self, snapshot):
        return [self.real.restore(snapshot)]
