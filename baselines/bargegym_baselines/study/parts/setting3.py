"""Setting 3 (§9.4, §10.3): closures, sea vessels and closing times together. Figures 15 and 16."""

from collections.abc import Iterator

from matplotlib.figure import Figure

from bargegym_baselines.study.case import WINDOWS, Case, make_case
from bargegym_baselines.study.charts import add_legend, side_by_side
from bargegym_baselines.study.comparisons import control_table, draw_controls, information_pays
from bargegym_baselines.study.controls import LEVELS, OFFLINE, OPTION_2, UNIFORM_SLACK, with_offline
from bargegym_baselines.study.findings import Finding, between, change, minutes, verdict
from bargegym_baselines.study.mode import Mode
from bargegym_baselines.study.report import Report
from bargegym_baselines.study.runs import Runs, Sample

GAMMAS = (0, 10)
TARDINESS = ("activity_tardiness", "project_tardiness")


def cases(mode: Mode) -> list[Case]:
    scenarios = [{"gamma": gamma, "window": window} for gamma in GAMMAS for window in WINDOWS]
    return [
        # Noting the announced waits here lets the rotations part use the same replications.
        make_case(
            mode, "setting3", options, policy, options | {"control": control}, announced=control == OPTION_2
        )
        for options in scenarios
        for control, policy in with_offline((*LEVELS, OPTION_2), "setting3", mode).items()
    ]


def report(runs: Runs) -> Report:
    tables = {
        "cases": runs.table(),
        "figures-15-16": [
            {"gamma": gamma} | row
            for gamma in GAMMAS
            for row in control_table(runs.where(gamma=gamma), "window", TARDINESS)
        ],
    }
    claim = "With sea vessels and closing times too, more information gives less tardiness"
    findings = [
        information_pays(runs, "setting3-information", "10.3", claim, OPTION_2, TARDINESS),
        _slack_finding(runs),
        *(_offline_findings(runs) if runs.where(control=OFFLINE) else ()),
        *_penalty_findings(runs.where(control=OPTION_2)),
    ]
    return Report(tables, {"figures-15-16": _figure(runs)}, findings)


def _figure(runs: Runs) -> Figure:
    figure, (left, right) = side_by_side()
    draw_controls(left, runs.where(gamma=0), "activity_tardiness", "Figure 15. Setting 3, γ = 0")
    draw_controls(right, runs.where(gamma=10), "project_tardiness", "Figure 16. Setting 3, γ = 10")
    return add_legend(figure)


def _slack_finding(runs: Runs) -> Finding:
    by_kind, *uniform = (
        runs.sample("activity_tardiness", control=control, gamma=0) for control in (OPTION_2, *UNIFORM_SLACK)
    )
    return Finding(
        "setting3-slack",
        "10.3",
        "Other slack does slightly worse than option 2",
        "slack 0, 30 and 60 have 0 to 25% more activity tardiness at γ = 0",
        f"{minutes(*uniform)} against {minutes(by_kind)}",
        verdict(margin for other in uniform for margin in between(other, by_kind, 1.25 * by_kind)),
    )


def _offline_findings(runs: Runs) -> Iterator[Finding]:
    def by_window(measure: str, gamma: int, control: str) -> list[Sample]:
        return [runs.sample(measure, gamma=gamma, control=control, window=window) for window in WINDOWS]

    def beats_the_rest(name: str, claim: str, measure: str, gamma: int) -> Finding:
        offline = by_window(measure, gamma, OFFLINE)
        return Finding(
            name,
            "10.3",
            claim,
            "than every on-line control, for fixed and for variable windows",
            f"{minutes(*offline)} against {minutes(*by_window(measure, gamma, OPTION_2))} for option 2",
            verdict(
                online - best
                for control in (*LEVELS, OPTION_2)
                for online, best in zip(by_window(measure, gamma, control), offline, strict=True)
            ),
        )

    yield beats_the_rest(
        "offline-activity", "At γ = 0, off-line has less activity tardiness", "activity_tardiness", 0
    )
    yield beats_the_rest(
        "offline-project", "At γ = 10, off-line has less project tardiness", "project_tardiness", 10
    )
    profiles, offline = (by_window("project_tardiness", 10, control) for control in (OPTION_2, OFFLINE))
    fixed, variable = profiles[0] - offline[0], profiles[1] - offline[1]
    yield Finding(
        "offline-variable-windows",
        "10.3",
        "Its lead is largest with variable windows",
        "option 2 minus off-line is positive with variable windows, and larger than with fixed ones",
        f"{minutes(variable)} against {minutes(fixed)}",
        verdict([variable, variable - fixed]),
    )


def _penalty_findings(runs: Runs) -> Iterator[Finding]:
    low, high = (runs.sample("project_tardiness", gamma=gamma) for gamma in GAMMAS)
    yield Finding(
        "penalty-project",
        "10.3",
        "Raising γ from 0 to 10 hardly changes project tardiness",
        "by less than 5%, under option 2",
        f"{change(high, low)}: {minutes(low)} to {minutes(high)}",
        verdict(between(high, 0.95 * low, 1.05 * low)),
    )
    low, high = (runs.sample("activity_tardiness", gamma=gamma) for gamma in GAMMAS)
    yield Finding(
        "penalty-activity",
        "10.3",
        "It lowers activity tardiness by about 5%",
        "by 0 to 10%, under option 2",
        f"{change(high, low)}: {minutes(low)} to {minutes(high)}",
        verdict(between(high, 0.9 * low, low)),
    )
