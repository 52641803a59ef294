"""When vessels arrive. A pattern or a regularity is kept only if chance would rarely produce it."""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.special import chdtr, chdtrc

from bargegym.fitting.sample import HOUR, Floats, Sample, rounded
from bargegym.model.hours import WEEKDAYS
from bargegym.scenarios.arrivals import weekly_pattern

RARELY = 0.01
BARGES_A_PERIOD = 20  # the day is cut into periods that hold about this many of the list's barges
LEAST_SEEN = 0.3  # of a day's usual barges, for a weekday to count as covered


def barge_arrivals(sample: Sample, notes: list[str]) -> tuple[dict[str, Any], float]:
    """The options, and how many times as busy an average week is as the hours that the list covers."""
    hours = _hour_weights(sample)
    days = _day_weights(sample, hours, notes)
    speeds = weekly_pattern(days, hours)[sample.hours % (7 * 24)]
    times = _on_clock(sample.barges["arrival"], sample.hours, speeds)
    chi_square, freedom, mean = _spread_of_counts(times, sample.days)
    freedom -= 6 * (days is not None)
    if freedom > 0 and chdtrc(freedom, chi_square) < RARELY and chi_square > 1.5 * freedom:
        notes.append(
            f"barges a day vary {np.sqrt(chi_square / freedom):.1f} times as much as random arrivals do; "
            "the scenario has no such busy and quiet spells, so its waits may be shorter"
        )
    options = {
        "arrival_days": days,
        "arrival_hours": hours,
        "regularity": _regularity(chi_square, freedom, mean),
    }
    return options, float(1 / speeds.mean())


def sea_regularity(sample: Sample) -> float:
    vessels, speeds = sample.sea_vessels, np.ones(len(sample.sea_hours))
    times = _on_clock(vessels["arrival"], sample.sea_hours, speeds)
    spreads = np.array(
        [
            _spread_of_counts(times[vessels["terminal"] == terminal], len(speeds) / 24)
            for terminal in np.unique(vessels["terminal"])
        ]
    )
    chi_square, freedom, means = spreads.T
    return _regularity(chi_square.sum(), freedom.sum(), means @ freedom / max(freedom.sum(), 1))


def _hour_weights(sample: Sample) -> list[float] | None:
    width = next((width for width in (1, 2, 3, 4) if len(sample.barges) * width >= 24 * BARGES_A_PERIOD), 6)
    counts = np.bincount(sample.barges["arrival"] // HOUR % 24 // width, minlength=24 // width)
    if not _differs(counts, np.ones(len(counts))):
        return None
    return [rounded(weight, 3) for weight in np.repeat(counts / counts.mean(), width)]


def _day_weights(sample: Sample, hours: list[float] | None, notes: list[str]) -> list[float] | None:
    speeds = weekly_pattern(None, hours)[sample.hours % 24]
    seen = np.bincount(sample.hours // 24 % 7, speeds / 24, minlength=7)
    counts = np.bincount(sample.barges["arrival"] // HOUR // 24 % 7, minlength=7)
    covered = seen >= LEAST_SEEN
    weights = np.ones(7)
    if counts[covered].sum() and _differs(counts[covered], seen[covered]):
        weights[covered] = counts[covered] / seen[covered]
    if not covered.all():
        is_open = np.array(
            [each.calendar.weekly.reshape(7, -1).mean(axis=1) for each in sample.instance.terminals]
        )
        capacity = sample.by_terminal() @ is_open
        ratios = capacity[~covered] / capacity[covered].mean() if capacity[covered].any() else 1
        weights[~covered] = weights[covered].mean() * ratios
        missing = ", ".join(np.array(WEEKDAYS)[~covered])
        notes.append(
            f"the list has no {missing}; those days are taken to be as busy as the others, as far as "
            "terminals are open. If they are not, edit arrival_days and lower each utilisation"
        )
    return (
        None if np.allclose(weights, weights[0]) else [rounded(each, 3) for each in weights / weights.mean()]
    )


def _differs(counts: NDArray[Any], shares: NDArray[Any]) -> bool:
    """Pearson's test of counts against their shares."""
    expected = shares * counts.sum() / shares.sum()
    return len(counts) > 1 and chdtrc(len(counts) - 1, ((counts - expected) ** 2 / expected).sum()) < RARELY


def _on_clock(arrivals: NDArray[np.int64], hours: NDArray[np.int64], speeds: Floats) -> Floats:
    """From 0 to 1, on a clock that runs through the covered hours as fast as they are busy."""
    places = np.searchsorted(hours, arrivals // HOUR) + arrivals % HOUR / HOUR
    return np.interp(places, np.arange(len(hours) + 1), np.append(0, np.cumsum(speeds))) / speeds.sum()


def _spread_of_counts(times: Floats, days: float) -> tuple[float, float, float]:
    """Chi-square, its degrees of freedom and the mean, of counts by day or, if few, by longer periods."""
    periods = max(min(int(days), len(times) // 2), 1)
    counts, _ = np.histogram(times, periods, (0, 1))
    return float(periods * counts.var() / counts.mean()), periods - 1, float(counts.mean())


def _regularity(chi_square: float, freedom: float, mean: float) -> float:
    """Only the random share adds to the variance of counts, apart from about 1/6 for rounding."""
    if freedom < 1 or chdtr(freedom, chi_square) >= RARELY:
        return 0.0
    return round(float(min(1 - chi_square / freedom + 1 / (6 * mean), 1)), 2)
