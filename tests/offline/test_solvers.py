"""What `offline` and `offline-lns` promise."""

import itertools
import math
import signal

import pytest

from bargegym import InputError, Policy, Terminal, check, make_policy, make_scenario
from bargegym_baselines import Offline, OfflineLns, Profiles, lower_bound
from bargegym_baselines.offline import monitor, paper
from bargegym_baselines.offline.kernels.sampling import RULES
from tests.support.offline import brute_force, rank, tiny_ports
from tests.support.ports import one_terminal, overloaded_instance, random_instance

QUICK = ["offline:schedules=17,passes=2", "offline-lns:iterations=400"]


def awkward_ports():
    for seed in range(25):
        yield random_instance(
            seed, terminals=1 + seed % 6, bursts=seed % 4 == 0, gamma=(1, 0, 10, 0.3)[seed % 4]
        )
    yield overloaded_instance(40)


@pytest.mark.parametrize("spec", QUICK)
def test_schedules_are_feasible_and_above_the_bound(spec):
    for instance in awkward_ports():
        schedule = make_policy(spec).run(instance)
        assert check(schedule) == []
        assert schedule.details["objective"] >= lower_bound(instance, all_barges=True) - 1e-9


@pytest.mark.parametrize("iterations", [0, 1, 30, 400])
def test_the_search_is_never_worse_than_profiles(iterations):
    for instance in awkward_ports():
        assert rank(OfflineLns(iterations=iterations).run(instance)) <= rank(Profiles().run(instance))


@pytest.mark.parametrize("iterations", [0, 30])
def test_the_search_is_never_worse_than_the_swaps_that_it_starts_from(iterations):
    solver, start = make_policy(f"offline-lns:start=swaps,iterations={iterations}"), make_policy("swaps")
    for instance in [*awkward_ports(), make_scenario(days=3).generate(1000)]:
        schedule = solver.run(instance)
        assert check(schedule) == []
        assert rank(schedule) <= rank(start.run(instance))
    assert rank(schedule) < rank(OfflineLns(iterations=iterations).run(instance))


def test_a_start_that_is_not_feasible_is_refused():
    class Hasty(Policy):
        def run(self, instance):
            schedule = Profiles().run(instance)
            schedule.timings["end"] -= 1
            return schedule

    with pytest.raises(InputError, match="schedule to start from is not feasible"):
        OfflineLns(start=Hasty()).run(random_instance(0))


def test_the_search_finds_the_optimum_of_tiny_ports():
    ports = tiny_ports(10, most_calls=5)
    assert [rank(OfflineLns(iterations=3000).run(port)) for port in ports] == [
        brute_force(port) for port in ports
    ]


def test_a_short_search_cuts_the_cost_of_profiles_in_setting_3():
    instance = make_scenario(days=4).generate(1000)
    assert (
        OfflineLns(iterations=10_000).run(instance).kpis()["cost"]
        < 0.65 * Profiles().run(instance).kpis()["cost"]
    )


@pytest.mark.parametrize(("policy", "budget"), [(Offline, "schedules"), (OfflineLns, "iterations")])
def test_a_solve_stops_when_nothing_is_late(policy, budget):
    details = policy(**{budget: 10**12}).run(make_scenario("setting2", days=2).generate(1000)).details
    assert (details["objective"], details["late_barges"]) == (0, 0)
    assert details[budget] < 10_000


def test_without_a_project_penalty_the_search_still_lowers_the_number_of_late_barges():
    instance = one_terminal(Terminal("T"), [(0, 990), (1, 100), (2, 100), (3, 100)], gamma=0)
    assert rank(Profiles().run(instance)) == (0, 3)
    assert rank(OfflineLns(iterations=2000).run(instance)) == (0, 1)


@pytest.mark.parametrize("spec", QUICK)
def test_the_seed_alone_decides_the_result(spec, busy_port):
    first, again, other = (make_policy(f"{spec},seed={seed}").run(busy_port).timings for seed in (1, 1, 2))
    assert (first == again).all()
    assert (first != other).any()


@pytest.mark.parametrize("rule", RULES)
def test_moves_and_swaps_improve_on_the_sampled_schedule(rule, busy_port):
    sampled, improved = (Offline(schedules=17, passes=passes, rule=rule).run(busy_port) for passes in (0, 3))
    assert check(sampled) == []
    assert sampled.details["objective"] == sampled.details["sampled_objective"]
    assert improved.details["objective"] < sampled.details["objective"]


def test_the_papers_budget_draws_two_thousand_schedules_for_each_alpha(monkeypatch, busy_port):
    drawn, sample = [], paper.sample

    def count_and_draw_one(port, sampler, alpha, schedules):
        drawn.extend([alpha] * schedules)
        sample(port, sampler, alpha, 1)
        return schedules

    monkeypatch.setattr(paper, "sample", count_and_draw_one)
    Offline(schedules=34_000, passes=0).run(busy_port)
    alphas = [20, 15, 14, 13, 12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1, 0]
    assert drawn == [alpha for alpha in alphas for _ in range(2000)]


@pytest.mark.parametrize(
    "spec",
    [
        "offline:schedules=1000000000",
        "offline-lns:iterations=1000000000",
        "offline-cpsat:effort=1e6,iterations=0",
    ],
)
def test_ctrl_c_gives_the_best_so_far(spec, monkeypatch, busy_port):
    if "cpsat" in spec:
        pytest.importorskip("ortools")
    looks, goes_on = itertools.count(), monitor.Monitor.goes_on
    patience = 5 if spec.startswith("offline:") else len(busy_port.barges) + 5

    def interrupt_in_the_end(self, done):
        if next(looks) == patience:
            signal.raise_signal(signal.SIGINT)
        return goes_on(self, done)

    monkeypatch.setattr(monitor.Monitor, "goes_on", interrupt_in_the_end)
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        schedule = make_policy(spec).run(busy_port)
        assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
    finally:
        signal.signal(signal.SIGINT, before)
    assert schedule.details["interrupted"]
    assert check(schedule) == []


@pytest.mark.parametrize("spec", ["offline:schedules=1000000000", "offline-lns:iterations=1000000000"])
def test_a_time_limit_ends_a_solve(spec, busy_port):
    schedule = make_policy(f"{spec},time_limit=0.2").run(busy_port)
    assert schedule.details["out_of_time"]
    assert check(schedule) == []


@pytest.mark.parametrize("progress", [True, False])
def test_a_long_solve_shows_progress_on_stderr(progress, monkeypatch, capsys, busy_port):
    monkeypatch.setattr(monitor, "QUIET_SECONDS", -math.inf)
    monkeypatch.setattr(monitor, "LOG_SECONDS", -math.inf)
    OfflineLns(iterations=200, progress=progress).run(busy_port)
    printed = capsys.readouterr()
    assert printed.out == ""
    assert (f"offline-lns on {busy_port.name}: 50%" in printed.err) == progress


@pytest.mark.parametrize(
    ("spec", "message"),
    [
        ("offline:schedules=0", "schedules must be a whole number from 1"),
        ("offline:rule=slak", "did you mean 'slack'"),
        ("offline-lns:iterations=1.5", "iterations must be a whole number"),
        ("offline-lns:time_limit=0", "time_limit must be a number"),
        ("offline-lns:progress=maybe", "progress must be True or False"),
        ("offline-cpsat:effort=-1", "effort must be a number"),
    ],
)
def test_a_bad_option_is_refused_at_once(spec, message):
    with pytest.raises(InputError, match=message):
        make_policy(spec)
