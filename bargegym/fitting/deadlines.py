"""Time windows and closing times."""

import dataclasses
from typing import Any

import numpy as np
from scipy.optimize import nnls

from bargegym.fitting.sample import Floats, Sample, rounded
from bargegym.model.limits import MAX_DURATION
from bargegym.model.traffic import NO_CLOSING
from bargegym.scenarios.scenario import Scenario

LONGEST = 5  # times the median window. A longer one is never missed, and would widen the spread for all
WORTH_VARYING = 0.01
MANY_CLOSINGS = 200


def window_options(sample: Sample, scenario: Scenario, notes: list[str]) -> dict[str, Any]:
    """A fixed window, unless a variable one leaves a smaller spread."""
    longest = min(LONGEST * max(np.median(sample.windows), 1), MAX_DURATION)
    windows = sample.windows.clip(1, longest).astype(float)
    if count := int((sample.windows > longest).sum()):
        notes.append(f"{count} time window(s) of over {longest / 60:,.0f} hours are taken to be that long")
    needed = np.bincount(sample.calls["barge"], sample.handling).astype(float) + sample.sailing
    if (share := np.mean(windows < needed)) > 0.5:
        notes.append(f"{share:.0%} of barges are due sooner than their handling and sailing allow")
    options, expected = _variable_window(windows, needed, sample.barges["call_count"])
    spread, as_fixed = float((windows / expected).std()), float(windows.std() / windows.mean())
    if as_fixed < spread + WORTH_VARYING:
        options, spread = _fixed_window(float(windows.mean()), scenario), as_fixed
    return options | {"window_spread": round(min(spread, 3), 2)}


def closing_options(sample: Sample) -> dict[str, Any]:
    closes = sample.calls["closing"] != NO_CLOSING
    if not closes.any():
        return {}
    shares = sample.by_terminal(closes) / np.maximum(sample.by_terminal(), 1)
    barges = sample.calls["barge"][closes]
    places = (sample.calls["closing"][closes] - sample.barges["arrival"][barges]) / (
        sample.windows[barges] + 1
    )
    # The outer levels stop short of the extremes, so that one odd closing time stretches no quantile.
    levels = np.linspace(0, 1, 11 if closes.sum() >= MANY_CLOSINGS else 5).clip(0.005, 0.99)
    return {
        "closing_share": {
            terminal.name: rounded(share, 3)
            for terminal, share in zip(sample.instance.terminals, shares, strict=True)
            if share
        },
        "closing_quantiles": np.quantile(places.clip(0, 100), levels).round(2).tolist(),
    }


def _variable_window(windows: Floats, needed: Floats, calls: Any) -> tuple[dict[str, Any], Floats]:
    """Least squares on errors as a share of the expected window, since the spread is a factor."""
    terms, expected = np.column_stack([needed, calls * needed, np.ones(len(needed)), calls]), needed
    for _ in range(4):
        solved = nnls(terms / expected[:, None], windows / expected)[0].clip(
            max=[100, 100, *[MAX_DURATION] * 2]
        )
        expected = np.maximum(terms @ solved, 1)
    factor, per_call, extra, extra_per_call = solved.tolist()
    options = {
        "window": "variable",
        "window_base": round(factor - 1, 3),
        "window_per_call": round(per_call, 4),
        "window_extra": round(extra),
        "window_extra_per_call": round(extra_per_call),
    }
    return options, expected


def _fixed_window(minutes: float, scenario: Scenario) -> dict[str, Any]:
    # A large factor keeps the rounding to whole minutes out of the sum that it multiplies.
    needed = dataclasses.replace(scenario, window_factor=99)._generator.fixed_window / 100
    if 0 <= (factor := round(minutes / needed - 1, 4)) <= 100:
        return {"window_factor": factor}
    return {"window": "variable", "window_base": -1, "window_per_call": 0, "window_extra": round(minutes)}
