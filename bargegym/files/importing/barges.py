"""From the rows of a call list to barges."""

from bargegym.errors import whole_number
from bargegym.files.importing.doubts import announce_doubts
from bargegym.files.importing.listing import Listing, time_aliases
from bargegym.files.importing.stays import Stay, distinct_names, refuse_overlap
from bargegym.files.importing.timeline import Timeline
from bargegym.files.names import folded
from bargegym.files.port_toml import PortFile
from bargegym.files.tables.header import Columns
from bargegym.files.tables.table import Cell, Row
from bargegym.model.limits import MAX_CALLS_PER_BARGE, MAX_DURATION
from bargegym.model.vessels import Barge, Call

CALL_COLUMNS = Columns(
    [["barge"], ["arrival", "arrival_time"], ["due", "due_time"], ["terminal"], ["moves", "handling"]],
    ["closing", "closing_time"],
    aliases=time_aliases("arrival", "due", "closing")
    | {"barge_name": "barge", "vessel": "barge", "eta": "arrival", "terminal_name": "terminal"}
    | {"containers": "moves", "handling_time": "handling"},
)
MAX_MOVES = 5_000


def read_barges(listing: Listing, timeline: Timeline, port: PortFile, separate_visits: bool) -> list[Barge]:
    stays: dict[tuple[str, int], Stay] = {}
    latest: dict[str, Stay] = {}
    stay = None
    for row in listing.rows:
        name = row.get("barge", listing.name)
        above = stay if name is None else latest.get(folded(name))
        # Merged cells, and planners, give a barge's times on its first row only.
        if above is not None and "arrival" not in row.cells and "due" not in row.cells:
            stay = above
        else:
            stay = _stay_of(row, row.require("barge", listing.name), timeline, stays)
        latest[folded(stay.name)] = stay
        _add_call(stay, row, _read_call(row, listing, timeline, port))

    in_order = sorted(stays.values(), key=lambda stay: stay.arrival)
    if not separate_visits:
        refuse_overlap(in_order)
    announce_doubts(in_order, is_dated=timeline.start_date is not None)
    return [
        Barge(name, stay.arrival, stay.due, [call for call, _ in stay.calls.values()])
        for stay, name in zip(in_order, distinct_names(in_order), strict=True)
    ]


def _stay_of(row: Row, name: str, timeline: Timeline, stays: dict[tuple[str, int], Stay]) -> Stay:
    arrival, due = timeline.require(row, "arrival"), timeline.require(row, "due")
    if due < arrival:
        raise Cell(row, "due").error(f"is before the arrival, {row.cells['arrival']}")
    stay = stays.setdefault((folded(name), arrival), Stay(name, arrival, due, row))
    if due != stay.due:
        raise Cell(row, "due").error(
            f"differs from {stay.row.cells['due']} in row {stay.row.number}; "
            f"barge {name!r} has one due time for leaving the port, and a call's own deadline is 'closing'"
        )
    return stay


def _read_call(row: Row, listing: Listing, timeline: Timeline, port: PortFile) -> Call:
    def from_moves(cell: object) -> int:
        return whole_number(
            "the handling time", port.handling(listing.count(cell, MAX_MOVES)), 1, MAX_DURATION
        )

    terminal = row.require("terminal", listing.terminal)
    if "handling" in row.cells or "moves" not in listing.columns:
        handling = row.require("handling", listing.duration)
    else:
        handling = row.require("moves", from_moves)
    return Call(terminal, handling, timeline.get(row, "closing"))


def _add_call(stay: Stay, row: Row, call: Call) -> None:
    if call.terminal in stay.calls:
        earlier = stay.calls[call.terminal][1].number
        problem = (
            f"barge {stay.name!r} already calls at {call.terminal!r} in row {earlier}; merge the two rows"
        )
        raise row.error("terminal", problem)
    if len(stay.calls) == MAX_CALLS_PER_BARGE:
        raise row.error("barge", f"{stay.name!r} has more than the limit of {MAX_CALLS_PER_BARGE} calls")
    stay.calls[call.terminal] = call, row
