"""Findings and charts that several settings share."""

from collections.abc import Sequence

from matplotlib.axes import Axes

from bargegym.specs import parse_options
from bargegym_baselines.study.case import WINDOWS
from bargegym_baselines.study.charts import draw_bars
from bargegym_baselines.study.controls import NO_INFORMATION, OFFLINE, YES_NO
from bargegym_baselines.study.findings import Finding, minutes, verdict
from bargegym_baselines.study.runs import Row, Runs, with_interval


def information_pays(
    runs: Runs, name: str, section: str, claim: str, profiles: str, measures: Sequence[str]
) -> Finding:
    """Whether each level of information does better than the one below it, on each measure."""
    margins, measured = [], []
    for measure in measures:
        samples = [runs.sample(measure, control=control) for control in (NO_INFORMATION, YES_NO, profiles)]
        margins += [samples[0] - samples[1], samples[1] - samples[2]]
        measured.append(f"{spoken(measure)} {minutes(*samples)}")
    criterion = f"no information > yes/no > profiles with {profiles}"
    return Finding(name, section, claim, criterion, "; ".join(measured), verdict(margins))


def draw_controls(axes: Axes, runs: Runs, measure: str, title: str) -> None:
    """A bar for each control, for fixed and for variable windows."""
    bars = {
        _in_legend(runs, control): [runs.sample(measure, control=control, window=each) for each in WINDOWS]
        for control in runs.values("control")
    }
    draw_bars(axes, [f"{window} windows" for window in WINDOWS], bars, title, f"{spoken(measure)} (min)")


def control_table(runs: Runs, by: str, measures: Sequence[str]) -> list[Row]:
    """A row for each control and each value of a label, averaged over the other labels."""
    rows = []
    for value in runs.values(by):
        for control in runs.values("control"):
            row = {by: value, "control": control}
            for measure in measures:
                row |= with_interval(measure, runs.sample(measure, **{by: value}, control=control))
            rows.append(row)
    return rows


def spoken(measure: str) -> str:
    return measure.replace("_", " ")


def _in_legend(runs: Runs, control: str) -> str:
    if control != OFFLINE:
        return control
    case, _ = runs.where(control=OFFLINE).results[0]
    return f"{OFFLINE} (clairvoyant, {parse_options(case.policy.partition(':')[2])['schedules']} schedules)"
