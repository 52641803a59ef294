import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bargegym import InputError, Terminal
from bargegym.model import hours as weekly_hours
from tests.support.brute_force import Minutes
from tests.support.ports import HOURS

DAY, WEEK = 1440, 7 * 1440


def open_periods(hours):
    is_open = Terminal("T", open=hours).calendar.is_open(np.arange(WEEK))
    return np.flatnonzero(np.diff(is_open, prepend=False, append=False)).reshape(-1, 2).tolist()


@pytest.mark.parametrize(
    ("hours", "periods"),
    [
        (None, [[0, WEEK]]),
        ("00:00-24:00", [[0, WEEK]]),
        ("06:00-18:00", [[day * DAY + 360, day * DAY + 1080] for day in range(7)]),
        ("Mon-Fri 06:00-22:00", [[day * DAY + 360, day * DAY + 1320] for day in range(5)]),
        ("Sun 22:00-06:00", [[0, 360], [WEEK - 120, WEEK]]),
        ("Sat-Mon 00:00-24:00", [[0, DAY], [5 * DAY, WEEK]]),
        ("tue, THU 8:00 - 9:30", [[DAY + 480, DAY + 570], [3 * DAY + 480, 3 * DAY + 570]]),
        (["Mon 01:00-03:00", "Mon 02:00-04:00"], [[60, 240]]),
    ],
)
def test_opening_hours_count_from_monday_midnight(hours, periods):
    assert open_periods(hours) == periods


def test_repeated_hours_and_weekdays_are_read_once(monkeypatch):
    read, weekday = [], weekly_hours._weekday
    monkeypatch.setattr(weekly_hours, "_weekday", lambda name: read.append(name) or weekday(name))
    assert open_periods(["Tue," * 40 + "Sun 23:00-01:00"] * 100) == [
        [0, 60],
        [2 * DAY - 60, 2 * DAY + 60],
        [WEEK - 60, WEEK],
    ]
    assert read == ["Tue", "Sun"]


@pytest.mark.parametrize(
    ("hours", "message"),
    [
        ("6-18", "must look like"),
        ("06:60-18:00", "must look like"),
        ("06:00-25:00", "past 24:00"),
        ("06:00-06:00", "open and close at once"),
        ("Mom 06:00-18:00", "did you mean 'Mon'"),
        ([], "never opens"),
    ],
)
def test_bad_hours_are_refused_with_the_terminals_name(hours, message):
    with pytest.raises(InputError, match=f"terminal 'T': .*{message}"):
        Terminal("T", open=hours)


@settings(max_examples=60)
@given(
    hours=st.sampled_from(HOURS),
    first=st.sampled_from([0, WEEK - 200]),
    closures=st.lists(st.tuples(st.integers(0, 400), st.integers(1, 90)), max_size=6),
    handling=st.integers(1, 100),
)
def test_the_working_clock_agrees_with_counting_minutes(hours, first, closures, handling):
    terminal = Terminal(
        "T", open=hours, closed=[(first + at, first + at + length) for at, length in closures]
    )
    calendar, minutes, times = terminal.calendar, Minutes(terminal), range(first, first + 500)
    assert calendar.is_open(times).tolist() == [minutes.is_open(time) for time in times]
    assert calendar.finish(times[::9], handling).tolist() == [minutes.finish(t, handling) for t in times[::9]]
    closed = [t for start, end in calendar.closed_periods(times.start, times.stop) for t in range(start, end)]
    assert closed == [time for time in times if not minutes.is_open(time)]
