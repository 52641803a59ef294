"""Policies as users write them. Most add `minutes` of slack everywhere, like `profiles:slack=20`."""

import numpy as np

from bargegym import Policy, make_policy


def function(request, minutes=20):
    return request.best_plan(slack=[minutes] * len(request.calls))


class Subclass(Policy):
    def __init__(self, minutes=20):
        self.minutes = minutes

    def plan(self, request):
        return function(request, self.minutes)


class WithPlan:
    def plan(self, request):
        return function(request)


class WithPredict:
    env_id = "bargegym:BargeSlack-v0"

    def predict(self, observation):
        """For ports whose default slack is 30 everywhere."""
        return np.full(15, -10 / 240), None


class NeedsArguments(Subclass):
    def __init__(self, minutes):
        super().__init__(minutes)


an_object = Subclass()


def costliest_lead(offers):
    return max(range(len(offers)), key=lambda index: offers[index].lead.guaranteed_cost)


class Hiding(Policy):
    """Plays a built-in policy, and replaces what that reports."""

    def __init__(self, spec, **details):
        self.spec, self.details = spec, {"actions": "my own"} | details

    def run(self, instance):
        schedule = make_policy(self.spec).run(instance)
        schedule.details = self.details
        return schedule
