"""The shipped results are what today's code gives. If not, run benchmarks/offline_suite.py."""

import pytest

from bargegym import make_policy, make_scenario
from bargegym.evaluation.runs import COUNTS
from bargegym_baselines import Offline, lower_bound
from bargegym_baselines.offline import lns, suite


def instance_of(seed):
    return make_scenario(suite.SCENARIO, days=suite.DAYS).generate(seed)


@pytest.mark.parametrize("seed", suite.SEEDS)
def test_the_instances_the_bound_and_the_budgets_are_unchanged(seed):
    instance, stored = instance_of(seed), suite.load_suite()["instances"][seed]
    assert stored["fingerprint"] == instance.fingerprint()
    assert stored["bound"] == lower_bound(instance)
    assert stored["runs"]["profiles"]["cost"] == make_policy("profiles").run(instance).kpis()["cost"]
    details = stored["runs"]["offline-lns"]["details"]
    met_the_bound = details["objective"] == pytest.approx(details["bound"])
    budget = lns.default_iterations(instance)
    assert details["iterations"] == budget or (met_the_bound and details["iterations"] < budget)
    assert stored["runs"]["offline"]["details"]["schedules"] == Offline()._schedules


@pytest.mark.parametrize("policy", suite.PROBES)
def test_the_solvers_take_the_same_steps(policy):
    schedule = make_policy(policy).run(instance_of(suite.SEEDS[0]))
    stored = dict.fromkeys(COUNTS, 0) | suite.load_suite()["probes"][policy]  # no plan changes off line
    assert stored == {**schedule.kpis(), "details": schedule.details}


def test_a_stored_run_is_only_for_the_same_policy_and_instance():
    assert suite.stored_run("offline-lns", instance_of(3))["details"]["suite"] == "setting3-10d"
    assert suite.stored_run("offline-lns:seed=1", instance_of(3)) is None
    assert suite.stored_run("offline-lns", instance_of(3).with_rules(gamma=2)) is None
    assert suite.stored_run("offline-lns", instance_of(10)) is None
