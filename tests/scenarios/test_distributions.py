"""The options that replace the paper's distributions."""

import dataclasses
import json
import pickle
import re

import numpy as np
import pytest
from scipy import stats

from bargegym import Demand, InputError, Scenario, Terminal, make_scenario
from bargegym.evaluation.provenance import describe_source
from bargegym.model.hours import DAY
from bargegym.model.traffic import NO_CLOSING

DAYS = 1400
ALL = {
    "call_sizes": "gamma",
    "rotation_shares": [5, 0, 2],
    "arrival_days": [1, 1, 1, 1, 3, 0, 0],
    "arrival_hours": [0] * 6 + [1] * 12 + [2] * 6,
    "regularity": 0.5,
    "sea_regularity": 1,
    "sea_handling": {"A2": 200},
    "sea_handling_spread": 0.25,
    "closing_share": {"A1": 0.5, "B3": 0.1},
    "closing_quantiles": [0.5, 0.6, 2],
    "window_extra": 300,
    "window_spread": 0.3,
}


@pytest.fixture(scope="module")
def traffic():
    return make_scenario("small", days=DAYS, **ALL).generate(0).traffic


def test_the_utilisation_stays_as_stated(traffic):
    _, calls, sea = traffic
    sea = sea[sea["arrival"] < DAYS * DAY]
    work = np.bincount(calls["terminal"], calls["handling"]) + np.bincount(sea["terminal"], sea["handling"])
    assert work / (DAYS * DAY * np.array([0.5, 2, 0.5, 0.5, 3])) == pytest.approx(
        [0.5] * 4 + [0.75], abs=0.015
    )


def test_barges_follow_the_weights(traffic):
    barges = traffic.barges
    for values, option in (
        (barges["call_count"] - 1, "rotation_shares"),
        (barges["arrival"] // DAY % 7, "arrival_days"),
        (barges["arrival"] // 60 % 24, "arrival_hours"),
    ):
        weights = np.array(ALL[option])
        shares = np.bincount(values, minlength=len(weights)) / len(values)
        assert shares == pytest.approx(weights / weights.sum(), abs=0.01)
        assert (shares[weights == 0] == 0).all()


def test_regular_arrivals_vary_less_than_random_ones(traffic):
    fridays = np.bincount(traffic.barges["arrival"] // DAY)[4::7]
    assert fridays.var() / fridays.mean() == pytest.approx(0.5, abs=0.15)
    intervals = np.diff(traffic.sea_vessels["arrival"][traffic.sea_vessels["terminal"] == 1])
    assert set(intervals) <= {499, 500, 501}  # 200 minutes, for 20% of two quays


def test_sea_vessels_stay_by_terminal(traffic):
    for terminal, mean in ((1, 200), (4, 770)):
        stays = traffic.sea_vessels["handling"][traffic.sea_vessels["terminal"] == terminal]
        assert (stays.mean(), stays.std()) == pytest.approx((mean, mean / 4), rel=0.05)


def test_windows_and_closing_times(traffic):
    barges, calls, _ = traffic
    windows = barges["due"] - barges["arrival"]
    plain = make_scenario("small", days=1, call_sizes="gamma", rotation_shares="5/0/2").generate(0).barges[0]
    assert windows.mean() == pytest.approx(plain.due - plain.arrival + 300, rel=0.01)
    assert windows.std() / windows.mean() == pytest.approx(0.3, abs=0.01)
    closes = calls["closing"] != NO_CLOSING
    shares = np.bincount(calls["terminal"], closes) / np.bincount(calls["terminal"])
    assert shares == pytest.approx([0.5, 0, 0, 0, 0.1], abs=0.02)
    owners = calls["barge"][closes]
    places = (calls["closing"][closes] - barges["arrival"][owners]) / windows[owners]
    assert np.quantile(places, [0, 0.25, 0.75, 1]) == pytest.approx([0.5, 0.55, 1.3, 2], abs=0.06)


@pytest.mark.parametrize(("mean", "sd"), [(41, 36), (2, 8), (20, 0)])
def test_gamma_call_sizes_keep_the_load(mean, sd):
    port = [Terminal("T", 20)], [[0, 5], [5, 0]], {"T": Demand(0.8, mean, sd)}
    handling = Scenario("one", *port, call_sizes="gamma", days=400).generate(0).traffic.calls["handling"]
    assert handling.sum() / (20 * 400 * DAY) == pytest.approx(0.8, abs=0.012)
    under_ten = stats.gamma.cdf(9.5, (mean / sd) ** 2, scale=sd**2 / mean) if sd else 0
    assert np.mean(handling < 50) == pytest.approx(under_ten, abs=0.005)


def test_redrawn_barges_follow_the_pattern_too():
    generator = make_scenario("small", **ALL)._generator
    barges, _ = generator.barges_between(np.random.default_rng(0), 4 * DAY + 1200, 7 * DAY + 700)
    assert set(barges["arrival"] // DAY) == {4, 7}
    assert barges["arrival"].min() > 4 * DAY + 1200
    assert barges["arrival"].max() <= 7 * DAY + 700


def test_they_are_kept_in_copies_and_recorded_only_where_set():
    scenario = make_scenario("small", days=3, **ALL)
    assert pickle.loads(pickle.dumps(scenario)).generate(0) == dataclasses.replace(scenario).generate(0)
    recorded = describe_source(scenario)
    assert {option: recorded[option] for option in ALL} == ALL
    assert json.loads(json.dumps(recorded)) == recorded
    assert describe_source(make_scenario("small")).keys() & ALL.keys() == {"sea_handling", "closing_share"}


@pytest.mark.parametrize(
    ("option", "value", "message"),
    [
        ("call_sizes", "gama", "did you mean 'gamma'"),
        ("rotation_shares", "1/1/1/1/1", "barges with 5 calls, but longest_rotation is 4"),
        ("rotation_shares", "0/0/0/1", "lower its utilisation, or the later rotation_shares"),
        ("rotation_shares", "0/0", "a number above 0"),
        ("rotation_shares", "1;2", "numbers such as 1/2/0.5"),
        ("arrival_days", [1, 2], "must have 7 numbers, not 2"),
        ("arrival_hours", [-1] * 24, "arrival_hours[0] must be a number"),
        ("regularity", 2, "regularity must be a number"),
        ("closing_quantiles", [1, 0], "must not fall"),
        ("closing_share", {"A9": 0.1}, "closing_share: unknown terminal 'A9'"),
        ("sea_handling", {"A2": 0}, "sea_handling at 'A2' must be a number"),
    ],
)
def test_a_bad_value_is_refused(option, value, message):
    with pytest.raises(InputError, match=re.escape(message)):
        make_scenario("small", **{option: value})
