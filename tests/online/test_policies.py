import itertools

import numpy as np
import pytest
from scipy import stats

from bargegym import (
    Barge,
    Call,
    InputError,
    Instance,
    Plan,
    SeaVessel,
    Simulation,
    Terminal,
    check,
    evaluate,
    make_policy,
    make_scenario,
)
from bargegym_baselines import Profiles
from tests.support.ports import play, random_instance, random_play


def two_calls(sea_vessels=(), closing=None):
    """A then B is the shorter way round."""
    barge = Barge("barge", 0, 1000, [Call("B", 20, closing), Call("A", 20)])
    sailing = [[0, 10, 15], [15, 0, 10], [10, 15, 0]]
    return Instance([Terminal("A", slack=5), Terminal("B", slack=5)], sailing, [barge], sea_vessels)


def first_call(policy, instance):
    return make_policy(policy).run(instance).visits()[0].terminal


@pytest.mark.parametrize(
    "spec",
    [
        "random",
        "random:seed=4,slack=10",
        "no-information",
        "yes-no",
        "yes-no:questions=60,slack=20",
        "profiles",
        "profiles:planner=paper,slack=0",
        "profiles:planner=exact,width=2",
    ],
)
def test_a_whole_episode_in_compiled_code_equals_stepping(spec):
    policy = make_policy(spec)
    for instance in (make_scenario(days=2).generate(0), random_instance(0, terminals=6, barges=25)):
        schedule = policy.run(instance)
        assert (schedule.timings == play(instance, policy.plan).timings).all()
        assert check(schedule) == []


@pytest.mark.parametrize(
    ("spec", "expected"),
    [
        ("profiles", (0, 0, 30, 60)),
        ("profiles:slack=15", (15, 15, 15, 15)),
        ("profiles:slack=option1", (0, 0, 30, 30)),
        ("profiles:slack=option2", (0, 0, 30, 60)),
        ("profiles:slack=option3", (0, 0, 30, 90)),
        ("profiles:slack=beta:5/delta:120", (0, 5, 30, 120)),
        ("no-information", (0, 0, 0, 0)),
        ("yes-no", (0, 0, 0, 0)),
    ],
)
def test_slack_goes_by_terminal_kind(spec, expected):
    policy, added = make_policy(spec), set()
    for simulation in random_play(make_scenario(days=0.5).generate(0)):
        request = simulation.request
        added |= set(
            zip([call.terminal.kind for call in request.calls], policy.plan(request).slack, strict=True)
        )
    assert added == set(zip(("alpha", "beta", "gamma", "delta"), expected, strict=True))


@pytest.mark.parametrize(("slack", "message"), [("option1", "Settings 2 and 3"), ("delta:5", "kind 'delta'")])
def test_slack_for_kinds_that_the_port_lacks_is_refused(slack, message):
    with pytest.raises(InputError, match=message):
        Profiles(slack=slack).run(make_scenario("setting1", days=1).generate(0))


@pytest.mark.parametrize("seed", range(3))
def test_without_information_the_barge_sails_the_shortest_route(seed):
    policy = make_policy("no-information:planner=exact")
    for simulation in random_play(random_instance(seed, terminals=5), seed):
        request = simulation.request
        lengths = {
            order: request.sailing[np.r_[-1, order] + 1, np.r_[order, -1] + 1].sum()
            for order in itertools.permutations(range(len(request.calls)))
        }
        assert lengths[policy.plan(request).order] == min(lengths.values())


@pytest.mark.parametrize(
    ("busy_for", "firsts"),
    [
        (0, {"no-information": "A", "yes-no": "A", "profiles": "A"}),
        (45, {"no-information": "A", "yes-no": "A", "profiles": "B"}),  # over before the first question
        (200, {"no-information": "A", "yes-no": "B", "profiles": "B"}),
    ],
)
def test_each_level_of_information_avoids_the_waits_that_it_can_see(busy_for, firsts):
    instance = two_calls([SeaVessel("A", 0, busy_for)] if busy_for else [])
    assert {policy: first_call(policy, instance) for policy in firsts} == firsts


def test_more_questions_reveal_a_shorter_wait():
    assert first_call("yes-no:questions=50", two_calls([SeaVessel("A", 0, 45)])) == "B"


def test_only_a_barge_with_information_plans_for_closing_times():
    instance = two_calls(closing=40)
    assert [first_call(policy, instance) for policy in ("no-information", "yes-no", "profiles")] == list(
        "ABB"
    )


def test_random_orders_are_uniform_and_depend_on_the_seed():
    terminals = [Terminal(name) for name in "ABCD"]
    barges = [Barge(f"B{n}", 10 * n, 10 * n, [Call(name, 1) for name in "ABCD"]) for n in range(2400)]
    instance = Instance(terminals, np.zeros((5, 5), int), barges)
    first, again, other = (
        make_policy(f"random:seed={seed}").run(instance).timings["start"].reshape(-1, 4).argsort()
        for seed in (0, 0, 1)
    )
    counts = np.unique(first, axis=0, return_counts=True)[1]
    assert len(counts) == 24
    assert stats.chisquare(counts).pvalue > 0.001
    assert (first == again).all()
    assert (first == other).all(axis=1).mean() < 0.1


def test_planning_leaves_the_request_as_it_was():
    simulation = Simulation(make_scenario(days=1).generate(0))
    while request := simulation.request:
        usual = request.best_plan()
        for spec in ("no-information", "yes-no", "random"):
            make_policy(spec).plan(request)
        assert request.best_plan() == usual
        simulation.submit(usual)


def test_a_subclass_with_its_own_plan_is_not_run_as_its_parent():
    class Backwards(Profiles):
        def plan(self, request):
            return Plan(super().plan(request).order[::-1])

    assert first_call(Backwards, two_calls()) == "B"


@pytest.fixture(scope="module")
def setting_3():
    policies = ["random", "no-information", "yes-no", "profiles", "profiles:planner=paper"]
    return evaluate(policies, scenario="setting3", seeds=range(10), days=20)


def test_profiles_has_at_least_three_quarters_less_project_tardiness_than_no_information(setting_3):
    with_profiles, without = (
        setting_3.mean(p, "project_tardiness").mean for p in ("profiles", "no-information")
    )
    assert with_profiles <= 0.25 * without


def test_more_information_costs_less(setting_3):
    costs = [setting_3.mean(policy).mean for policy in ("profiles", "yes-no", "no-information", "random")]
    assert costs == sorted(costs)


def test_the_fast_planner_costs_no_more_than_the_papers(setting_3):
    assert setting_3.difference("profiles:planner=paper").mean >= 0
