"""An instance: a port and everything that will arrive in it."""

import copy
import dataclasses
import datetime
import hashlib
from collections import Counter
from collections.abc import Sequence
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from bargegym.errors import InputError, text, tuple_of, whole_number
from bargegym.model.berths import assign_berths, true_berths
from bargegym.model.delays import SEA_NOTICE, Delays, tabulate_delays, unless_planned
from bargegym.model.limits import MAX_TIME
from bargegym.model.rules import Rules
from bargegym.model.terminal import Terminal, checked_sailing, checked_terminals
from bargegym.model.traffic import Traffic, closing_or_none, tabulate
from bargegym.model.vessels import Barge, Call, SeaVessel
from bargegym.specs import keywords_of, refuse_unknown_options


class Instance:
    """A port with its barges and sea vessels. Time is whole minutes, and minute 0 is a Monday, 00:00.

    An instance holds no randomness: `Scenario.generate` draws one, and every policy can then play it. Only
    `name` and `start_date` can be changed afterwards; for anything else, make a new instance.

    Args:
        terminals: The terminals.
        sailing: Minutes from row to column. Index 0 is the port entrance and exit, then come the terminals.
        barges: The barges, which it keeps in order of arrival.
        sea_vessels: The sea vessels, which it keeps in order of planned arrival.
        name: What results and files call it.
        measure: KPIs count the barges that arrive from the first of these minutes until the second. The
            default counts all.
        rules: The `Rules`. The default is `Rules()`.
        start_date: The date of minute 0, which must be a Monday. By default the instance has no dates.
        sea_notice: How many minutes ahead a terminal learns that a sea vessel does not keep to its plan.

    Raises:
        InputError: If a part is wrong, or does not fit the others.
    """

    name: str
    start_date: datetime.date | None
    terminals: tuple[Terminal, ...]
    sailing: NDArray[np.int64]
    traffic: Traffic
    measure: tuple[int, int] | None
    rules: Rules
    delays: Delays | None = None  # None if all goes to plan
    sea_notice: int = SEA_NOTICE

    def __init__(
        self,
        terminals: Sequence[Terminal],
        sailing: ArrayLike,
        barges: Sequence[Barge],
        sea_vessels: Sequence[SeaVessel] = (),
        *,
        name: str = "instance",
        measure: tuple[int, int] | None = None,
        rules: Rules | None = None,
        start_date: datetime.date | None = None,
        sea_notice: int = SEA_NOTICE,
    ):
        self.name, self.start_date = name, start_date
        terminals = checked_terminals(terminals)
        sailing = checked_sailing(sailing, len(terminals))
        if rules and not isinstance(rules, Rules):
            raise InputError(f"rules must be a bargegym.Rules, not {rules!r:.80}")
        barges = tuple_of("barges", barges, Barge)
        sea_vessels = tuple_of("sea_vessels", sea_vessels or (), SeaVessel)
        if not barges:
            raise InputError("an instance needs at least one barge")
        repeated, count = Counter(barge.name for barge in barges).most_common(1)[0]
        if count > 1:
            raise InputError(f"barge {repeated!r} is listed {count} times; give each visit its own name")
        named = [
            vessel if vessel.name else dataclasses.replace(vessel, name=f"S{index + 1}")
            for index, vessel in enumerate(sea_vessels)
        ]
        barges = tuple(sorted(barges, key=lambda barge: barge.arrival))
        sea_vessels = tuple(sorted(named, key=lambda vessel: vessel.arrival))
        traffic = tabulate(terminals, barges, sea_vessels)
        self._fix(
            terminals=terminals,
            sailing=sailing,
            barges=barges,
            sea_vessels=sea_vessels,
            traffic=traffic,
            delays=unless_planned(tabulate_delays(barges, sea_vessels), traffic),
            sea_notice=whole_number("sea_notice", sea_notice, 0, MAX_TIME),
            measure=None if measure is None else _checked_measure(measure),
            rules=rules or Rules(),
        )
        if not self.counted.any():
            raise InputError(f"measure {measure} counts no barge: none arrives within it")

    @classmethod
    def _from_traffic(
        cls,
        terminals: tuple[Terminal, ...],
        sailing: NDArray[np.int64],
        traffic: Traffic,
        name: str,
        measure: tuple[int, int] | None,
        rules: Rules,
        delays: Delays | None = None,
        sea_notice: int = SEA_NOTICE,
    ) -> Self:
        """For the generator, whose tables are valid: an object for each call would slow every reset."""
        instance = cls.__new__(cls)
        instance._fix(terminals=terminals, sailing=sailing, traffic=traffic, measure=measure, rules=rules)
        instance._fix(name=name, start_date=None, sea_notice=sea_notice)
        instance._fix(delays=delays and unless_planned(delays, traffic))
        instance._fix(measure=measure if instance.counted.any() else None)
        return instance

    def _with_traffic(
        self, traffic: Traffic, delays: Delays, name: str, barge_names: tuple[str, ...]
    ) -> Self:
        """Other barges and other delays, in the same port with the same planned sea vessels."""
        other = self._from_traffic(
            self.terminals, self.sailing, traffic, name, self.measure, self.rules, delays, self.sea_notice
        )
        other._fix(start_date=self.start_date, barge_names=barge_names, _sea_names=self._sea_names)
        return other

    def _fix(self, **parts: Any) -> None:
        """Set parts for good. Running ports, schedules and cached tables all rest on them."""
        self.__dict__.update(parts)
        for part in parts.values():
            for table in part if isinstance(part, Traffic | Delays) else [part]:
                if isinstance(table, np.ndarray):
                    table.flags.writeable = False

    def __setstate__(self, state: dict[str, Any]) -> None:
        self._fix(**state)  # arrays come out of a pickle or a deep copy writable

    def __setattr__(self, name: str, value: Any) -> None:
        if name == "name":
            value = text("name", value)
        elif name == "start_date":
            value = _checked_start_date(value)
        else:
            self._refuse_change(name)
        super().__setattr__(name, value)

    def __delattr__(self, name: str) -> None:
        self._refuse_change(name)
        super().__delattr__(name)

    def _refuse_change(self, name: str) -> None:
        """Attributes that a user or a subclass adds are their own."""
        if name in Instance.__annotations__ or name in vars(Instance):
            way = "instance.with_rules(...)" if name == "rules" else "a new Instance(...) from its parts"
            raise dataclasses.FrozenInstanceError(f"an instance's {name} cannot be changed; use {way}")

    @cached_property
    def barges(self) -> tuple[Barge, ...]:
        """The barges, in order of arrival."""
        rows = self.traffic.calls.tolist()
        truths = self.delays.calls.tolist() if self.delays else [()] * len(rows)
        calls = [
            Call(self.terminals[terminal].name, handling, closing_or_none(closing), *truth)
            for (_, terminal, handling, closing), truth in zip(rows, truths, strict=True)
        ]
        return tuple(
            Barge(name, arrival, due, calls[first : first + count])
            for name, (arrival, due, first, count) in zip(
                self.barge_names, self.traffic.barges.tolist(), strict=True
            )
        )

    @cached_property
    def sea_vessels(self) -> tuple[SeaVessel, ...]:
        """The sea vessels, in order of planned arrival."""
        rows = self.traffic.sea_vessels.tolist()
        truths = self.delays.sea_vessels.tolist() if self.delays else [()] * len(rows)
        return tuple(
            SeaVessel(self.terminals[terminal].name, arrival, handling, quays, name, *truth)
            for (terminal, arrival, handling, quays), name, truth in zip(
                rows, self._sea_names, truths, strict=True
            )
        )

    @cached_property
    def _sea_names(self) -> tuple[str, ...]:
        if "sea_vessels" in self.__dict__:
            return tuple(str(vessel.name) for vessel in self.sea_vessels)
        return tuple(f"S{index + 1}" for index in range(len(self.traffic.sea_vessels)))

    @cached_property
    def barge_names(self) -> tuple[str, ...]:
        """The barges' names, in order of arrival."""
        if "barges" in self.__dict__:
            return tuple(barge.name for barge in self.barges)
        return tuple(f"B{index + 1}" for index in range(len(self.traffic.barges)))

    @cached_property
    def berths(self) -> NDArray[Any]:
        """Where and when the sea vessels truly lie: `vessel`, `terminal`, `quay`, `start`, `end`."""
        quays, vessels = [terminal.quays for terminal in self.terminals], self.traffic.sea_vessels
        berths = (
            true_berths(quays, vessels, self.delays.sea_vessels)
            if self.delays
            else assign_berths(quays, vessels)
        )
        berths.flags.writeable = False
        return berths

    @property
    def counted(self) -> NDArray[np.bool_]:
        """For each barge, whether the KPIs count it."""
        start, end = self.measure or (0, MAX_TIME + 1)
        return (self.traffic.barges["arrival"] >= start) & (self.traffic.barges["arrival"] < end)

    @property
    def max_calls(self) -> int:
        """The most calls that one of its barges has."""
        return int(self.traffic.barges["call_count"].max())

    def with_rules(self, **changes: Any) -> Self:
        """The same port and vessels under other `Rules`.

        Args:
            **changes: New values for `gamma`, `node_budget` or `reschedule`, as `Rules` takes them.

        Returns:
            A new instance.

        Raises:
            InputError: If a rule is unknown or wrong.
        """
        refuse_unknown_options(changes, keywords_of(Rules))
        changed = copy.copy(self)
        changed._fix(rules=dataclasses.replace(self.rules, **changes))
        return changed

    def fingerprint(self) -> str:
        """Identify everything that decides a result. The instance's name and date are no part of that.

        Returns:
            A digest of 16 hexadecimal digits.
        """
        digest = hashlib.sha256(repr((self.terminals, self.measure, self.rules)).encode())
        for table in (
            self.sailing,
            *self.traffic,
            *((*self.delays, np.int64(self.sea_notice)) if self.delays else ()),
        ):
            digest.update(repr(table.shape).encode() + table.tobytes())
        return digest.hexdigest()[:16]

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Instance) and self._identity() == other._identity()

    def __hash__(self) -> int:
        return hash(self.fingerprint())

    def __repr__(self) -> str:
        barges, calls, sea_vessels = map(len, self.traffic)
        return (
            f"<Instance {self.name!r}: {len(self.terminals)} terminals, {barges} barges, "
            f"{calls} calls, {sea_vessels} sea vessels{', with delays' if self.delays else ''}>"
        )

    def _identity(self) -> tuple[object, ...]:
        return self.fingerprint(), self.name, self.start_date, self.barge_names, self._sea_names


def _checked_measure(measure: tuple[int, int]) -> tuple[int, int]:
    if len(measure) != 2:
        raise InputError(f"measure must be a start and an end, not {measure!r}")
    start = whole_number("the start of measure", measure[0], 0, MAX_TIME)
    return start, whole_number("the end of measure", measure[1], start + 1, MAX_TIME + 1)


def _checked_start_date(date: datetime.date | None) -> datetime.date | None:
    if date is not None and not isinstance(date, datetime.date):
        raise InputError(f"start_date must be a datetime.date, not {date!r:.80}")
    if date is not None and date.weekday() != 0:
        raise InputError(f"start_date must be a Monday, but {date} is a {date:%A}")
    return date
