"""What holds under any delays: the port drains by the rules, and nobody sees a delay before it is known."""

import dataclasses

import numpy as np
import pytest

from bargegym import Simulation, check, make_policy, make_scenario
from bargegym.model.berths import assign_berths
from bargegym.model.rules import RESCHEDULE
from tests.support.episodes import episode, make, random_actions
from tests.support.ports import (
    delayed,
    overloaded_instance,
    random_instance,
    random_plan,
    random_play,
    with_vessels,
)

ENV_IDS = ("BargePort-v0", "BargeSlack-v0", "BargeRotation-v0", "BargeSwap-v0", "BargeReplan-v0")
INSTANCES = [
    *(
        delayed(
            random_instance(seed, terminals=4, barges=16, reschedule=RESCHEDULE[seed % 4]),
            seed,
            sea_notice=20 * seed,
        )
        for seed in range(6)
    ),
    delayed(random_instance(6, terminals=5, barges=20, bursts=True, node_budget=0), wildness=100),
    delayed(overloaded_instance(30)),
    make_scenario("setting3", days=1, delays="heavy", sea_quays=3).generate(0),
]
on_instances = pytest.mark.parametrize("instance", INSTANCES, ids=lambda instance: instance.name)


@on_instances
@pytest.mark.parametrize("env_id", ENV_IDS)
@pytest.mark.parametrize("extreme", [False, True])
def test_under_any_actions_every_barge_finishes_and_the_rewards_add_up_to_the_cost(instance, env_id, extreme):
    options = {"reward": "cost", "trials": 3, "buffer": 5} if env_id == "BargeSwap-v0" else {}
    env = make(env_id, instance=instance, reward_scale=1, sojourn_weight=0.25, **options)
    steps = episode(env, random_actions(extreme=extreme))
    outcomes = env.schedule().outcomes()
    assert check(env.schedule()) == []
    assert all(step[0] in env.observation_space for step in steps)
    assert -sum(step[1] for step in steps[1:]) == pytest.approx(
        (outcomes["cost"] + outcomes["sojourn"] / 4).sum()
    )


@on_instances
@pytest.mark.parametrize(
    "spec",
    [
        "random",
        "no-information",
        "yes-no",
        "profiles:buffer=7,planner=exact",
        "busy-first:buffer=9",
        "swaps:buffer=4,notice=20",
    ],
)
def test_a_built_in_policy_plays_the_same_request_by_request(instance, spec):
    policy = make_policy(spec)
    simulation = Simulation(instance, swapping=getattr(policy, "swapping", None))
    while request := simulation.request:
        simulation.submit(policy.plan(request))
    schedule = policy.run(instance)
    assert check(schedule) == []
    assert schedule.visits() == simulation.schedule().visits()
    assert (schedule.changes == simulation.schedule().changes).all()


@on_instances
def test_zeros_in_the_replan_environment_reproduce_profiles_and_a_buffer_is_an_action(instance):
    env = make("BargeReplan-v0", instance=instance)
    for spec, choose in [
        ("profiles", lambda env: np.zeros(45)),
        ("profiles:buffer=30", lambda env: np.repeat([0, 0, 0.25], 15)),
        (
            "profiles:buffer=8,slack=3",
            lambda env: env.action_for(make_policy("profiles:buffer=8,slack=3").plan),
        ),
    ]:
        steps = episode(env, choose)
        schedule = make_policy(spec).run(instance)
        assert env.schedule().visits() == schedule.visits()
        replans = np.maximum.reduceat(schedule.changes["rebookings"], instance.traffic.barges["first_call"])
        assert len(steps) - 1 == len(instance.barges) + replans.sum()


@on_instances
def test_the_counts_are_those_that_the_requests_show(instance):
    """A barge's appointments that lie in the past when it asks again have lapsed."""
    missed, rebookings, held = 0, 0, {}
    simulation, rng = Simulation(instance), np.random.default_rng(0)
    while request := simulation.request:
        if request.reason != "arrival":
            open_there = {call.terminal.name for call in request.calls}
            missed += sum(
                each.latest_arrival < request.time
                for each in held[request.barge]
                if each.terminal in open_there
            )
            rebookings += 1
        plan = random_plan(request, rng)
        held[request.barge] = request.forecast(plan).appointments
        simulation.submit(plan)
    schedule = simulation.schedule()
    broken = sum(visit.kind == "barge" and visit.end > visit.latest_departure for visit in schedule.visits())
    counted = schedule.changes["missed"].sum(), schedule.kpis()
    assert (missed, min(rebookings, broken, 1)) == (counted[0], 1)
    if instance.measure is None:
        kpis = [counted[1][name] for name in ("rebookings", "missed_appointments", "broken_guarantees")]
        assert kpis == pytest.approx(np.divide([rebookings, missed, broken], len(instance.barges)))


