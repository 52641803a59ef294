"""An evaluation as tables for a terminal. Users' names are never read as markup."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from rich import box
from rich.console import RenderableType
from rich.table import Table
from rich.text import Text

from bargegym.evaluation.statistics import Estimate

if TYPE_CHECKING:
    from bargegym.evaluation.results import Evaluation

_OTHER_KPIS = {
    "project_tardiness": "project\ntardiness",
    "project_lateness": "project\nlateness",
    "activity_tardiness": "activity\ntardiness",
    "sojourn": "sojourn",
}


def render_tables(evaluation: "Evaluation") -> Iterator[RenderableType]:
    """Three narrow tables, so that 80 columns hold them. The comparison comes last, where the eye ends."""
    mean, waits = evaluation.mean, [kpi for kpi in evaluation.kpis if kpi.startswith("waiting.")]
    yield Text(_heading(evaluation), style="bold")
    yield _table(
        evaluation,
        [f"wait at\n{kpi.removeprefix('waiting.')}" for kpi in waits],
        [[_minutes(mean(policy, kpi)) for kpi in waits] for policy in evaluation.runs],
    )
    yield _table(
        evaluation,
        list(_OTHER_KPIS.values()),
        [[_minutes(mean(policy, kpi)) for kpi in _OTHER_KPIS] for policy in evaluation.runs],
    )
    yield _table(
        evaluation,
        ["barges\nlate", "cost", "cost minus\nprofiles", "as a\nshare"],
        [
            [
                _percent(mean(policy, "fraction_late")),
                _minutes(mean(policy)),
                "" if policy == "profiles" else _minutes(evaluation.difference(policy), "+"),
                "" if policy == "profiles" else _percent(evaluation.relative_difference(policy), "+"),
            ]
            for policy in evaluation.runs
        ],
    )
    if len(evaluation.reference) > 1:
        yield Text("Means with 95% intervals, in minutes. Differences are paired by seed.", style="dim")
    if evaluation.clairvoyant:
        yield Text("* clairvoyant: knows every barge in advance", style="dim")


def _heading(evaluation: "Evaluation") -> str:
    settings, count = evaluation.settings, len(evaluation.reference)
    if "instance" in settings:
        return f"{settings['instance']}, gamma {settings['gamma']:g}"
    seeds = f"{count} seeds" if count > 1 else f"seed {settings['seeds'][0]}"
    return f"{settings['scenario']}, {seeds} of {settings['days']:g} days, gamma {settings['gamma']:g}"


def _table(evaluation: "Evaluation", headers: Sequence[str], rows: Sequence[Sequence[str]]) -> Table:
    table = Table(box=box.SIMPLE_HEAD, pad_edge=False, padding=(0, 0, 0, 1))
    table.add_column("policy", overflow="fold")
    for header in headers:
        table.add_column(Text(header), justify="right", overflow="fold")
    for policy, row in zip(evaluation.runs, rows, strict=True):
        table.add_row(Text(f"{policy} *" if policy in evaluation.clairvoyant else policy), *row)
    return table


def _minutes(value: Estimate, sign: str = "") -> str:
    digits = 1 if abs(value.mean) < 100 else 0
    return _with_interval(value, sign, digits, "")


def _percent(value: Estimate | None, sign: str = "") -> str:
    if value is None:
        return "n/a"
    half_width = None if value.half_width is None else 100 * value.half_width
    return _with_interval(Estimate(100 * value.mean, half_width), sign, 1 if abs(value.mean) < 1 else 0, "%")


def _with_interval(value: Estimate, sign: str, digits: int, unit: str) -> str:
    interval = "" if value.half_width is None else f" ± {value.half_width:.{digits}f}"
    return f"{value.mean:{sign}.{digits}f}{unit}{interval}"
