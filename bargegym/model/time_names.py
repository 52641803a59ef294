"""Minutes as people read them. Day 0 is the Monday that begins at minute 0."""

import datetime

from bargegym.model.hours import DAY, WEEKDAYS


def clock_time(minute: int) -> str:
    return f"{minute % DAY // 60:02}:{minute % 60:02}"


def day_name(minute: int, start_date: datetime.date | None) -> str:
    """Such as "Sat day 5", or "Sat 2026-03-07" where the instance has dates."""
    day = minute // DAY
    named = f"day {day}" if start_date is None else f"{start_date + datetime.timedelta(days=day):%Y-%m-%d}"
    return f"{WEEKDAYS[day % 7]} {named}"


def moment(minute: int, start_date: datetime.date | None) -> str:
    return f"{day_name(minute, start_date)}, {clock_time(minute)}"


def duration(minutes: int) -> str:
    hours, rest = divmod(minutes, 60)
    return f"{hours} h {rest:02} min" if hours else f"{rest} min"
