"""Weekly opening hours, written as "06:00-18:00", "22:00-06:00" or "Mon-Fri 06:00-22:00"."""

import functools
import re

import numpy as np
from numpy.typing import NDArray

from bargegym.errors import InputError, unknown

DAY = 24 * 60
WEEK = 7 * DAY
WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")

_HOURS = re.compile(r"(?:([A-Za-z][A-Za-z,\- ]*) )?(\d?\d):([0-5]\d) ?- ?(\d?\d):([0-5]\d)")


@functools.lru_cache(maxsize=256)
def weekly_minutes(hours: tuple[str, ...] | None) -> NDArray[np.bool_]:
    """For each minute of the week from Monday 00:00, whether it is open. None means always."""
    is_open = np.full(WEEK + DAY, hours is None)
    for entry in dict.fromkeys(hours or ()):
        days, opens, length = _parse(entry)
        for day in days:
            is_open[day * DAY + opens : day * DAY + opens + length] = True
    is_open[:DAY] |= is_open[WEEK:]  # Sunday night runs into Monday
    is_open = is_open[:WEEK].copy()
    is_open.flags.writeable = False
    return is_open


def _parse(entry: str) -> tuple[set[int], int, int]:
    match = _HOURS.fullmatch(" ".join(entry.replace("\N{EN DASH}", "-").split()))
    if match is None:
        raise InputError(f'opening hours {entry!r} must look like "06:00-18:00" or "Mon-Fri 06:00-22:00"')
    opens = int(match[2]) * 60 + int(match[3])
    closes = int(match[4]) * 60 + int(match[5])
    if opens >= DAY or closes > DAY:
        raise InputError(f"opening hours {entry!r} name a time past 24:00")
    if opens == closes:
        raise InputError(f'opening hours {entry!r} open and close at once; a whole day is "00:00-24:00"')
    days = _days(match[1]) if match[1] else set(range(7))
    return days, opens, closes - opens if closes > opens else closes + DAY - opens


def _days(listed: str) -> set[int]:
    days: set[int] = set()
    for part in dict.fromkeys(listed.split(",")):
        first, dash, last = part.partition("-")
        start = _weekday(first)
        span = (_weekday(last) - start) % 7 if dash else 0
        days |= {(start + step) % 7 for step in range(span + 1)}
    return days


def _weekday(name: str) -> int:
    if name.strip().title() not in WEEKDAYS:
        raise unknown("weekday", name.strip(), WEEKDAYS)
    return WEEKDAYS.index(name.strip().title())
