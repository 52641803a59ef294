"""A schedule as CSV: a row for each call, and for each quay of a sea vessel."""

import csv
import datetime
import io
from typing import Any

from bargegym.errors import InputError, located
from bargegym.files.atomic import PathLike, write_text
from bargegym.files.names import Names, as_text, from_text, tidy
from bargegym.files.tables.header import Columns
from bargegym.files.tables.numbers import Numbers
from bargegym.files.tables.table import Row, read_table
from bargegym.model.instance import Instance
from bargegym.model.limits import MAX_CALLS, MAX_SEA_VESSELS
from bargegym.model.schedule import Schedule, Visit
from bargegym.scenarios.source import InstanceLike, as_instance

_COLUMNS = Columns([[name] for name in Visit._fields[:7]], Visit._fields[7:])
_KINDS = Names("kind", ["barge", "sea_vessel"])
MAX_ROWS = MAX_CALLS + 2 * MAX_SEA_VESSELS


def save_schedule(schedule: Schedule, path: PathLike, *, dates: bool = False) -> None:
    """Write a schedule as CSV, in minutes. `dates` adds each time as a date, if the instance has dates."""
    if not isinstance(schedule, Schedule):
        raise InputError(f"save_schedule takes a Schedule and then a path, not {schedule!r:.80}")
    origin = schedule.instance.start_date
    if dates and origin is None:
        raise InputError(f"instance {schedule.instance.name!r} has no start_date, so it has no dates")
    written = io.StringIO()
    writer = csv.writer(written, lineterminator="\n")
    writer.writerow([*Visit._fields, *(f"{name}_date" for name in Visit._fields[4:] if dates)])
    for visit in schedule.visits():
        dated = [_date(origin, minute) for minute in visit[4:]] if dates and origin else []
        writer.writerow([visit.kind, as_text(visit.vessel), as_text(visit.terminal), *visit[3:], *dated])
    write_text(path, written.getvalue())


def load_schedule(path: PathLike, instance: InstanceLike) -> Schedule:
    """Read an instance's schedule from CSV. Use `check` to learn whether it is feasible."""
    instance = as_instance(instance)
    visits = read_visits(path, instance)
    with located(str(path)):
        schedule = Schedule.from_visits(instance, visits)
        # A Schedule takes its sea vessels from the instance, and -1 is its mark for "not known".
        kept = set(schedule.visits())
        for visit in visits:
            if visit not in kept:
                raise InputError(
                    f"the row of {visit.vessel!r} at {visit.terminal!r} does not fit instance "
                    f"{instance.name!r}; `bargegym check` says why"
                )
    return schedule


def read_visits(path: PathLike, instance: Instance) -> list[Visit]:
    """The rows, with names spelled as in the instance. Unknown names are kept, for the checker to report."""
    terminal_names = [terminal.name for terminal in instance.terminals]
    sea_names = [str(vessel.name) for vessel in instance.sea_vessels]
    known = [*terminal_names, *instance.barge_names, *sea_names]
    rows = read_table(path, _COLUMNS, max_rows=MAX_ROWS, names=known).rows
    numbers = Numbers((row.cells.get(name) for row in rows for name in Visit._fields[3:]), all_whole=True)
    terminals = Names("terminal", terminal_names)
    vessels = {"barge": Names("barge", instance.barge_names), "sea_vessel": Names("sea vessel", sea_names)}

    def visit(row: Row) -> Visit:
        kind = row.require("kind", lambda cell: _KINDS.require(tidy(str(cell)).replace(" ", "_")))
        quay, arrival, start, end = (row.require(column, numbers.whole) for column in Visit._fields[3:7])
        promised, guaranteed = (row.get(column, numbers.whole) for column in Visit._fields[7:])
        vessel = row.require("vessel", lambda cell: _spelled(cell, vessels[kind]))
        terminal = row.require("terminal", lambda cell: _spelled(cell, terminals))
        return Visit(kind, vessel, terminal, quay, arrival, start, end, promised, guaranteed)

    return [visit(row) for row in rows]


def _spelled(cell: Any, names: Names) -> str:
    typed = from_text(str(cell))
    return names.find(typed) or names.find(str(cell)) or tidy(typed)[:201]  # just over the longest name


def _date(origin: datetime.date, minute: int | None) -> str:
    if minute is None:
        return ""
    midnight = datetime.datetime.combine(origin, datetime.time())
    return f"{midnight + datetime.timedelta(minutes=minute):%Y-%m-%d %H:%M}"
