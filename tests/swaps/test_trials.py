"""What a trial may change, seen from the schedule before and after it."""

import dataclasses
import itertools

import numpy as np
import pytest

from bargegym import Barge, Call, InputError, Instance, Simulation, Swapping, Terminal, check, make_scenario
from bargegym.compiling.saving import State
from tests.support.episodes import SWAP_ID, episode, make, random_actions
from tests.support.ports import overloaded_instance, random_instance, random_plan

INSTANCES = [
    *(random_instance(seed, terminals=4, barges=16, gamma=seed % 3) for seed in range(6)),
    overloaded_instance(25),
    make_scenario("setting3", days=1).generate(0),
]
on_instances = pytest.mark.parametrize("instance", INSTANCES, ids=lambda instance: instance.name)
APPOINTMENT = ["latest_arrival", "latest_departure"]


def trials(instance, **options):
    """For each trial that another of its round follows: its offer, and the schedules before and after it."""
    seen, rng = [], np.random.default_rng(0)

    def choose(offers):
        index = int(rng.integers(len(offers)))
        seen.append((simulation.schedule(), offers[index]))
        return index

    simulation = Simulation(instance, swapping=Swapping(choose, trials=6, **options))
    while request := simulation.request:
        seen.clear()
        simulation.submit(random_plan(request, rng))
        yield from ((offer, before, after) for (before, offer), (after, _) in itertools.pairwise(seen))
    assert check(simulation.schedule()) == []


def rebooked(before, after):
    """The names of the barges with an appointment that differs."""
    differs = before.timings[APPOINTMENT] != after.timings[APPOINTMENT]
    return {before.instance.barge_names[barge] for barge in before.instance.traffic.calls["barge"][differs]}


def guaranteed_costs(schedule):
    """By barge, if each call that has not started ends at its latest departure."""
    instance, timings, costs = schedule.instance, schedule.timings, {}
    ends = iter(np.where(timings["start"] < 0, timings["latest_departure"], timings["end"]).tolist())
    places = {terminal.name: index + 1 for index, terminal in enumerate(instance.terminals)}
    for barge in instance.barges:
        calls = [(next(ends), call) for call in barge.calls]
        end, last = max(calls, key=lambda pair: pair[0])
        late = max(end + instance.sailing[places[last.terminal], 0] - barge.due, 0)
        overdue = sum(max(end - call.closing, 0) for end, call in calls if call.closing is not None)
        costs[barge.name] = instance.rules.gamma * late + overdue
    return costs


@on_instances
def test_only_the_open_calls_of_an_offers_barges_change_and_each_change_is_counted(instance):
    swaps = 0
    for offer, before, after in trials(instance):
        changed = rebooked(before, after)
        assert changed <= {party.barge for party in (offer.lead, *offer.others)}
        facts, started = ["quay", "arrival", "start", "end"], before.timings["start"] >= 0
        assert (before.timings[facts] == after.timings[facts]).all()
        assert (before.timings[started] == after.timings[started]).all()
        theirs = np.isin(instance.barge_names, list(changed))[instance.traffic.calls["barge"]]
        assert (after.changes["rebookings"] - before.changes["rebookings"] == (theirs & ~started)).all()
        swaps += bool(changed)
    assert swaps > 3


@on_instances
def test_without_prices_a_swap_lowers_the_summed_guaranteed_cost(instance):
    gains = [
        sum(guaranteed_costs(before).values()) - sum(guaranteed_costs(after).values())
        for _, before, after in trials(instance, urgency=0, haste=0)
        if rebooked(before, after)
    ]
    assert min(gains) > 0


def test_a_swap_must_gain_the_rebooking_cost_of_each_barge():
    margins = [
        sum(guaranteed_costs(before).values()) - sum(guaranteed_costs(after).values()) - 40 * len(changed)
        for instance in INSTANCES
        for _, before, after in trials(instance, urgency=0, haste=0, rebooking_cost=40)
        if (changed := rebooked(before, after))
    ]
    assert 0 < min(margins) < 10


@pytest.mark.parametrize("consent", [False, True])
def test_a_barges_guaranteed_cost_rises_only_without_consent(consent):
    rises = [
        guaranteed_costs(after)[barge] - guaranteed_costs(before)[barge]
        for instance in INSTANCES
        for _, before, after in trials(instance, consent=consent)
        for barge in rebooked(before, after)
    ]
    assert min(rises) < 0
    assert (max(rises) > 0) != consent


@pytest.mark.parametrize("notice", [0, 60])
def test_notice_protects_the_appointments_that_begin_within_it(notice):
    lead_times = [
        before.timings["latest_arrival"][before.timings[APPOINTMENT] != after.timings[APPOINTMENT]]
        - offer.time
        for instance in INSTANCES
        for offer, before, after in trials(instance, notice=notice)
    ]
    soonest = np.concatenate(lead_times).min()
    assert notice < soonest < notice + 10 if notice else soonest <= 0


@on_instances
def test_an_offer_holds_appointments_of_one_terminal_with_the_leads_last(instance):
    names = [terminal.name for terminal in instance.terminals]
    for offer, before, _ in trials(instance):
        here = instance.traffic.calls["terminal"] == names.index(offer.terminal.name)
        for party in (offer.lead, *offer.others):
            barge = instance.barge_names.index(party.barge)
            (timing,) = before.timings[here & (instance.traffic.calls["barge"] == barge)]
            assert timing[["start", *APPOINTMENT]].tolist() == (
                -1,
                party.latest_arrival,
                party.latest_departure,
            )
        assert all(other.latest_departure < offer.lead.latest_departure for other in offer.others)


