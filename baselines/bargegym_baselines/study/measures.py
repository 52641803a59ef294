"""What the study keeps of a schedule. Only counted barges, and nights in the counted period, take part."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from bargegym.model.schedule import Schedule

Measures = dict[str, Any]  # numbers and lists of numbers, as JSON holds them
LONGEST = 15  # calls in a rotation


def flat_kpis(schedule: Schedule) -> Measures:
    kpis: Measures = dict(schedule.kpis())
    waiting = kpis.pop("waiting")
    return kpis | {f"waiting.{kind}": minutes for kind, minutes in waiting.items()}


def nights(schedule: Schedule) -> Measures:
    """Over all closures of all terminals, the share in which a barge stays from closing until opening, in
    which one arrives, and after which a handling starts at opening. Empty for a port that never closes."""
    instance, timings = schedule.instance, schedule.timings
    first, last = instance.measure or (0, int(timings["end"].max()))
    periods: dict[Any, NDArray[Any]] = {}
    found = []
    for index, terminal in enumerate(instance.terminals):
        hours = terminal.open, terminal.closed
        if hours not in periods:
            whole = [(a, b) for a, b in terminal.calendar.closed_periods(first, last) if first < a < b < last]
            periods[hours] = np.array(whole, np.int64).reshape(-1, 2)
        closes, opens = periods[hours][:, :1], periods[hours][:, 1:]
        here = timings[instance.traffic.calls["terminal"] == index]
        stays = (here["arrival"] < closes) & (here["end"] > opens)
        arrives = (here["arrival"] >= closes) & (here["arrival"] < opens)
        found.append(np.stack([stays, arrives, here["start"] == opens]).any(axis=2))
    happened = np.concatenate(found, axis=1)
    if not happened.size:
        return {}
    names = ("nights.stay", "nights.arrival", "nights.start_at_opening")
    return dict(zip(names, happened.mean(axis=1).tolist(), strict=True))


def by_length(schedule: Schedule) -> Measures:
    """For rotations of 1 to 15 calls, the barges and their summed minutes. Service includes any closure
    that interrupts it."""
    instance, timings, outcomes = schedule.instance, schedule.timings, schedule.outcomes()
    barges, counted = instance.traffic.barges, instance.counted
    service = np.add.reduceat(timings["end"] - timings["start"], barges["first_call"])
    columns = {
        "barges": np.ones(len(barges)),
        "sojourn": outcomes["sojourn"],
        "sailing": outcomes["sojourn"] - service - outcomes["waiting"],
        "service": service,
        "waiting": outcomes["waiting"],
    }
    lengths = barges["call_count"][counted] - 1
    return {
        f"by_length.{name}": np.bincount(lengths, values[counted], LONGEST).astype(int).tolist()
        for name, values in columns.items()
    }


def announced_waits(schedule: Schedule, announced: NDArray[Any]) -> Measures:
    """The waits announced at entry, summed by rotation length and position; the mean at a barge's last call
    and at its others; and how much of the variance in sojourn, at equal length, its longest explains."""
    instance = schedule.instance
    (barges, calls, _), counted = instance.traffic, instance.counted
    in_order = announced[np.lexsort((schedule.timings["start"], calls["barge"]))]
    length = barges["call_count"][calls["barge"]]
    position = np.arange(len(calls)) - barges["first_call"][calls["barge"]]
    kept, is_last = counted[calls["barge"]], position == length - 1
    sums = np.zeros((LONGEST, LONGEST), np.int64)
    np.add.at(sums, (length[kept] - 1, position[kept]), in_order[kept])

    lengths = barges["call_count"][counted]
    longest = _off_group_mean(np.maximum.reduceat(announced, barges["first_call"])[counted], lengths)
    sojourn = _off_group_mean(schedule.outcomes()["sojourn"][counted], lengths)
    spread = (longest @ longest) * (sojourn @ sojourn)
    return {
        "announced.by_position": sums.tolist(),
        "announced.mean": float(in_order[kept].mean()),
        "announced.last": float(in_order[kept & is_last].mean()),
        "announced.before_last": float(in_order[kept & ~is_last].mean()),
        "announced.explained": float((longest @ sojourn) ** 2 / spread) if spread else 0.0,
    }


def _off_group_mean(values: NDArray[Any], groups: NDArray[Any]) -> NDArray[Any]:
    return values - np.bincount(groups, values)[groups] / np.bincount(groups)[groups]
