"""Setting 2 (§9.3, §10.2): an unbalanced port, and slack by terminal kind. Figures 13 and 14, and Table 7."""

import itertools
from collections.abc import Iterator

import numpy as np
from matplotlib.figure import Figure

from bargegym_baselines.study import table7
from bargegym_baselines.study.case import LAYOUTS, WINDOWS, Case, make_case
from bargegym_baselines.study.charts import add_legend, side_by_side
from bargegym_baselines.study.comparisons import control_table, draw_controls, information_pays
from bargegym_baselines.study.controls import (
    LEVELS,
    OPTION_2,
    POLICIES,
    SLACK_30,
    SLACK_OPTIONS,
    UNIFORM_SLACK,
    YES_NO,
)
from bargegym_baselines.study.findings import Finding, between, minutes, verdict
from bargegym_baselines.study.mode import Mode
from bargegym_baselines.study.report import Report
from bargegym_baselines.study.runs import Runs

DELAYS = ("project_tardiness", "project_lateness")
TABLE_7 = {"layout": "line", "window": "fixed"}


def cases(mode: Mode) -> list[Case]:
    def case(options: dict[str, str], control: str, quay_factor: int) -> Case:
        labels = options | {"quay_factor": quay_factor, "control": control}
        return make_case(mode, "setting2", options, POLICIES[control], labels, quay_factor=quay_factor)

    scenarios = [{"layout": layout, "window": window} for layout in LAYOUTS for window in WINDOWS]
    listed = [case(options, control, 1) for options in scenarios for control in POLICIES]
    return [*listed, case(TABLE_7, OPTION_2, 2)]


def report(everything: Runs) -> Report:
    runs = everything.where(quay_factor=1)
    line = runs.where(**TABLE_7)
    tables = {
        "cases": everything.table(),
        "figures-13-14": control_table(runs, "window", DELAYS),
        "table-7": table7.cells(line),
    }
    claim = "In an unbalanced port, profiles beat the other levels of information"
    findings = [
        information_pays(runs, "setting2-information", "10.2", claim, SLACK_30, DELAYS),
        *_slack_findings(runs),
        _window_finding(runs),
        _capacity_finding(everything.where(**TABLE_7, control=OPTION_2)),
        *table7.shape_findings(line),
        *table7.level_findings(line),
    ]
    return Report(tables, {"figures-13-14": _figure(runs)}, findings)


def _figure(runs: Runs) -> Figure:
    shown = Runs([result for result in runs.results if result[0].labels["control"] in (*LEVELS, OPTION_2)])
    figure, (left, right) = side_by_side()
    draw_controls(left, shown, "project_tardiness", "Figure 13. Setting 2, mean over the layouts")
    draw_controls(right, shown, "project_lateness", "Figure 14. Setting 2, mean over the layouts")
    return add_legend(figure)


def _slack_findings(runs: Runs) -> Iterator[Finding]:
    uniform = [runs.sample("project_lateness", control=control) for control in UNIFORM_SLACK]
    by_kind = runs.sample("project_lateness", control=OPTION_2)
    yield Finding(
        "option2-lateness",
        "10.2",
        "Slack option 2 lowers project lateness",
        "below each of slack 0, 30 and 60",
        f"{minutes(by_kind)} against {minutes(*uniform)}",
        verdict(other - by_kind for other in uniform),
    )

    gaps = {
        (window, control): runs.sample("project_tardiness", control=OPTION_2, window=window)
        - runs.sample("project_tardiness", control=control, window=window)
        for window, control in itertools.product(WINDOWS, UNIFORM_SLACK)
    }
    window, control = max(gaps, key=lambda key: gaps[key].mean())
    yield Finding(
        "option2-tardiness",
        "10.2",
        "It does not always lower project tardiness",
        "some uniform slack beats option 2, for fixed or for variable windows",
        f"option 2 minus its closest rival ({control}, {window} windows): {minutes(gaps[window, control])}",
        verdict([gaps[window, control]]),
    )

    sojourns = [runs.sample("sojourn", control=option) for option in SLACK_OPTIONS]
    yield Finding(
        "options-alike",
        "10.2",
        "The three slack options perform much alike",
        "their sojourns are within 2% of each other",
        f"sojourn {minutes(*sojourns)}",
        verdict(
            margin
            for one, other in itertools.combinations(sojourns, 2)
            for margin in between(one, 0.98 * other, 1.02 * other)
        ),
    )

    options, uniform = (
        [runs.sample("project_tardiness", control=control, window="fixed") for control in controls]
        for controls in (SLACK_OPTIONS, UNIFORM_SLACK)
    )
    yield Finding(
        "options-beat-uniform",
        "10.2",
        "With fixed windows, slack by terminal kind beats the same slack everywhere",
        "each option has less project tardiness than each of slack 0, 30 and 60",
        f"{minutes(*options)} against {minutes(*uniform)}",
        verdict(other - option for option, other in itertools.product(options, uniform)),
    )


def _window_finding(runs: Runs) -> Finding:
    def largest_change(control: str) -> float:
        fixed, variable = (
            np.array(table7.waits(runs.where(layout="line", window=window), control)).mean(axis=1)
            for window in WINDOWS
        )
        return float(np.abs(variable - fixed).max())

    others = max(largest_change(control) for control in POLICIES if control != YES_NO)
    return Finding(
        "waiting-ignores-windows",
        "10.2",
        "Waiting does not depend on the kind of time window, except under yes/no",
        "from fixed to variable windows, a terminal kind's waiting moves by over 1 minute under yes/no only",
        f"up to {minutes(largest_change(YES_NO))} under yes/no, {minutes(others)} otherwise",
        verdict([1 - others, largest_change(YES_NO) - 1]),
    )


def _capacity_finding(runs: Runs) -> Finding:
    usual, doubled = (runs.sample("sojourn", quay_factor=factor) for factor in (1, 2))
    return Finding(
        "capacity",
        "11",
        "More capacity shortens the sojourn in an unbalanced port",
        "with twice the quays at the same utilisation, under option 2",
        f"{minutes(doubled)} against {minutes(usual)}",
        verdict([usual - doubled]),
    )
