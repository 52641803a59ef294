"""Setting 1's sensitivity to how long terminals close, and where in the port they lie (§10.1)."""

import itertools
from collections.abc import Iterator

from matplotlib.figure import Figure

from bargegym_baselines.study.case import Case, make_case
from bargegym_baselines.study.charts import add_legend, draw_lines, side_by_side
from bargegym_baselines.study.controls import POLICIES, SLACK_30
from bargegym_baselines.study.findings import Finding, between, minutes, ratio, verdict
from bargegym_baselines.study.mode import Mode
from bargegym_baselines.study.report import Report
from bargegym_baselines.study.runs import Runs, Sample

HOURS = (0, 4, 8, 12, 16)
QUIET, BUSY = 0.5, 0.9
SPREADS = {"even": "spread evenly", "near": "bunched near the entrance", "far": "bunched far from it"}
BEND = 1.5  # a curve counts as straight while its halves rise alike within this factor


def cases(mode: Mode) -> list[Case]:
    scenarios = [
        {"utilisation": utilisation, "closed_spread": spread, "closed_hours": hours}
        for utilisation, spread, hours in itertools.product((QUIET, BUSY), SPREADS, HOURS)
    ]
    return [make_case(mode, "setting1", options, POLICIES[SLACK_30], options) for options in scenarios]


def report(runs: Runs) -> Report:
    return Report({"cases": runs.table()}, {"closing": _figure(runs)}, list(_findings(runs)))


def _curve(runs: Runs, utilisation: float, spread: str) -> list[Sample]:
    return [
        runs.sample("sojourn", utilisation=utilisation, closed_spread=spread, closed_hours=hours)
        for hours in HOURS
    ]


def _figure(runs: Runs) -> Figure:
    figure, panels = side_by_side()
    for axes, utilisation in zip(panels, (QUIET, BUSY), strict=True):
        lines = {f"closing terminals {name}": _curve(runs, utilisation, key) for key, name in SPREADS.items()}
        title = f"Setting 1, line layout, {utilisation:.0%} utilisation"
        draw_lines(axes, HOURS, lines, title, "sojourn (min)", "hours closed each night")
    return add_legend(figure)


def _findings(runs: Runs) -> Iterator[Finding]:
    curves = {key: _curve(runs, *key) for key in itertools.product((QUIET, BUSY), SPREADS)}
    rises = {key: curve[-1] - curve[0] for key, curve in curves.items()}
    # The rise from 0 to 8 hours, and from 8 to 16.
    halves = {key: (curve[2] - curve[0], curve[4] - curve[2]) for key, curve in curves.items()}
    bunched = [(BUSY, "near"), (BUSY, "far")]
    others = [key for key in curves if key not in bunched]

    def bends(keys: list[tuple[float, str]]) -> str:
        return ", ".join(f"{ratio(halves[key][1], halves[key][0]):.1f}" for key in keys)

    means = [rise.mean() for rise in rises.values()]
    yield Finding(
        "closing-lengthens",
        "10.1",
        "Longer closing lengthens the sojourn",
        "the sojourn rises from 0 to 16 hours of closing, for every spread at 50% and 90% load",
        f"by {minutes(min(means))} to {minutes(max(means))}",
        verdict(rises.values()),
    )
    yield Finding(
        "closing-depends",
        "10.1",
        "How much depends on the utilisation and on where the closing terminals lie",
        "the rise is larger at 90% load than at 50%, and at 90% larger when they are bunched",
        f"even, near, far: {minutes(*means[:3])} at 50%; {minutes(*means[3:])} at 90%",
        verdict(
            [rises[BUSY, spread] - rises[QUIET, spread] for spread in SPREADS]
            + [rises[key] - rises[BUSY, "even"] for key in bunched]
        ),
    )
    yield Finding(
        "closing-linear",
        "10.1",
        "The rise is linear with an even spread or a low utilisation",
        f"the rise from 8 to 16 hours is within a factor of {BEND} of that from 0 to 8",
        f"factor {bends(others[:3])} at 50% (even, near, far); {bends(others[3:])} at 90%, even",
        verdict(
            margin
            for first, second in (halves[key] for key in others)
            for margin in between(second, first / BEND, first * BEND)
        ),
    )
    yield Finding(
        "closing-convex",
        "10.1",
        "The rise steepens with an uneven spread and a high utilisation",
        f"the rise from 8 to 16 hours is over {BEND} times that from 0 to 8",
        f"factor {bends(bunched)} (near, far)",
        verdict(halves[key][1] - BEND * halves[key][0] for key in bunched),
    )
