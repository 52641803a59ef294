import numpy as np
import pytest

from bargegym import Barge, Call, Instance, Terminal, save_instance
from bargegym_baselines import OfflineLns, lower_bound
from bargegym_baselines.offline.bound import barge_bounds
from tests.support.offline import alone, brute_force
from tests.support.ports import random_instance


@pytest.mark.parametrize("seed", range(6))
def test_a_barges_bound_is_its_optimum_alone_in_the_port(seed):
    instance = random_instance(seed, terminals=4, barges=5, quays=2, gamma=(1, 0, 2.5)[seed % 3])
    optima = [brute_force(alone(instance, barge))[0] for barge in instance.barges]
    assert barge_bounds(instance).tolist() == optima


@pytest.mark.parametrize("exact_calls", [1, 3, 5])
def test_the_bound_of_a_rotation_too_long_to_plan_exactly_stays_below_its_optimum(exact_calls):
    instances = [random_instance(seed, terminals=9, gamma=(1, 0, 4)[seed % 3]) for seed in range(12)]
    relaxed = np.concatenate([barge_bounds(instance, exact_calls) for instance in instances])
    exact = np.concatenate([barge_bounds(instance) for instance in instances])
    assert (relaxed <= exact).all()
    assert 0.5 * exact.sum() < relaxed.sum() < exact.sum()


def test_a_rotation_of_sixty_calls_is_bounded_by_its_work_and_sailing():
    terminals = [Terminal(f"T{index}") for index in range(60)]
    barge = Barge("B", 0, 100, [Call(terminal.name, 10) for terminal in terminals])
    instance = Instance(terminals, 5 * (1 - np.eye(61, dtype=int)), [barge])
    assert lower_bound(instance) == 60 * 10 + 61 * 5 - 100
    assert OfflineLns().run(instance).details["iterations"] == 0


def test_the_bound_is_over_the_counted_barges_unless_all_are_asked_for(tmp_path):
    barges = [Barge("early", 0, 0, [Call("T", 30)]), Barge("counted", 100, 100, [Call("T", 10)])]
    instance = Instance([Terminal("T")], [[0, 0], [0, 0]], barges, measure=(50, 200))
    save_instance(instance, tmp_path / "port.json")
    assert lower_bound(instance) == lower_bound(tmp_path / "port.json") == 10
    assert lower_bound(instance, all_barges=True) == 20
