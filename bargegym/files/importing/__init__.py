"""Makes an instance from a port and a planner's lists."""

import dataclasses
import datetime
import warnings

from bargegym.errors import InputError, one_of
from bargegym.files.atomic import PathLike
from bargegym.files.importing.barges import CALL_COLUMNS, read_barges
from bargegym.files.importing.listing import Listing
from bargegym.files.importing.sea_vessels import SEA_VESSEL_COLUMNS, read_sea_vessels
from bargegym.files.importing.timeline import TIME_KINDS, minutes_since, read_timeline
from bargegym.files.port_toml import PortFile, load_port
from bargegym.files.tables.dates import DATE_ORDERS
from bargegym.files.tables.header import Columns
from bargegym.files.tables.table import read_table
from bargegym.model.instance import Instance
from bargegym.model.limits import MAX_TIME
from bargegym.model.terminal import Terminal
from bargegym.scenarios.disturbance import Disturbance

__all__ = ["import_instance"]
MAX_ROWS = 500_000


def import_instance(
    port: PathLike,
    calls: PathLike,
    sea_vessels: PathLike | None = None,
    *,
    name: str | None = None,
    date_order: str | None = None,
    times: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    sea_sheet: str | None = None,
    separate_visits: bool = False,
) -> Instance:
    """An instance from a port in TOML, and a call list and a sea-vessel list in CSV or xlsx.

    With dates, minute 0 is the Monday on or before the first. `name` defaults to the port's. The other
    keywords settle what a list leaves open, and an error asks for one when it is needed: `date_order` is
    "day-first" or "month-first", `times` is "minutes" or "dates", and `decimal` is "." or ",".
    docs/own-port.md has the columns.
    """
    for option, value, valid in (("date order", date_order, DATE_ORDERS), ("times", times, TIME_KINDS)):
        if value is not None:
            one_of(option, value, valid)
    layout = load_port(port)
    if layout.options.get("delays", "none") != "none" or any(map(layout.options.get, Disturbance._fields)):
        warnings.warn(f"{port}: delays shape generated barges only; imported ones keep to plan", stacklevel=2)

    def read(path: PathLike, columns: Columns, sheet: str | None) -> Listing:
        names = [terminal.name for terminal in layout.terminals]
        table = read_table(path, columns, max_rows=MAX_ROWS, encoding=encoding, sheet=sheet, names=names)
        return Listing(table, columns, layout, decimal)

    call_list = read(calls, CALL_COLUMNS, sheet)
    if not call_list.rows:
        raise InputError(f"{call_list.source} has no calls below its header")
    sea_lists = [] if sea_vessels is None else [read(sea_vessels, SEA_VESSEL_COLUMNS, sea_sheet)]
    timeline = read_timeline([call_list, *sea_lists], times, date_order, layout.timezone)
    return Instance(
        _with_holidays(layout, timeline.start_date),
        layout.sailing,
        read_barges(call_list, timeline, layout, separate_visits),
        [vessel for listing in sea_lists for vessel in read_sea_vessels(listing, timeline, layout)],
        name=layout.name if name is None else name,
        rules=layout.rules,
        start_date=timeline.start_date,
    )


def _with_holidays(port: PortFile, start_date: datetime.date | None) -> list[Terminal]:
    if start_date is None:
        if port.holidays:
            warnings.warn("the lists are in minutes, so the port's dated closures are left out", stacklevel=3)
        return list(port.terminals)
    terminals = []
    for terminal in port.terminals:
        periods = [
            (max(minutes_since(start_date, start), 0), min(minutes_since(start_date, end), MAX_TIME))
            for start, end in port.holidays.get(terminal.name, [])
        ]
        closed = [*terminal.closed, *((start, end) for start, end in periods if start < end)]
        terminals.append(dataclasses.replace(terminal, closed=closed))
    return terminals
