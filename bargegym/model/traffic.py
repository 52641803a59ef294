"""An instance's vessels as NumPy tables, which the generator, the simulator and the KPIs work on."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from bargegym.errors import InputError, unknown, whole_number
from bargegym.model.limits import MAX_CALLS, MAX_SEA_VESSELS
from bargegym.model.terminal import Terminal
from bargegym.model.vessels import Barge, SeaVessel

NO_CLOSING = 2**60  # later than any departure, so tardiness needs no special case

BARGE = np.dtype([(name, np.int64) for name in ("arrival", "due", "first_call", "call_count")])
CALL = np.dtype([(name, np.int64) for name in ("barge", "terminal", "handling", "closing")])
SEA_VESSEL = np.dtype([(name, np.int64) for name in ("terminal", "arrival", "handling", "quays")])


class Traffic(NamedTuple):
    """Barges and sea vessels in order of arrival, and calls grouped by barge.

    `terminal` indexes the instance's terminals from 0, so its row in the sailing matrix is one more.
    """

    barges: NDArray[Any]
    calls: NDArray[Any]
    sea_vessels: NDArray[Any]


def closing_or_none(closing: int) -> int | None:
    return None if closing == NO_CLOSING else int(closing)


def tabulate(
    terminals: Sequence[Terminal], barges: Sequence[Barge], sea_vessels: Sequence[SeaVessel]
) -> Traffic:
    """Check vessels against the terminals and turn them into tables, keeping their order."""
    index_of = {terminal.name: index for index, terminal in enumerate(terminals)}
    whole_number("the number of calls", sum(len(barge.calls) for barge in barges), 1, MAX_CALLS)
    whole_number("the number of sea vessels", len(sea_vessels), 0, MAX_SEA_VESSELS)

    def find(name: str, place: str) -> int:
        if name not in index_of:
            raise InputError(f"{place}: {unknown('terminal', name, index_of)}")
        return index_of[name]

    barge_rows = []
    call_rows: list[tuple[int, int, int, int]] = []
    for index, barge in enumerate(barges):
        barge_rows.append((barge.arrival, barge.due, len(call_rows), len(barge.calls)))
        for position, call in enumerate(barge.calls):
            terminal = find(call.terminal, f"barge {barge.name!r}: calls[{position}]")
            closing = NO_CLOSING if call.closing is None else call.closing
            call_rows.append((index, terminal, call.handling, closing))

    vessel_rows = []
    for vessel in sea_vessels:
        place = f"sea vessel {vessel.name!r} (arrival {vessel.arrival})"
        terminal = find(vessel.terminal, place)
        if vessel.quays > terminals[terminal].quays:
            raise InputError(
                f"{place} needs {vessel.quays} quays, "
                f"but terminal {vessel.terminal!r} has only {terminals[terminal].quays}"
            )
        vessel_rows.append((terminal, vessel.arrival, vessel.handling, vessel.quays))
    return Traffic(np.array(barge_rows, BARGE), np.array(call_rows, CALL), np.array(vessel_rows, SEA_VESSEL))