@on_instances
def test_a_terminal_expects_its_sea_vessels_by_the_usual_rule_on_what_it_has_heard(instance):
    planned, true = instance.traffic.sea_vessels, instance.delays.sea_vessels
    for simulation in random_play(instance):
        port = simulation._port
        known = np.maximum(port.terminals["known_until"], port.state.time + instance.sea_notice)[
            planned["terminal"]
        ]
        believed = planned.copy()
        believed["arrival"] = np.where(
            np.minimum(true["arrival"], planned["arrival"]) <= known, true["arrival"], planned["arrival"]
        )
        believed["handling"] = np.where(true["arrival"] <= known, true["handling"], planned["handling"])
        berths = assign_berths(
            [each.quays for each in instance.terminals], believed[believed["arrival"].argsort(kind="stable")]
        )
        for index in set(planned["terminal"].tolist()):
            terminal, row = instance.terminals[index], port.terminals[index]
            for quay in range(terminal.quays):
                here = berths[(berths["terminal"] == index) & (berths["quay"] == quay)]
                starts, ends = (terminal.calendar.worked(here[name]) for name in ("start", "end"))
                expected = np.column_stack([starts, ends])[ends > row.clock].tolist()
                first = port.quays[row.first_quay + quay].berth
                assert list(map(list, port.berths[first : first + len(expected)].tolist())) == expected


def test_delays_of_zero_give_the_instance_and_the_schedules_of_none():
    plain = make_scenario("setting3", days=3).generate(1)
    assert (
        make_scenario(
            "setting3:delays=heavy", days=3, sailing_sd=0, handling_sd=0, sea_late_share=0
        ).generate(1)
        == plain
    )
    assert delayed(plain, wildness=1).delays is None
    # One delay that nobody ever meets puts all the machinery to work.
    vessels = [
        *plain.sea_vessels,
        dataclasses.replace(plain.sea_vessels[-1], arrival=10**6, actual_arrival=10**7),
    ]
    for spec in ("profiles", "yes-no", "learned", "swaps"):
        schedule = make_policy(spec).run(with_vessels(plain, plain.barges, vessels))
        assert (schedule.timings == make_policy(spec).run(plain).timings).all()


def with_other_secrets(instance, schedule, now):
    """The same up to now, with other later barges and other values for every delay that is not yet known."""
    other, reached = (
        delayed(instance, 99, sea_notice=instance.sea_notice),
        iter(schedule.timings["arrival"].tolist()),
    )
    barges = []
    for barge, twin in zip(instance.barges, other.barges, strict=True):
        # A barge may be on its way to any open call, and must not get there before now.
        calls = [
            call
            if next(reached) >= 0
            else dataclasses.replace(changed, sailing_factor=call.sailing_factor + 1)
            for call, changed in zip(barge.calls, twin.calls, strict=True)
        ]
        barges.append(dataclasses.replace(barge, calls=calls if barge.arrival <= now else calls[:1]))
    horizon = now + instance.sea_notice
    vessels = [
        dataclasses.replace(
            each, actual_arrival=horizon + 1 + twin.actual_arrival, actual_handling=twin.actual_handling
        )
        if min(each.arrival, each.actual_arrival) > horizon
        else each
        for each, twin in zip(instance.sea_vessels, other.sea_vessels, strict=True)
    ]
    return with_vessels(instance, barges, vessels)


SMALL = make_scenario("small", days=4, delays="heavy")


@pytest.mark.parametrize("env_id", ENV_IDS)
@pytest.mark.parametrize("seed", range(3))
def test_a_delay_that_is_not_yet_known_changes_no_observation_and_no_redrawn_future(env_id, seed):
    def until(instance, steps):
        env, choose = make(env_id, instance=instance), random_actions()
        seen = [env.reset()[0].tolist()]
        return env, seen + [env.step(choose(env))[0].tolist() for _ in range(steps)]

    def rest(env):
        choose, steps = random_actions(1), []
        while not (steps and steps[-1][2]):
            observation, *others = env.step(choose(env))
            steps.append((observation.tolist(), *others[:2]))
        assert check(env.schedule()) == []
        return steps

    instance, steps = SMALL.generate(seed), {"BargeRotation-v0": 120, "BargeSwap-v0": 400}.get(env_id, 45)
    env, seen = until(instance, steps)
    now = int(env._batch.running(0).port.state.time)
    twin, seen_too = until(with_other_secrets(instance, env.schedule(), now), steps)
    assert seen == seen_too
    futures = [rest(each.redrawn(future, SMALL)) for each, future in ((env, 5), (twin, 5), (env, 6))]
    assert futures[0] == futures[1] != futures[2]
    assert rest(env) != rest(twin)
