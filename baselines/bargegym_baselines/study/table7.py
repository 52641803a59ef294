"""The paper's Table 7, its only published numbers, and how to hold ours against them."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from bargegym_baselines.study.controls import (
    NO_INFORMATION,
    OPTION_2,
    SLACK_0,
    SLACK_30,
    SLACK_60,
    SLACK_OPTIONS,
    UNIFORM_SLACK,
)
from bargegym_baselines.study.findings import Finding, minutes, ratio, verdict
from bargegym_baselines.study.runs import Row, Runs, Sample, with_interval

COLUMNS = (*UNIFORM_SLACK, *SLACK_OPTIONS, NO_INFORMATION)
# Minutes of waiting a call in Setting 2's line layout (Douma, Schuur and Schutten, 2008).
PAPER = {
    "alpha": (19, 19, 24, 15, 14, 15, 63),
    "beta": (11, 15, 21, 10, 10, 11, 28),
    "gamma": (38, 41, 60, 32, 30, 31, 164),
    "delta": (141, 155, 183, 129, 117, 118, 519),
}
CELLS = len(PAPER) * len(COLUMNS)


def waits(runs: Runs, control: str) -> list[Sample]:
    """One column, from alpha to delta."""
    return [runs.sample(f"waiting.{kind}", control=control) for kind in PAPER]


def ratios(runs: Runs) -> NDArray[np.float64]:
    """Our table over the paper's."""
    ours = np.array([waits(runs, control) for control in COLUMNS]).mean(axis=2).T
    return ours / np.array(list(PAPER.values()))


def cells(runs: Runs) -> list[Row]:
    rows = []
    for kind, published in PAPER.items():
        for control, paper in zip(COLUMNS, published, strict=True):
            ours = runs.sample(f"waiting.{kind}", control=control)
            row = {"kind": kind, "control": control, "paper": paper}
            rows.append(row | with_interval("ours", ours) | {"ratio": ratio(ours, paper)})
    return rows


def cells_near(table: NDArray[np.float64]) -> int:
    """How many ratios are within 25% of the paper."""
    return int((np.abs(table - 1) <= 0.25).sum())


def shape_findings(runs: Runs) -> Iterator[Finding]:
    blind, none, some, more, by_kind = (
        waits(runs, control) for control in (NO_INFORMATION, SLACK_0, SLACK_30, SLACK_60, OPTION_2)
    )
    yield Finding(
        "table7-information",
        "10.2",
        "Table 7: no information at least doubles waiting",
        "against slack 0, in each row of the table",
        "factor " + ", ".join(f"{ratio(*pair):.1f}" for pair in zip(blind, none, strict=True)),
        verdict(ratio(*pair) - 2 for pair in zip(blind, none, strict=True)),
    )
    yield Finding(
        "table7-too-much-slack",
        "10.2",
        "Table 7: 60 minutes of slack waits longer than 30",
        "in each row of the table",
        f"{minutes(*more)} against {minutes(*some)}",
        verdict(longer - shorter for longer, shorter in zip(more, some, strict=True)),
    )
    yield Finding(
        "table7-slack-at-delta",
        "10.2",
        "Table 7: the right slack cuts waiting",
        "option 2 waits less than slack 0 at Delta",
        f"{minutes(by_kind[-1])} against {minutes(none[-1])}",
        verdict([none[-1] - by_kind[-1]]),
    )


def level_findings(runs: Runs) -> Iterator[Finding]:
    table = ratios(runs)
    yield Finding(
        "table7-magnitude",
        "10.2",
        "Table 7: the order of magnitude",
        "every cell within a factor of 3",
        f"{table.min():.2f} to {table.max():.2f} times the paper's",
        verdict([table.min() - 1 / 3, 3 - table.max()]),
    )
    yield Finding(
        "table7-values",
        "10.2",
        "Table 7: the values",
        "every cell within 25%",
        f"{cells_near(table)} of {CELLS} cells",
        verdict([float(cells_near(table) == CELLS)]),
    )
