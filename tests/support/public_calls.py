"""A state machine over the public calls. It prints what it met; a test runs it with bounds checks on.

Whatever is called, on whichever copy, each subject must stay equal to a replay of its own history.
"""

import collections
import copy
import json
import pickle

import numpy as np
import pytest
from gymnasium.error import ResetNeeded
from hypothesis import HealthCheck, seed, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, invariant, rule, run_state_machine_as_test

from bargegym import InputError
from tests.support.episodes import ENV_IDS
from tests.support.stress import overflow_is_caught
from tests.support.subjects import INSTANCES, OPTIONS, OfEnvironment, OfSimulation, OfVector

CLONES = (copy.copy, copy.deepcopy, lambda real: pickle.loads(pickle.dumps(real)))
JUNK = (None, "0", np.nan, [[0]], (), np.zeros(1000))
met = collections.Counter()
places = st.integers(0, 3)


class PublicCalls(RuleBasedStateMachine):
    def __init__(self, env_id):
        super().__init__()
        other_id = ENV_IDS[ENV_IDS.index(env_id) - 1]
        self.subjects = [
            OfEnvironment(env_id, 0),
            OfVector(env_id, 0),
            OfSimulation(),
            OfEnvironment(env_id, 0),
        ]
        self.strangers = [(other_id, 0), *((env_id, options) for options in range(1, len(OPTIONS)))]
        for subject in self.subjects[:2]:
            subject.reset(0)
        self.saved = [(each.snapshot(), each.kind, each.histories[0]) for each in self.subjects[:3]]

    @rule(place=places, instance=st.integers(0, len(INSTANCES) - 1))
    def reset(self, place, instance):
        self.subjects[place].reset(instance)

    @rule(place=places, first=st.integers(0, 3), count=st.sampled_from([1, 2, 12]))
    def step(self, place, first, count):
        subject = self.subjects[place]
        for action in range(first, first + count):
            met["step with no episode" if subject.has_ended() else "step"] += 1
            subject.step(action)

    @rule(place=places, junk=st.sampled_from(JUNK))
    def step_badly(self, place, junk):
        self.subjects[place].step_badly(junk)
        met["bad action"] += 1

    @rule(place=places)
    def look_and_close(self, place):
        self.subjects[place].look_and_close()

    @rule(place=places, clone=st.sampled_from(CLONES))
    def copy_into_the_last_place(self, place, clone):
        self.subjects[-1] = self.subjects[place].cloned(clone)
        self.subjects[-1].step(0)
        met["copy"] += 1

    @rule(vector=st.booleans(), which=st.integers(0, len(OPTIONS) - 1), starts=st.booleans())
    def make_another_kind(self, vector, which, starts):
        stranger = self.subjects[-1] = (OfVector if vector else OfEnvironment)(*self.strangers[which])
        if starts:
            stranger.reset(0)
            self.snapshot(-1, copy.copy)

    @rule(place=places, clone=st.sampled_from(CLONES))
    def snapshot(self, place, clone):
        subject = self.subjects[place]
        if subject.histories:
            self.saved.append((clone(subject.snapshot()), subject.kind, subject.histories[0]))
        else:
            with pytest.raises(ResetNeeded):
                subject.snapshot()

    @rule(place=places, age=st.integers(1, 4))
    def restore(self, place, age):
        subject, (snapshot, kind, history) = self.subjects[place], self.saved[-age % len(self.saved)]
        if kind == subject.kind and {each.instance for each in subject.histories} == {history.instance}:
            observations = subject.restore(snapshot)
            subject.histories = [history] * len(subject.histories)
            assert observations == [outcome.observation for outcome in subject.expected()]
            met["own snapshot"] += 1
        else:
            self.refuse(subject, snapshot, "foreign snapshot")

    @rule(place=places, junk=st.sampled_from(JUNK), cuts=st.booleans())
    def restore_damaged(self, place, junk, cuts):
        subject = self.subjects[place]
        if cuts and subject.kind and subject.histories:
            junk = subject.snapshot()
            junk._tables = (*junk._tables[:-1], junk._tables[-1][1:])
            subject.step(1)  # so that half a restore would show
        self.refuse(subject, junk, "damaged snapshot")

    def refuse(self, subject, snapshot, what):
        with pytest.raises(InputError if subject.histories else (InputError, ResetNeeded)):
            subject.restore(snapshot)
        met[what] += 1

    @invariant()
    def each_is_where_its_own_history_leads(self):
        for subject in self.subjects:
            if subject.histories:
                assert subject.timings() == [outcome.timings for outcome in subject.expected()]


if __name__ == "__main__":
    quick = settings(
        max_examples=36 // len(ENV_IDS),
        stateful_step_count=40,
        database=None,
        deadline=None,
        suppress_health_check=HealthCheck,
    )
    for number, env_id in enumerate(ENV_IDS):
        run_state_machine_as_test(seed(number)(lambda env_id=env_id: PublicCalls(env_id)), settings=quick)
    print(json.dumps({"met": met, "checks_bounds": overflow_is_caught()}))
