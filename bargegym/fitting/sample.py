"""The part of an instance that a fit reads: the period that its lists cover, and the traffic in it."""

import dataclasses
import math
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bargegym.model.delays import Delays, as_planned
from bargegym.model.hours import DAY, WEEK
from bargegym.model.instance import Instance
from bargegym.model.time_names import day_name
from bargegym.scenarios.tours import sailing_needed

HOUR = 60
MISSING_BARGES, MISSING_SEA_VESSELS = (
    20,
    8,
)  # a time that lacks this many is not in the list, rather than quiet
STRAY_SHARE = 0.2  # of the usual barges a day
Floats = NDArray[np.float64]


@dataclasses.dataclass(frozen=True, eq=False)
class Sample:
    """`hours` and `sea_hours` list the hours, counted from minute 0, that each list covers."""

    instance: Instance
    hours: NDArray[np.int64]
    sea_hours: NDArray[np.int64]

    @property
    def days(self) -> float:
        return len(self.hours) / 24

    @cached_property
    def has_barge(self) -> NDArray[np.bool_]:
        return np.isin(self.instance.traffic.barges["arrival"] // HOUR, self.hours)

    @cached_property
    def barges(self) -> NDArray[Any]:
        return self.instance.traffic.barges[self.has_barge]

    @cached_property
    def calls(self) -> NDArray[Any]:
        """Their `barge` is a row of `barges`."""
        calls = self.instance.traffic.calls[self._has_call]
        calls["barge"] = np.repeat(np.arange(len(self.barges)), self.barges["call_count"])
        return calls

    @cached_property
    def sea_vessels(self) -> NDArray[Any]:
        return self.instance.traffic.sea_vessels[self._has_sea_vessel]

    @cached_property
    def truth(self) -> Delays:
        delays = self.instance.delays or as_planned(self.instance.traffic)
        return Delays(delays.calls[self._has_call], delays.sea_vessels[self._has_sea_vessel])

    @cached_property
    def handling(self) -> Floats:
        """Planned minutes, scaled to what each terminal truly took, since a scenario's plans are unbiased."""
        planned, true = (
            self.by_terminal(self.calls["handling"]),
            self.by_terminal(self.truth.calls["handling"]),
        )
        return self.calls["handling"] * (true / np.maximum(planned, 1))[self.calls["terminal"]]

    @cached_property
    def sailing(self) -> NDArray[np.int64]:
        """The minutes of each barge's short tour, as the generator works them out."""
        counts = self.barges["call_count"]
        rotations = np.full((len(counts), counts.max()), -1)
        order = np.lexsort((self.calls["terminal"], self.calls["barge"]))
        rotations[np.arange(counts.max()) < counts[:, None]] = self.calls["terminal"][order]
        return sailing_needed(self.instance.sailing, rotations)

    @property
    def windows(self) -> NDArray[np.int64]:
        return self.barges["due"] - self.barges["arrival"]

    @cached_property
    def call_loads(self) -> Floats:
        """What each call adds to its terminal's utilisation."""
        quays = np.array([each.quays * each.calendar.open_share for each in self.instance.terminals])
        return self.handling / (quays[self.calls["terminal"]] * HOUR * len(self.hours))

    @cached_property
    def sea_loads(self) -> Floats:
        """The same for each sea vessel. They work through closures."""
        quays = np.array([terminal.quays for terminal in self.instance.terminals])
        work = self.truth.sea_vessels["handling"] * self.sea_vessels["quays"]
        return work / (quays[self.sea_vessels["terminal"]] * HOUR * len(self.sea_hours))

    @property
    def utilisation(self) -> Floats:
        return self.by_terminal(self.call_loads) + self.sea_by_terminal(self.sea_loads)

    @property
    def utilisation_margin(self) -> Floats:
        """Half of a 95% interval for the long-run utilisation, if vessels arrive at random."""
        return 1.96 * np.sqrt(self.by_terminal(self.call_loads**2) + self.sea_by_terminal(self.sea_loads**2))

    def by_terminal(self, values: NDArray[Any] | None = None) -> NDArray[Any]:
        """The sum of a value for each call, or the number of calls."""
        return np.bincount(self.calls["terminal"], values, len(self.instance.terminals))

    def sea_by_terminal(self, values: NDArray[Any] | None = None) -> NDArray[Any]:
        return np.bincount(self.sea_vessels["terminal"], values, len(self.instance.terminals))

    @cached_property
    def _has_call(self) -> NDArray[np.bool_]:
        return self.has_barge[self.instance.traffic.calls["barge"]]

    @cached_property
    def _has_sea_vessel(self) -> NDArray[np.bool_]:
        return np.isin(self.instance.traffic.sea_vessels["arrival"] // HOUR, self.sea_hours)


def take_sample(instance: Instance, notes: list[str]) -> Sample:
    hours = _barge_hours(instance, notes)
    return Sample(instance, hours, _sea_hours(instance, hours, notes))


def rounded(value: float, digits: int = 4) -> float:
    """To significant digits, so that a file holds short numbers."""
    return float(f"{value:.{digits}g}")


def _barge_hours(instance: Instance, notes: list[str]) -> NDArray[np.int64]:
    """A list may join separate periods, or hold a barge with a mistyped date."""
    arrivals = instance.traffic.barges["arrival"]
    gaps = np.diff(arrivals)
    rate = len(arrivals) / max(np.minimum(gaps, WEEK).sum(), DAY)
    blocks = np.split(arrivals, np.flatnonzero((gaps > WEEK) & (gaps * rate >= MISSING_BARGES)) + 1)
    largest = max(blocks, key=len)
    least = STRAY_SHARE * len(largest) / len(_whole_days(largest))
    kept = [block for block in blocks if len(block) / len(_whole_days(block)) >= least]
    if strays := np.setdiff1d(arrivals, np.concatenate(kept)).tolist():
        first = instance.barge_names[np.searchsorted(arrivals, strays[0])]
        notes.append(
            f"{len(arrivals) - sum(map(len, kept))} barge(s) arrive over a week apart from the rest and are "
            f"left out, such as {first!r} on {day_name(strays[0], instance.start_date)}"
        )
    if len(kept) > 1:
        notes.append(f"the list has {len(kept)} separate periods; the empty weeks between them are left out")
    return np.concatenate([_whole_days(block) for block in kept])


def _whole_days(arrivals: NDArray[np.int64]) -> NDArray[np.int64]:
    """The hours of the fewest whole days that hold the arrivals, from a midnight if that fits."""
    first, last = arrivals[0] // HOUR, arrivals[-1] // HOUR
    length = 24 * math.ceil((last - first + 1) / 24)
    start = max(first - first % 24, last + 1 - length)
    return np.arange(start, start + length)


def _sea_hours(instance: Instance, hours: NDArray[np.int64], notes: list[str]) -> NDArray[np.int64]:
    """The barges' hours, less a beginning or an end that the list of sea vessels clearly lacks."""
    arrivals = instance.traffic.sea_vessels["arrival"] // HOUR
    places = np.searchsorted(hours, arrivals[np.isin(arrivals, hours)])
    if not len(places):
        if len(arrivals):
            notes.append("no sea vessel arrives in the barges' period, so the scenario has none")
        return hours
    first, end = places[0], places[-1] + 1
    rate = (len(places) - 1) / max(end - first, 24)
    first, end = (
        edge if gap > 72 and gap * rate >= MISSING_SEA_VESSELS else whole
        for edge, whole, gap in ((first, 0, first), (end, len(hours), len(hours) - end))
    )
    if end - first == len(hours):
        return hours
    first = max(min(first, end - 24), 0)
    covered = hours[first : max(end, first + 24)]
    notes.append(
        f"sea vessels are listed for only {len(covered) / 24:.0f} of the barges' {len(hours) / 24:.0f} days; "
        "the scenario has that load throughout"
    )
    return covered
