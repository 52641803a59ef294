import numpy as np
import pytest

from bargegym_baselines.study import table7
from bargegym_baselines.study.findings import FAILS, HOLDS, UNCLEAR, verdict
from bargegym_baselines.study.mode import MODES
from bargegym_baselines.study.parts import closing, setting1, setting2, setting3
from bargegym_baselines.study.runs import Runs

ABOVE, AROUND, BELOW = np.array([9.0, 10, 11]), np.array([-9.0, 2, 11]), np.array([-9.0, -10, -11])


def made_up(cases, measures):
    return Runs([(case, [measures(**case.labels)] * 2) for case in cases])


@pytest.mark.parametrize(
    ("margins", "expected"),
    [
        ([ABOVE, 0.1], HOLDS),
        ([ABOVE, AROUND], UNCLEAR),
        ([AROUND, BELOW], FAILS),
        ([ABOVE, 0.0], FAILS),
        ([float("nan")], UNCLEAR),
    ],
)
def test_a_verdict_needs_every_interval_on_one_side(margins, expected):
    assert verdict(margins) == expected


@pytest.mark.parametrize(
    ("factors", "broken"),
    [
        ({}, set()),
        ({"option 3": 0.7}, {"values"}),
        ({"option 3": 0.3}, {"values", "magnitude"}),
        ({"option 1": 3.1}, {"values", "magnitude"}),
        ({"no information": 0.76}, {"information"}),
        ({"slack 60": 0.8}, {"too-much-slack"}),
        ({"option 2": 1.24}, {"slack-at-delta"}),
    ],
)
def test_the_papers_table_7_meets_every_criterion_until_a_column_is_scaled(factors, broken):
    def published(control, **labels):
        column = table7.COLUMNS.index(control)
        return {
            f"waiting.{kind}": row[column] * factors.get(control, 1) for kind, row in table7.PAPER.items()
        }

    runs = made_up([c for c in setting2.cases(MODES["full"]) if c.labels["control"] != "yes/no"], published)
    findings = [*table7.shape_findings(runs), *table7.level_findings(runs)]
    assert {each.name.removeprefix("table7-") for each in findings if each.verdict != HOLDS} == broken


@pytest.mark.parametrize(
    ("power", "linear", "convex"), [(1, HOLDS, FAILS), (2, FAILS, HOLDS), (0.5, FAILS, FAILS)]
)
def test_straight_and_steepening_curves_are_told_apart(power, linear, convex):
    runs = made_up(closing.cases(MODES["full"]), lambda closed_hours, **_: {"sojourn": closed_hours**power})
    verdicts = {finding.name: finding.verdict for finding in closing.report(runs).findings}
    assert (verdicts["closing-linear"], verdicts["closing-convex"]) == (linear, convex)


@pytest.mark.parametrize(
    ("part", "scenarios", "replications", "days"),
    [(setting1, 36, 10, 100), (setting2, 6, 10, 75), (setting3, 4, 30, 100)],
)
def test_the_full_mode_has_the_papers_size_and_planner(part, scenarios, replications, days):
    cases = part.cases(MODES["full"])
    assert len({case.scenario for case in cases}) == scenarios
    assert {(case.replications, case.make_scenario().days) for case in cases} == {(replications, days)}
    assert all("planner=paper" in case.policy or case.policy.startswith("offline:") for case in cases)
