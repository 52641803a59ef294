"""Checks on what a chart is asked to show."""

import datetime
import re

from bargegym.errors import InputError, whole_number
from bargegym.model.hours import DAY
from bargegym.model.instance import Instance
from bargegym.model.limits import MAX_TIME
from bargegym.model.schedule import Schedule

MAX_DAYS_SHOWN = 366
Day = int | str | datetime.date


def period_shown(instance: Instance, first_day: Day | None, last_day: Day | None) -> tuple[int, int]:
    """From the start of one day to the end of another; by default two days, from the first counted barge."""
    first = None if first_day is None else _day_number("the first day", first_day, instance)
    last = None if last_day is None else _day_number("the last day", last_day, instance)
    if first is None:
        first_counted = int(instance.traffic.barges["arrival"][instance.counted][0])
        first = first_counted // DAY if last is None else max(last - 1, 0)
    if last is None:
        last = first + 1
    if last < first:
        raise InputError(f"the last day, {last_day}, comes before the first, {first_day}")
    refuse_long_period(first * DAY, (last + 1) * DAY)
    return first * DAY, (last + 1) * DAY


def checked_schedule(schedule: object) -> Schedule:
    if not isinstance(schedule, Schedule):
        raise InputError(
            f"expected a Schedule, as from a policy's run or load_schedule, not {schedule!r:.80}"
        )
    return schedule


def refuse_long_period(start: int, end: int) -> None:
    if end - start > MAX_DAYS_SHOWN * DAY:
        raise InputError(f"a picture spans at most {MAX_DAYS_SHOWN} days, not {(end - start) / DAY:,.0f}")


def _day_number(what: str, day: Day, instance: Instance) -> int:
    if isinstance(day, str):
        try:
            day = int(day) if re.fullmatch(r"-?\d{1,7}", day) else datetime.date.fromisoformat(day)
        except ValueError:
            raise InputError(f"{what} must be a number or a date such as 2026-03-07, not {day!r}") from None
    if not isinstance(day, datetime.date):
        return whole_number(what, day, 0, MAX_TIME // DAY)
    if instance.start_date is None:
        raise InputError(f"instance {instance.name!r} has no dates; give {what} as a number, counted from 0")
    number = day.toordinal() - instance.start_date.toordinal()
    if not 0 <= number <= MAX_TIME // DAY:
        raise InputError(f"{what}, {day}, is outside the instance, which starts on {instance.start_date}")
    return number
