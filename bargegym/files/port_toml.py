"""A user's port as TOML, format 1: terminals and sailing times, and demand if it is to be a scenario."""

import dataclasses
import datetime
import math
import zoneinfo
from pathlib import Path
from typing import Any, NamedTuple

from bargegym.errors import InputError, located, number, text, unknown, whole_number
from bargegym.files.atomic import PathLike
from bargegym.files.decoding import MEGABYTE, decode, read_bytes
from bargegym.files.documents import (
    TERMINAL_KEYS,
    each,
    keyed,
    listed,
    read_rules,
    read_sailing,
    read_terminal,
    refuse_other_format,
)
from bargegym.files.names import name_from_path
from bargegym.files.parsing import parse_toml
from bargegym.model.rules import Rules
from bargegym.model.terminal import Terminal, checked_sailing, checked_terminals
from bargegym.scenarios.recipe import SCENARIO_OPTIONS
from bargegym.scenarios.scenario import Demand, Scenario

FORMAT = 1
MAX_PORT_BYTES = 10 * MEGABYTE
_REQUIRED = ["terminals", "sailing"]
_OPTIONAL = ["format", "name", "timezone", "rules", *SCENARIO_OPTIONS]

Period = tuple[datetime.datetime, datetime.datetime]


@dataclasses.dataclass(frozen=True)
class PortFile:
    """`holidays` are the closures given as dates, which only a dated call list can place."""

    name: str
    terminals: tuple[Terminal, ...]
    sailing: Any
    demand: dict[str, Demand]
    holidays: dict[str, list[Period]]
    timezone: datetime.tzinfo | None
    rules: Rules
    options: dict[str, Any]

    def handling(self, moves: int) -> int:
        """The minutes that a call takes, as in the port's generated instances."""
        minutes_per_move = self.options.get("minutes_per_move", Scenario.minutes_per_move)
        return math.ceil(moves * minutes_per_move) + self.options.get("mooring", Scenario.mooring)


class _Entry(NamedTuple):
    terminal: Terminal
    demand: Demand | None
    holidays: list[Period]


def load_scenario(path: PathLike) -> Scenario:
    port = load_port(path)
    with located(str(path)):
        if not port.demand:
            raise InputError(
                "the port states no demand, so it cannot generate barges. Give its terminals a line like "
                "demand = { utilisation = 0.6, moves = 30 }, or add a call list with `bargegym import`"
            )
        return Scenario(
            port.name, port.terminals, port.sailing, port.demand, rules=port.rules, **port.options
        )


def load_port(path: PathLike) -> PortFile:
    written = decode(read_bytes(path, MAX_PORT_BYTES), str(path))
    with located(str(path)):
        document = parse_toml(written)
        refuse_other_format(document, FORMAT)
        _refuse_sunken_keys(document)
        keys = keyed(document, _REQUIRED, _OPTIONAL)
        entries = each("terminals", keys["terminals"], _read_entry)
        terminals = checked_terminals([entry.terminal for entry in entries])
        number("minutes_per_move", keys.get("minutes_per_move", Scenario.minutes_per_move), 0.1, 100)
        whole_number("mooring", keys.get("mooring", Scenario.mooring), 0, 1000)
        return PortFile(
            name=text("name", keys.get("name", name_from_path(Path(path)))),
            terminals=terminals,
            sailing=checked_sailing(read_sailing(keys["sailing"]), len(terminals)),
            demand={entry.terminal.name: entry.demand for entry in entries if entry.demand},
            holidays={entry.terminal.name: entry.holidays for entry in entries if entry.holidays},
            timezone=_read_timezone(keys["timezone"]) if "timezone" in keys else None,
            rules=read_rules(keys.get("rules", {})),
            options={key: keys[key] for key in SCENARIO_OPTIONS if key in keys},
        )


def _refuse_sunken_keys(document: dict[str, Any]) -> None:
    """In TOML a key belongs to the heading above it, however far up that is."""
    terminals = document.get("terminals")
    tables = [document.get("rules"), *(terminals if isinstance(terminals, list) else [])]
    tables += [table.get("demand") for table in tables if isinstance(table, dict)]
    for table in tables:
        for key in table if isinstance(table, dict) else ():
            if key in _REQUIRED + _OPTIONAL and key != "name":
                raise InputError(f"{key!r} is about the whole port; move it above the first [heading]")


def _read_entry(entry: Any) -> _Entry:
    keys = keyed(entry, ["name"], [*TERMINAL_KEYS, "demand"])
    demand = None
    if "demand" in keys:
        with located("demand"):
            demand = Demand(**keyed(keys.pop("demand"), ["utilisation", "moves"], ["moves_sd", "sea_share"]))
        keys["utilisation"] = demand.utilisation  # so that imported and generated instances look alike
    periods = each("closed", keys.get("closed", []), _read_period)
    keys["closed"] = [period for period in periods if not isinstance(period, tuple)]
    return _Entry(read_terminal(keys), demand, [period for period in periods if isinstance(period, tuple)])


def _read_period(period: Any) -> Period | list[Any]:
    """A period of dates as a tuple; one of minutes stays the list that it is."""
    if not any(isinstance(edge, datetime.date | str) for edge in listed("a closed period", period)):
        return period
    try:
        start, end = (datetime.datetime.fromisoformat(str(edge)) for edge in period)
    except ValueError:
        raise InputError(
            "give a start and an end, both in minutes or both like 2026-04-06T06:00:00"
        ) from None
    if start.tzinfo or end.tzinfo:
        raise InputError("give the port's own time, without a time zone")
    if end <= start:
        raise InputError(f"it must end after its start {start}; a whole day ends on the next date")
    return start, end


def _read_timezone(name: Any) -> datetime.tzinfo:
    known = zoneinfo.available_timezones()
    if not known:
        raise InputError("timezone: this system has no time zones; run: pip install tzdata")
    if text("timezone", name) not in known:
        raise unknown("timezone", name, sorted(known))
    return zoneinfo.ZoneInfo(name)