@on_instances
def test_an_undone_trial_leaves_no_trace(instance):
    env, undone = make(SWAP_ID, instance=instance), 0
    env.reset()
    port, choose = env._batch.running(0).port, random_actions()
    of_request = ("request", "slots", "legs", "windows", "rotation")  # written anew before each use
    tables = [
        name for name, table in port.declared.items() if isinstance(table, State) and name not in of_request
    ]

    def state():
        used = {name: port.declared[name].used for name in tables}
        return [
            (getattr(port, name)[rows(port)] if rows else getattr(port, name)).tobytes()
            for name, rows in used.items()
        ]

    while env.offers:
        before, is_last = state(), env._batch.running(0).broker.round.trials_left == 0
        _, gain, *_ = env.step(choose(env))
        if gain == 0 and not is_last:
            assert state() == before
            undone += 1
    assert undone > 20


@on_instances
def test_trials_that_all_fail_leave_the_schedule_of_no_swapping(instance):
    schedules = []
    for swapping in (None, Swapping(rebooking_cost=1e6)):
        simulation, rng = Simulation(instance, swapping=swapping), np.random.default_rng(0)
        while request := simulation.request:
            simulation.submit(random_plan(request, rng))
        schedules.append(simulation.schedule())
    assert schedules[1].details == {"swap_trials": 10 * len(instance.barges), "swaps": 0}
    assert schedules[0].visits() == schedules[1].visits()


@on_instances
@pytest.mark.parametrize("change", ["dropped", "altered"])
def test_changing_later_barges_changes_no_present_offer_or_observation(instance, change):
    kept = len(instance.barges) // 2
    later = [
        dataclasses.replace(barge, arrival=barge.arrival + 9, due=barge.due + 500, calls=other.calls)
        for barge, other in zip(instance.barges[kept:], instance.barges, strict=False)
    ]
    barges = [*instance.barges[:kept], *(later if change == "altered" else ())]
    other = Instance(instance.terminals, instance.sailing, barges, instance.sea_vessels, rules=instance.rules)

    def seen(played):
        env, offers, choose = make(SWAP_ID, instance=played, trials=4), [], random_actions()
        steps = episode(env, lambda env: offers.append(env.offers) or choose(env))
        return [(step[0].tolist(), listed) for step, listed in zip(steps, [*offers, []], strict=True)]

    usual, changed = seen(instance), seen(other)
    assert usual[: 4 * kept] == changed[: 4 * kept]
    assert usual[4 * kept] != changed[4 * kept]


def two_barges(**options):
    """One quay, 10 minutes from the entrance. Idle books 10-110; Rushed, due at 45, is offered 110-130."""
    barges = [Barge("Idle", 0, 500, [Call("T", 100)]), Barge("Rushed", 5, 45, [Call("T", 20)])]
    simulation = Simulation(
        Instance([Terminal("T")], [[0, 10], [10, 0]], barges), swapping=Swapping(**options)
    )
    while request := simulation.request:
        simulation.submit(request.best_plan())
    return simulation.schedule()


def test_the_swap_that_helps_is_found_on_a_port_worked_out_by_hand():
    assert two_barges(trials=0).outcomes()["cost"].tolist() == [0, 130 + 10 - 45]
    swapped = two_barges(consent=True)
    assert [visit[4:] for visit in swapped.visits()] == [(10, 35, 135, 10, 135), (15, 15, 35, 15, 35)]
    assert swapped.changes.tolist() == [(1, 0, 10, 110), (1, 0, 15, 130)]
    assert (swapped.kpis()["cost"], swapped.kpis()["rebookings"]) == (0, 1)


@pytest.mark.parametrize(
    ("options", "cost"),
    [({"notice": 4}, 0), ({"notice": 5}, 95), ({"rebooking_cost": 47}, 0), ({"rebooking_cost": 48}, 95)],
)
def test_notice_and_rebooking_cost_stop_that_swap_where_they_should(options, cost):
    assert two_barges(urgency=0, haste=0, **options).outcomes()["cost"].sum() == cost


@pytest.mark.parametrize("answer", [-1, 99, 0.0, None, "0"])
def test_a_chooser_must_return_the_index_of_an_offer(answer):
    with pytest.raises(InputError, match="what choose returns must be a whole number from 0 to"):
        two_barges(choose=lambda offers: answer)


def test_a_chooser_that_meddles_is_refused_and_the_simulation_goes_on():
    meddling = [lambda: simulation.request, lambda: simulation.submit(plan), lambda: simulation.snapshot()]
    simulation = Simulation(
        INSTANCES[0], swapping=Swapping(lambda offers: meddling.pop()() if meddling else 0)
    )
    while request := simulation.request:
        plan = request.best_plan()
        if meddling:
            with pytest.raises(InputError, match="may call only schedule"):
                simulation.submit(plan)
        else:
            simulation.submit(plan)
    assert check(simulation.schedule()) == []


def test_a_snapshot_holds_the_swaps_and_fits_only_the_same_rules():
    def finish(simulation):
        while request := simulation.request:
            simulation.submit(request.best_plan())
        schedule = simulation.schedule()
        return schedule.visits(), schedule.changes.tolist(), schedule.details

    swapping = Swapping(lambda offers: min(range(len(offers)), key=lambda index: offers[index].lead.failures))
    simulation = Simulation(INSTANCES[1], swapping=swapping)
    for _ in range(5):
        simulation.submit(simulation.request.best_plan())
    snapshot, first = simulation.snapshot(), finish(simulation)
    simulation.restore(snapshot)
    assert finish(simulation) == first
    for other in (None, Swapping(offers=3)):
        with pytest.raises(InputError, match="other rules for swapping"):
            Simulation(INSTANCES[1], swapping=other).restore(snapshot)
