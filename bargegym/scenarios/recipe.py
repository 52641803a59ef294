"""What a scenario states: a port, the statistics of its demand, and options."""

from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field, fields
from typing import Any

import numpy as np

from bargegym.errors import InputError, number, one_of, text, unknown, whole_number
from bargegym.model.delays import SEA_NOTICE
from bargegym.model.limits import MAX_CALLS_PER_BARGE, MAX_DAYS, MAX_DURATION, MAX_QUAYS, MAX_TIME
from bargegym.model.rules import Rules
from bargegym.model.terminal import Terminal, checked_sailing, checked_terminals
from bargegym.scenarios.disturbance import LEVELS, Disturbance


@dataclass(frozen=True)
class Demand:
    """The work that one terminal gets.

    `utilisation` is the busy share of its quays' open time, and `sea_share` the part of that which goes to
    sea vessels. A barge call moves a normally distributed number of containers, at least one.
    """

    utilisation: float
    moves: float
    moves_sd: float = 0.0
    sea_share: float = 0.0

    def __post_init__(self) -> None:
        number("utilisation", self.utilisation, 0, 10)
        number("moves", self.moves, 1, 1000)
        number("moves_sd", self.moves_sd, 0, 1000)
        number("sea_share", self.sea_share, 0, 1)


class _FixedDemand(dict[str, Demand]):
    """The generator reads the demand once, so it would ignore a later change."""

    def _refuse(self, *arguments: Any, **keywords: Any) -> Any:
        raise TypeError(
            "a scenario's demand cannot be changed; use dataclasses.replace(scenario, demand=...)"
        )

    __setitem__ = __delitem__ = __ior__ = clear = pop = popitem = setdefault = update = _refuse

    def __reduce__(self) -> tuple[Any, ...]:
        return _FixedDemand, (dict(self),)


@dataclass(frozen=True, eq=False)
class Recipe:
    """The checked fields of a `Scenario`, which are all that the generator reads."""

    name: str
    terminals: Sequence[Terminal] = field(repr=False)
    sailing: Any = field(repr=False)
    demand: Mapping[str, Demand] = field(repr=False)
    _: KW_ONLY
    days: float = 30
    longest_rotation: int = 15
    minutes_per_move: float = 3
    mooring: int = 20  # on arrival and departure together
    uncounted_mooring: int = 0  # the minutes of that which the stated utilisation leaves out
    window: str = "fixed"
    window_factor: float = 0.75  # fixed: (1 + factor) × mean handling and sailing
    window_base: float = 0.5  # variable: (1 + base + per call × calls) × own handling and sailing
    window_per_call: float = 0.03
    mean_sailing: float | None = None  # for fixed windows; default: that of typical rotations
    closing_share: float = 0.0  # of the calls at terminals with sea vessels
    sea_handling: float = 770
    sea_quays: int = 1  # a sea vessel takes from 1 to this many quays
    sea_share_of: str = "work"  # or "time": sea_share is of all time, whatever the utilisation
    calibrate: bool = True  # False: weigh terminals by their call rate, which under-loads the busiest
    warm_up: float | None = None  # days; default 5, less in short runs
    cool_down: float | None = None  # days; default 3, less in short runs
    delays: str = "none"  # or "light" or "heavy": the defaults of the next four
    sailing_sd: float | None = None  # of the factor on each leg into a call
    handling_sd: float | None = None  # of the factor on each call's handling
    sea_late_share: float | None = None
    sea_delay: float | None = None  # the mean minutes of a late sea vessel
    sea_notice: int = SEA_NOTICE
    rules: Rules = field(default_factory=Rules)

    def __post_init__(self) -> None:
        text("name", self.name)
        object.__setattr__(self, "terminals", checked_terminals(self.terminals))
        object.__setattr__(self, "sailing", checked_sailing(self.sailing, len(self.terminals)))
        names = [terminal.name for terminal in self.terminals]
        object.__setattr__(self, "demand", _FixedDemand(self.demand))
        for name, demand in self.demand.items():
            if name not in names:
                raise InputError(f"demand: {unknown('terminal', name, names)}")
            if not isinstance(demand, Demand):
                raise InputError(f"the demand of terminal {name!r} must be a Demand, not {demand!r:.80}")
        if not isinstance(self.rules, Rules):
            raise InputError(f"rules must be a bargegym.Rules, not {self.rules!r:.80}")
        for entry in fields(self):  # a sweep over np.arange must still give results that JSON takes
            if isinstance(value := getattr(self, entry.name), np.generic):
                object.__setattr__(self, entry.name, value.item())
        number("days", self.days, 0.1, MAX_DAYS)
        whole_number("longest_rotation", self.longest_rotation, 1, MAX_CALLS_PER_BARGE)
        number("minutes_per_move", self.minutes_per_move, 0.1, 100)
        whole_number("mooring", self.mooring, 0, 1000)
        whole_number("uncounted_mooring", self.uncounted_mooring, 0, self.mooring)
        one_of("window", self.window, ("fixed", "variable"))
        for option in ("window_factor", "window_base", "window_per_call"):
            number(option, getattr(self, option), 0, 100)
        if self.mean_sailing is not None:
            number("mean_sailing", self.mean_sailing, 0, MAX_DURATION)
        number("closing_share", self.closing_share, 0, 1)
        number("sea_handling", self.sea_handling, 10, 100_000)
        whole_number("sea_quays", self.sea_quays, 1, MAX_QUAYS)
        one_of("sea_share_of", self.sea_share_of, ("work", "time"))
        if not isinstance(self.calibrate, bool):
            raise InputError(f"calibrate must be true or false, not {self.calibrate!r}")
        for option in ("warm_up", "cool_down"):
            if getattr(self, option) is not None:
                number(option, getattr(self, option), 0, MAX_DAYS)
        one_of("delays", self.delays, LEVELS)
        for option, highest in zip(Disturbance._fields, (10, 10, 1, MAX_DURATION), strict=True):
            number(option, getattr(self.disturbance, option), 0, highest)
        whole_number("sea_notice", self.sea_notice, 0, MAX_TIME)
        if sum(self.uncounted_days) >= self.days:
            raise InputError(f"warm_up and cool_down leave nothing of {self.days} days to measure")

    @property
    def disturbance(self) -> Disturbance:
        """The level of `delays`, with the parts that are set alone."""
        parts = {name: getattr(self, name) for name in Disturbance._fields}
        return LEVELS[self.delays]._replace(
            **{name: value for name, value in parts.items() if value is not None}
        )

    @property
    def has_delays(self) -> bool:
        sailing, handling, late_share, sea_delay = self.disturbance
        return bool(sailing or handling or (late_share and sea_delay))

    @property
    def uncounted_days(self) -> tuple[float, float]:
        """The warm-up and the cool-down."""
        return (
            min(5, 0.25 * self.days) if self.warm_up is None else self.warm_up,
            min(3, 0.15 * self.days) if self.cool_down is None else self.cool_down,
        )


SCENARIO_OPTIONS = [entry.name for entry in fields(Recipe) if entry.kw_only and entry.name != "rules"]
DELAY_OPTIONS = ("delays", *Disturbance._fields, "sea_notice")
