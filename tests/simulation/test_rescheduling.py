import pytest

from bargegym import Barge, Call, Instance, Plan, Rules, Terminal, check
from tests.support.brute_force import Minutes, hidden_quays, lateness_of, least_lateness
from tests.support.ports import play, random_instance, random_play


def planned_and_least_lateness(seed, **options):
    """For queues of 2 to 5 barges just after a booking, which barges that arrive together let us see."""
    instance = random_instance(seed, span=100, bursts=True, **options)
    calendars = {terminal.name: Minutes(terminal) for terminal in instance.terminals}
    previous = None
    for simulation in random_play(instance, seed):
        request = simulation.request
        for call in previous.calls if previous and previous.time == request.time else ():
            quays = hidden_quays(simulation, call.terminal.name)
            barges = [barge for quay in quays for barge in quay.barges]
            if 2 <= len(barges) <= 5:
                planned = lateness_of([end for quay in quays for end in quay.ends], barges)
                yield planned, least_lateness(calendars[call.terminal.name], quays)
        previous = request


@pytest.mark.parametrize(("quays", "sea_vessels"), [(1, 0), (1, 6), (3, 0), (3, 6)])
@pytest.mark.parametrize("seed", range(10))
def test_a_large_node_budget_finds_the_least_terminal_lateness(seed, quays, sea_vessels):
    pairs = list(planned_and_least_lateness(seed, quays=quays, sea_vessels=sea_vessels, node_budget=10**8))
    assert pairs
    assert [planned for planned, _ in pairs] == [least for _, least in pairs]


@pytest.mark.parametrize("node_budget", [0, 1, 3])
def test_a_small_node_budget_may_miss_the_optimum_but_keeps_every_promise(node_budget):
    pairs = [pair for seed in range(8) for pair in planned_and_least_lateness(seed, node_budget=node_budget)]
    assert all(least <= planned and planned[0] <= 0 for planned, least in pairs)
    assert any(least < planned for planned, least in pairs)


@pytest.mark.parametrize(("reschedule", "start"), [("always", 10), ("arrival", 10), ("never", 110)])
def test_a_barge_that_is_early_goes_ahead_of_one_that_is_not_there(reschedule, start):
    terminals = [Terminal("X"), Terminal("Y"), Terminal("T")]
    barges = [
        Barge("slow", 0, 999, [Call("X", 100), Call("T", 10)]),
        Barge("early", 0, 999, [Call("Y", 10), Call("T", 10)]),
    ]
    instance = Instance(terminals, [[0] * 4] * 4, barges, rules=Rules(reschedule=reschedule))
    schedule = play(instance, lambda request: Plan([0, 1], [200 * (request.barge == "early"), 0]))
    visit = next(v for v in schedule.visits() if (v.vessel, v.terminal) == ("early", "T"))
    assert (visit.arrival, visit.latest_arrival, visit.start) == (10, 210, start)


@pytest.mark.parametrize("reschedule", ["always", "booking", "arrival", "never"])
@pytest.mark.parametrize("node_budget", [0, 1, 5, 1000])
def test_no_rule_for_rescheduling_breaks_an_appointment(reschedule, node_budget):
    for seed in range(5):
        *_, simulation = random_play(
            random_instance(seed, barges=30, reschedule=reschedule, node_budget=node_budget), seed
        )
        assert check(simulation.schedule()) == []
