"""The ports of §9 and Appendix A."""

import itertools
from collections import Counter

import pytest

from bargegym import make_scenario

TABLE_8 = {
    "line": {"entrance": (20, 140, 260), "A": (20, 120, 240), "B": (120, 20, 120), "C": (240, 120, 20)},
    "triangle": {"entrance": (20, 140, 140), "A": (20, 120, 120), "B": (120, 20, 120), "C": (120, 120, 20)},
    "single": {"entrance": (20,), "A": (20,)},
}


@pytest.mark.parametrize("setting", ["setting1", "setting2", "setting3"])
@pytest.mark.parametrize("layout", TABLE_8)
def test_sailing_times_are_those_of_table_8(setting, layout):
    scenario = make_scenario(setting, layout=layout)
    regions = ["entrance", *(terminal.name[0] for terminal in scenario.terminals)]
    for origin, target in itertools.combinations(range(len(regions)), 2):
        minutes = TABLE_8[layout][regions[origin]]["ABC".index(regions[target])]
        assert scenario.sailing[origin, target] == scenario.sailing[target, origin] == minutes


@pytest.mark.parametrize("setting", ["setting2", "setting3"])
@pytest.mark.parametrize(
    ("layout", "table_5"),
    [("single", {"A": [6, 2, 1, 0]}), ("line", {"A": [6, 1, 2, 0], "B": [8, 1, 0, 0], "C": [3, 3, 2, 1]})],
)
def test_terminal_kinds_are_spread_as_in_table_5(setting, layout, table_5):
    counts = Counter((each.name[0], each.kind) for each in make_scenario(setting, layout=layout).terminals)
    kinds = ("alpha", "beta", "gamma", "delta")
    assert {region: [counts[region, kind] for kind in kinds] for region, _ in counts} == table_5


@pytest.mark.parametrize(("setting", "alpha_hours"), [("setting2", None), ("setting3", ("06:00-18:00",))])
def test_quays_hours_and_slack_go_by_kind(setting, alpha_hours):
    assert {(t.kind, t.quays, t.open, t.slack) for t in make_scenario(setting).terminals} == {
        ("alpha", 1, alpha_hours, 0),
        ("beta", 2, None, 0),
        ("gamma", 3, None, 30),
        ("delta", 6, None, 60),
    }


@pytest.mark.parametrize(
    ("options", "closing"),
    [
        ({}, {"A": 4, "B": 4, "C": 4}),
        ({"terminals_per_region": 4}, {"A": 2, "B": 2, "C": 2}),
        ({"closed_spread": "near"}, {"A": 9, "B": 3}),
        ({"closed_spread": "far"}, {"B": 3, "C": 9}),
        ({"closed_hours": 0}, {}),
    ],
)
def test_half_of_the_terminals_of_setting_1_close_at_night(options, closing):
    terminals = make_scenario("setting1", **options).terminals
    assert Counter(terminal.name[0] for terminal in terminals if terminal.open) == closing
    assert {(terminal.quays, terminal.slack) for terminal in terminals} == {(1, 30)}


def test_the_night_is_centred_on_midnight():
    assert make_scenario("setting1", closed_hours=5).terminals[0].open == ("02:30-21:30",)


@pytest.mark.parametrize("setting", ["setting1", "setting2", "setting3"])
@pytest.mark.parametrize("layout", TABLE_8)
@pytest.mark.parametrize("size", [1, 2, 4, 8, 13])
def test_every_setting_can_be_resized(setting, layout, size):
    instance = make_scenario(setting, layout=layout, terminals_per_region=size, days=1).generate(0)
    assert len(instance.terminals) == size * (1 if layout == "single" else 3)
