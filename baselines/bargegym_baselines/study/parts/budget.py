"""What the off-line solver's smaller budget costs: a ladder of budgets, on instances short enough for it."""

import dataclasses

from matplotlib.figure import Figure
from matplotlib.ticker import NullLocator

from bargegym_baselines.study.case import Case, make_case
from bargegym_baselines.study.charts import add_legend, draw_lines, side_by_side
from bargegym_baselines.study.controls import OFFLINE, OPTION_2, POLICIES, SLACK_30, offline_policy
from bargegym_baselines.study.mode import Mode
from bargegym_baselines.study.report import Report
from bargegym_baselines.study.runs import Runs

DAYS, REPLICATIONS = 10, 5
PROFILES = "profiles"
PORTS: dict[str, tuple[str, dict[str, float], str]] = {
    "Setting 1, 90% utilisation": ("setting1", {"utilisation": 0.9}, SLACK_30),
    "Setting 3, γ = 0": ("setting3", {"gamma": 0}, OPTION_2),
    "Setting 3, γ = 10": ("setting3", {"gamma": 10}, OPTION_2),
}


def cases(mode: Mode) -> list[Case]:
    if not mode.schedules:
        return []
    short = dataclasses.replace(
        mode, days=min(mode.days or DAYS, DAYS), replications=mode.replications or REPLICATIONS
    )
    listed = []
    for port, (setting, options, control) in PORTS.items():
        listed.append(
            make_case(short, setting, options, POLICIES[control], {"port": port, "control": PROFILES})
        )
        for schedules in sorted({mode.schedules, *mode.ladder}):
            labels = {"port": port, "control": OFFLINE, "schedules": schedules}
            listed.append(make_case(short, setting, options, offline_policy(setting, schedules), labels))
    return listed


def report(runs: Runs) -> Report:
    return Report({"cases": runs.table()}, {"budget": _figure(runs)}, [])


def _figure(runs: Runs) -> Figure:
    figure, panels = side_by_side(len(PORTS))
    budgets = runs.where(control=OFFLINE).values("schedules")
    for axes, port in zip(panels, PORTS, strict=True):
        lines = {
            OFFLINE: [runs.sample("cost", port=port, schedules=schedules) for schedules in budgets],
            PROFILES: [runs.sample("cost", port=port, control=PROFILES).mean()] * len(budgets),
        }
        axes.set_xscale("log")
        draw_lines(axes, budgets, lines, port, "cost (min a barge)", "schedules sampled")
        axes.set_xticks(budgets, map(str, budgets))
        axes.xaxis.set_minor_locator(NullLocator())
    return add_legend(figure)
