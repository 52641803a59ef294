"""Setting 1 (§9.2, §10.1): terminals that close at night. Figures 9 to 12."""

import itertools
from collections.abc import Iterator

from matplotlib.figure import Figure

from bargegym_baselines.study.case import LAYOUTS, WINDOWS, Case, make_case
from bargegym_baselines.study.charts import add_legend, draw_bars, side_by_side
from bargegym_baselines.study.comparisons import control_table, draw_controls, information_pays
from bargegym_baselines.study.controls import LEVELS, NO_INFORMATION, OFFLINE, SLACK_30, with_offline
from bargegym_baselines.study.findings import Finding, minutes, percent, ratio, verdict
from bargegym_baselines.study.mode import Mode
from bargegym_baselines.study.report import Report
from bargegym_baselines.study.runs import Runs, Sample

DIMENSIONS = {
    "terminals_per_region": (4, 9),
    "layout": LAYOUTS,
    "utilisation": (0.5, 0.75, 0.9),
    "window": WINDOWS,
}
DELAYS = ("project_tardiness", "project_lateness")
NIGHTS = {
    "nights.stay": "a barge stays\nall night",
    "nights.arrival": "a barge arrives\nin the night",
    "nights.start_at_opening": "handling starts\nat opening",
}
QUIET, BUSY = 0.5, 0.9


def cases(mode: Mode) -> list[Case]:
    scenarios = [dict(zip(DIMENSIONS, each, strict=True)) for each in itertools.product(*DIMENSIONS.values())]
    return [
        make_case(mode, "setting1", options, policy, options | {"control": control})
        for options in scenarios
        for control, policy in with_offline(LEVELS, "setting1", mode).items()
    ]


def report(runs: Runs) -> Report:
    tables = {
        "cases": runs.table(),
        "figures-09-10": control_table(runs, "window", DELAYS),
        "figures-11-12": control_table(runs, "utilisation", list(NIGHTS)),
    }
    figures = {"figures-09-10": _delay_figure(runs), "figures-11-12": _night_figure(runs)}
    return Report(tables, figures, [*_delay_findings(runs), *_night_findings(runs)])


def _delay_figure(runs: Runs) -> Figure:
    figure, (left, right) = side_by_side()
    draw_controls(left, runs, "project_tardiness", "Figure 9. Setting 1, mean over the scenarios")
    draw_controls(right, runs, "project_lateness", "Figure 10. Setting 1, mean over the scenarios")
    return add_legend(figure)


def _night_figure(runs: Runs) -> Figure:
    figure, panels = side_by_side(sharey=True)
    for axes, number, utilisation in zip(panels, (11, 12), (QUIET, BUSY), strict=True):
        bars = {
            control: [100 * runs.sample(name, control=control, utilisation=utilisation) for name in NIGHTS]
            for control in LEVELS
        }
        title = f"Figure {number}. Terminals that close, {utilisation:.0%} utilisation"
        draw_bars(axes, list(NIGHTS.values()), bars, title, "share of nights (%)")
    return add_legend(figure)


def _delay_findings(runs: Runs) -> Iterator[Finding]:
    claim = "With night closing, more information gives less delay"
    yield information_pays(runs, "setting1-information", "10.1", claim, SLACK_30, DELAYS)
    if not runs.where(control=OFFLINE):
        return
    blind, profiles, offline = (
        runs.sample("project_tardiness", control=control) for control in (NO_INFORMATION, SLACK_30, OFFLINE)
    )
    yield Finding(
        "setting1-offline",
        "10.1",
        "Profiles come close to the off-line benchmark",
        "slack 30 closes over 75% of the gap in project tardiness from no information to off-line",
        f"{percent(ratio(blind - profiles, blind - offline))} of the gap: "
        f"{minutes(profiles)} against {minutes(offline)} off-line",
        verdict([blind - profiles - 0.75 * (blind - offline)]),
    )


def _night_findings(runs: Runs) -> Iterator[Finding]:
    def shares(measure: str, control: str) -> list[Sample]:
        return [runs.sample(measure, control=control, utilisation=load) for load in (QUIET, BUSY)]

    blind, stays = shares("nights.stay", NO_INFORMATION), shares("nights.stay", SLACK_30)
    starts = shares("nights.start_at_opening", SLACK_30)
    yield Finding(
        "avoid-closing",
        "10.1",
        "With profiles, barges avoid a terminal that is about to close",
        "fewer nights with a barge there throughout under slack 30 than no information, at 50% and 90% load",
        f"{percent(*stays)} of nights against {percent(*blind)}",
        verdict([blind[0] - stays[0], blind[1] - stays[1]]),
    )
    yield Finding(
        "avoid-closing-when-quiet",
        "10.1",
        "They do so most at low utilisation",
        "profiles remove more of those nights at 50% load than at 90%",
        f"{100 * (blind[0] - stays[0]).mean():.0f} against {100 * (blind[1] - stays[1]).mean():.0f} "
        "percentage points",
        verdict([blind[0] - stays[0] - (blind[1] - stays[1])]),
    )
    yield Finding(
        "arrive-at-night",
        "10.1",
        "With profiles, barges arrive during the night instead",
        "handling starts at opening after more nights than a barge stayed through, at 50% and 90% load",
        f"{percent(*starts)} of nights against {percent(*stays)}",
        verdict([starts[0] - stays[0], starts[1] - stays[1]]),
    )
    yield Finding(
        "stay-when-busy",
        "11",
        "At higher utilisation more barges stay overnight",
        "under slack 30, more nights with a barge there throughout at 90% load than at 50%",
        f"{percent(stays[1])} against {percent(stays[0])}",
        verdict([stays[1] - stays[0]]),
    )
