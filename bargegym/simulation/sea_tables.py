"""Lays out the sea vessels of an instance for a port."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from bargegym.model.berths import assign_berths
from bargegym.model.delays import as_planned
from bargegym.model.instance import Instance
from bargegym.simulation.port import BERTH, NEVER, SEA_LIST, STAY


class SeaTables(NamedTuple):
    berths: NDArray[Any]
    first_berths: NDArray[Any]  # by quay
    stays: NDArray[Any]
    sea_lists: NDArray[Any]
    news: NDArray[Any]
    first_news: NDArray[Any]  # by terminal


def sea_tables(instance: Instance, hindsight: bool) -> SeaTables:
    """Without hindsight the berths are the planned ones, and news of the true ones is still to come."""
    quays, vessels = (
        np.array([terminal.quays for terminal in instance.terminals]),
        instance.traffic.sea_vessels,
    )
    stays, lists = np.zeros(0, STAY), np.zeros(len(quays), SEA_LIST)
    if hindsight or instance.delays is None:
        return SeaTables(
            *_berths(instance, instance.berths, quays), stays, lists, np.array([NEVER]), 0 * quays
        )
    berths, first_berths = _berths(instance, assign_berths(quays.tolist(), vessels), quays)
    truth = instance.delays.sea_vessels
    is_changed = truth != as_planned(instance.traffic).sea_vessels
    rows = np.flatnonzero(np.isin(vessels["terminal"], vessels["terminal"][is_changed]))
    rows = rows[np.argsort(vessels["terminal"][rows], kind="stable")]
    vessels, truth = vessels[rows], truth[rows]

    stays = np.zeros(len(rows), STAY)
    for name in ("arrival", "handling"):
        stays[name], stays[f"planned_{name}"] = truth[name], vessels[name]
    stays["quays"], stays["matters"] = vessels["quays"], np.minimum(truth["arrival"], vessels["arrival"])
    stays["in_true_order"] = np.lexsort((truth["arrival"], vessels["terminal"]))
    counts = np.bincount(vessels["terminal"], minlength=len(quays))
    lists["first"], lists["end"], lists["first_berth"] = (
        starts_of(counts),
        counts.cumsum(),
        first_berths[starts_of(quays)],
    )

    moved, lasts_otherwise = (truth[name] != vessels[name] for name in ("arrival", "handling"))
    times = np.concatenate(
        [stays["matters"][moved], truth["arrival"][lasts_otherwise], np.full(len(quays), NEVER)]
    )
    places = np.concatenate(
        [vessels["terminal"][moved], vessels["terminal"][lasts_otherwise], np.arange(len(quays))]
    )
    return SeaTables(
        berths, first_berths, stays, lists, times[np.lexsort((times, places))], starts_of(np.bincount(places))
    )


def starts_of(counts: NDArray[Any]) -> NDArray[Any]:
    return np.cumsum(counts) - counts


def _berths(
    instance: Instance, berths: NDArray[Any], quays: NDArray[Any]
) -> tuple[NDArray[Any], NDArray[Any]]:
    """The sea vessels on the working clocks, quay by quay, and each quay's first row."""
    quay = starts_of(quays)[berths["terminal"]] + berths["quay"]
    order = np.argsort(quay, kind="stable")
    berths, quay = berths[order], quay[order]
    for index, calendar in enumerate(terminal.calendar for terminal in instance.terminals):
        if not calendar.always_open:
            here = berths[slice(*np.searchsorted(berths["terminal"], [index, index + 1]))]
            if len(here):
                here["start"], here["end"] = calendar.worked(here["start"]), calendar.worked(here["end"])
    table = np.full(len(berths) + quays.sum(), NEVER, BERTH)
    rows = np.arange(len(berths)) + quay
    table["start"][rows], table["end"][rows] = berths["start"], berths["end"]
    return table, starts_of(np.bincount(quay, minlength=quays.sum()) + 1)
