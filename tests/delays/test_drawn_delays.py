"""The delays that a scenario draws, against the levels that docs/delays.md states."""

import functools

import numpy as np
import pytest
from scipy import stats

from bargegym import make_policy, make_scenario
from tests.scenarios.test_generator import TABLE_4, realised_utilisation

STATED = {"light": (0.10, 0.15, 0.2, 360), "heavy": (0.25, 0.30, 0.6, 1440)}
on_levels = pytest.mark.parametrize("level", STATED)


@functools.cache
def long_run(level):
    return make_scenario("setting3", days=400, delays=level).generate(0)


def lognormal_with_mean_one(sd):
    return stats.lognorm(np.sqrt(np.log(1 + sd**2)), scale=1 / np.sqrt(1 + sd**2))


@on_levels
def test_planned_values_are_those_of_the_same_seed_without_delays(level):
    plain, late = long_run("none"), long_run(level)
    assert all((one == other).all() for one, other in zip(plain.traffic, late.traffic, strict=True))
    assert (plain.terminals, plain.measure, plain.name) == (late.terminals, late.measure, late.name)


@on_levels
def test_factors_are_lognormal_with_mean_one_and_independent(level):
    instance = long_run(level)
    planned, true = instance.traffic.calls["handling"], instance.delays.calls
    dither = np.random.default_rng(0).uniform(-0.5, 0.5, len(planned))  # undoes the rounding
    factors = true["sailing_factor"] + dither / 1000, (true["handling"] + dither) / planned
    for drawn, sd in zip(factors, STATED[level][:2], strict=True):
        assert (drawn.mean(), drawn.std()) == pytest.approx((1, sd), abs=0.004)
        assert stats.kstest(drawn, lognormal_with_mean_one(sd).cdf).pvalue > 0.001
    assert abs(np.corrcoef(*factors)[0, 1]) < 0.015


@on_levels
def test_a_share_of_the_sea_vessels_is_late_by_an_exponential_time(level):
    instance, (share, mean) = long_run(level), STATED[level][2:]
    planned, true = instance.traffic.sea_vessels, instance.delays.sea_vessels
    late_by = true["arrival"] - planned["arrival"]
    assert late_by.min() == 0
    assert stats.binomtest(np.count_nonzero(late_by), len(late_by), share).pvalue > 0.001
    assert stats.kstest(late_by[late_by > 0], stats.expon(scale=mean).cdf).pvalue > 0.001
    assert (true["handling"] == planned["handling"]).all()


@on_levels
def test_realised_utilisation_is_within_two_points_of_the_stated(level):
    schedule = make_policy("profiles:width=1,buffer=30").run(long_run(level))
    assert realised_utilisation(schedule) == pytest.approx(TABLE_4, abs=0.02)
