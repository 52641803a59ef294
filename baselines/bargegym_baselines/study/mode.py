"""How large the experiments are, and under which reading of the paper they run."""

import dataclasses
from dataclasses import dataclass

from bargegym.errors import number, one_of, whole_number

MAX_REPLICATIONS = 1000  # seeds from 1000 on are for tuning
MIN_DAYS, MAX_DAYS = 5, 1000
DEFAULT_READING, SINGLE_MOORING = "default", "single-mooring"
READINGS = {DEFAULT_READING: {}, SINGLE_MOORING: {"mooring": 10, "uncounted_mooring": 10}}  # scenario options


@dataclass(frozen=True)
class Mode:
    """`replications` and `days` of None are the paper's. `schedules` is the off-line solver's budget."""

    replications: int | None
    days: float | None
    schedules: int
    ladder: tuple[int, ...]  # the off-line budgets that are compared with each other
    reading: str = DEFAULT_READING


MODES = {
    "quick": Mode(replications=5, days=30, schedules=34, ladder=(34, 340)),
    "full": Mode(replications=None, days=None, schedules=34, ladder=(34, 340, 1700)),
}


def make_mode(
    name: str,
    replications: int | None,
    days: float | None,
    schedules: int | None,
    reading: str = DEFAULT_READING,
) -> Mode:
    mode = dataclasses.replace(
        MODES[one_of("mode", name, MODES)], reading=one_of("reading", reading, READINGS)
    )
    if replications is not None:
        # A verdict needs an interval, and an interval two replications.
        mode = dataclasses.replace(
            mode, replications=whole_number("replications", replications, 2, MAX_REPLICATIONS)
        )
    if days is not None:
        mode = dataclasses.replace(mode, days=number("days", days, MIN_DAYS, MAX_DAYS))
    if schedules is not None:
        mode = dataclasses.replace(mode, schedules=whole_number("schedules", schedules, 0, 10**7))
    return mode
