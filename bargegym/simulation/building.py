"""Lays an instance out as the tables of an empty port."""

import functools
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bargegym.model.calendar import Calendar
from bargegym.model.hours import WEEK
from bargegym.model.instance import Instance
from bargegym.model.rules import RESCHEDULE
from bargegym.model.schedule import UNSET
from bargegym.simulation.port import BERTH, CLOSURE, NEVER, NONE, WEEK_MINUTE, WINDOWS_PER_SLOT, Port


def build_port(instance: Instance) -> Port:
    """A port at minute 0, before any request."""
    barges, calls, _ = instance.traffic
    terminals = instance.terminals
    calendars = [terminal.calendar for terminal in terminals]
    quays = np.array([terminal.quays for terminal in terminals])
    booking_room = np.bincount(calls["terminal"], minlength=len(terminals))
    weeks = list(dict.fromkeys(terminal.open for terminal in terminals))
    closure_counts = np.array([len(calendar.closure_starts) for calendar in calendars])
    berths, first_berths = _berths(instance, calendars, quays)
    slots, longest_queue = instance.max_calls, int(booking_room.max())

    port = Port(
        sailing=instance.sailing.shape,
        weeks=len(weeks) * WEEK,
        closures=int(closure_counts.sum()),
        berths=len(berths),
        terminals=len(terminals),
        quays=int(quays.sum()),
        events=2 << (len(terminals) - 1).bit_length(),
        slots=slots,
        legs=(slots + 1, slots + 1),
        windows=(slots, WINDOWS_PER_SLOT),
        rotation=slots,
        **dict.fromkeys(("barges", "voyages", "under_way", "departures"), len(barges)),
        **dict.fromkeys(("calls", "bookings", "timings", "terms", "changes"), len(calls)),
        **dict.fromkeys(("jobs", "levels", "choices", "reordered"), longest_queue + 1),
    )
    port.rules.gamma = instance.rules.gamma
    port.rules.node_budget = instance.rules.node_budget
    port.rules.reschedule = RESCHEDULE.index(instance.rules.reschedule)
    port.rules.entrance = len(terminals)
    port.sailing[:] = np.roll(instance.sailing, -1, axis=(0, 1))
    for index, hours in enumerate(weeks):
        _copy_rows(port.weeks[index * WEEK : (index + 1) * WEEK], _week_table(hours))
    if closure_counts.any():
        port.closures[:] = np.concatenate([_closure_table(calendar) for calendar in calendars])
    port.berths[:] = berths
    _copy_rows(port.barges, barges)
    _copy_rows(port.calls, calls)

    rows = port.terminals
    rows["index"] = np.arange(len(terminals))
    rows["region"] = _regions(instance.sailing)
    rows["slack"] = [terminal.slack for terminal in terminals]
    rows["utilisation"] = [-1 if each.utilisation is None else each.utilisation for each in terminals]
    port.rules.loads_unstated = (rows["utilisation"] < 0).any()
    rows["first_quay"], rows["quay_count"] = _starts(quays), quays
    rows["week"] = [weeks.index(terminal.open) * WEEK for terminal in terminals]
    rows["weekly_minutes"] = [len(calendar.weekly_open) for calendar in calendars]
    rows["first_closure"], rows["closure_count"] = _starts(closure_counts), closure_counts
    rows["always_open"] = (rows["weekly_minutes"] == WEEK) & (closure_counts == 0)
    rows["first_booking"] = _starts(booking_room)
    port.quays["call"] = NONE
    port.quays["berth"] = first_berths
    port.events[:] = NEVER
    port.timings.view(np.int64)[:] = port.changes.view(np.int64)[:] = UNSET
    port.request.barge = NONE
    return port


def _starts(counts: NDArray[Any]) -> NDArray[Any]:
    return np.cumsum(counts) - counts


def _copy_rows(table: NDArray[Any], rows: NDArray[Any]) -> None:
    """As bytes, because NumPy copies records field by field."""
    table.view(np.uint8)[:] = np.ascontiguousarray(rows).view(np.uint8)


def _regions(sailing: NDArray[np.int64]) -> list[int]:
    """The same number for terminals from which every other place is equally far."""
    rows = sailing[1:].copy()
    own = np.arange(len(rows)), np.arange(len(rows)) + 1
    rows[own] = NEVER
    rows[own] = rows[:, 1:].min(axis=1)
    numbers: dict[bytes, int] = {}
    return [numbers.setdefault(row.tobytes(), len(numbers)) for row in rows]


@functools.lru_cache(maxsize=64)
def _week_table(hours: tuple[str, ...] | None) -> NDArray[Any]:
    calendar = Calendar(hours)
    open_minutes, closed_minutes = calendar.weekly_open, np.flatnonzero(~calendar.weekly)
    table = np.zeros(WEEK, WEEK_MINUTE)
    table["worked"] = calendar.weekly_worked
    table["minute"][: len(open_minutes)] = open_minutes
    if len(closed_minutes):
        closings = np.append(closed_minutes, closed_minutes[0] + WEEK)
        table["open_for"][: len(open_minutes)] = (
            closings[np.searchsorted(closings, open_minutes)] - open_minutes
        )
    return table


def _closure_table(calendar: Calendar) -> NDArray[Any]:
    table = np.zeros(len(calendar.closure_starts), CLOSURE)
    table["start"], table["end"] = calendar.closure_starts, calendar.closure_ends
    table["worked"] = calendar.closure_starts - calendar.lost_before[:-1]
    table["lost"] = calendar.lost_before[1:]
    return table


def _berths(
    instance: Instance, calendars: list[Calendar], quays: NDArray[Any]
) -> tuple[NDArray[Any], NDArray[Any]]:
    """The sea vessels on the working clocks, quay by quay, and each quay's first row."""
    quay = _starts(quays)[instance.berths["terminal"]] + instance.berths["quay"]
    order = np.argsort(quay, kind="stable")
    berths, quay = instance.berths[order], quay[order]
    for index, calendar in enumerate(calendars):
        if calendar.open_share < 1 or len(calendar.closure_starts):
            here = berths[slice(*np.searchsorted(berths["terminal"], [index, index + 1]))]
            if len(here):
                here["start"], here["end"] = calendar.worked(here["start"]), calendar.worked(here["end"])
    table = np.full(len(berths) + quays.sum(), NEVER, BERTH)
    rows = np.arange(len(berths)) + quay
    table["start"][rows], table["end"][rows] = berths["start"], berths["end"]
    return table, _starts(np.bincount(quay, minlength=quays.sum()) + 1)
