"""How an instance's true times differ from its planned ones."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from bargegym.errors import InputError
from bargegym.model.limits import MAX_DELAYED_SEA_VESSELS
from bargegym.model.traffic import Traffic
from bargegym.model.vessels import Barge, SeaVessel

SEA_NOTICE = 720
TRUE_CALL = np.dtype([("sailing_factor", np.float64), ("handling", np.int64)])
TRUE_STAY = np.dtype([("arrival", np.int64), ("handling", np.int64)])


class Delays(NamedTuple):
    """The true values, with a row for each row of the instance's `traffic`."""

    calls: NDArray[Any]
    sea_vessels: NDArray[Any]


def sailed(minutes: int, factor: float) -> int:
    """A leg's true minutes. It is shrunk a hair first, because 20 × 1.1 is above 22 in floating point."""
    return math.ceil(minutes * factor * (1 - 1e-12))


def as_planned(traffic: Traffic) -> Delays:
    delays = Delays(np.ones(len(traffic.calls), TRUE_CALL), np.zeros(len(traffic.sea_vessels), TRUE_STAY))
    delays.calls["handling"] = traffic.calls["handling"]
    for name in ("arrival", "handling"):
        delays.sea_vessels[name] = traffic.sea_vessels[name]
    return delays


def tabulate_delays(barges: Sequence[Barge], sea_vessels: Sequence[SeaVessel]) -> Delays:
    calls = [
        (call.sailing_factor or 1, call.actual_handling or call.handling)
        for barge in barges
        for call in barge.calls
    ]
    stays = [
        (
            each.arrival if each.actual_arrival is None else each.actual_arrival,
            each.actual_handling or each.handling,
        )
        for each in sea_vessels
    ]
    return Delays(np.array(calls, TRUE_CALL), np.array(stays, TRUE_STAY))


def unless_planned(delays: Delays, traffic: Traffic) -> Delays | None:
    """None if all goes to plan."""
    planned = as_planned(traffic)
    terminals = traffic.sea_vessels["terminal"]
    changed = terminals[delays.sea_vessels != planned.sea_vessels]
    # Each piece of news has its terminal place all its sea vessels again.
    if len(changed) and (most := np.bincount(terminals)[changed].max()) > MAX_DELAYED_SEA_VESSELS:
        raise InputError(
            f"a terminal with late sea vessels may have {MAX_DELAYED_SEA_VESSELS:,} in all, not {most:,}"
        )
    return delays if len(changed) or (delays.calls != planned.calls).any() else None
