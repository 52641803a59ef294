"""From the rows of a sea-vessel list to sea vessels."""

from bargegym.files.importing.listing import Listing, time_aliases
from bargegym.files.importing.timeline import Timeline
from bargegym.files.names import folded
from bargegym.files.port_toml import PortFile
from bargegym.files.tables.header import Columns
from bargegym.files.tables.table import Cell, Row
from bargegym.model.limits import MAX_DURATION, MAX_QUAYS
from bargegym.model.vessels import SeaVessel

SEA_VESSEL_COLUMNS = Columns(
    [["terminal"], ["arrival", "arrival_time"], ["handling", "departure", "departure_time"]],
    ["quays", "name"],
    aliases=time_aliases("arrival", "departure")
    | dict.fromkeys(["vessel", "vessel_name", "sea_vessel", "ship"], "name")
    | {"eta": "arrival", "etd": "departure", "terminal_name": "terminal", "handling_time": "handling"},
    foreign=["barge"],
)


def read_sea_vessels(listing: Listing, timeline: Timeline, port: PortFile) -> list[SeaVessel]:
    quays_at = {terminal.name: terminal.quays for terminal in port.terminals}
    first_rows: dict[tuple[str, int], int] = {}
    vessels = []
    for row in listing.rows:
        terminal, arrival = row.require("terminal", listing.terminal), timeline.require(row, "arrival")
        quays = row.get("quays", lambda cell: listing.count(cell, MAX_QUAYS)) or 1
        if quays > quays_at[terminal]:
            raise row.error("quays", f"it needs {quays}, but {terminal!r} has only {quays_at[terminal]}")
        name = row.get("name", listing.name)
        if name and (first := first_rows.setdefault((folded(name), arrival), row.number)) != row.number:
            raise row.error("name", f"{name!r} already arrives at that time in row {first}")
        vessels.append(SeaVessel(terminal, arrival, _handling(row, arrival, listing, timeline), quays, name))
    return vessels


def _handling(row: Row, arrival: int, listing: Listing, timeline: Timeline) -> int:
    if "handling" in row.cells or ("handling" in listing.columns and "departure" not in row.cells):
        return row.require("handling", listing.duration)
    minutes = timeline.require(row, "departure") - arrival
    if not 1 <= minutes <= MAX_DURATION:
        raise Cell(row, "departure").error(
            f"must be 1 to {MAX_DURATION:,} minutes after the arrival, {row.cells['arrival']}"
        )
    return minutes
