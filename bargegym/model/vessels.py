"""Barges with their calls, and sea vessels."""

from collections.abc import Sequence
from dataclasses import dataclass

from bargegym.errors import InputError, located, text, whole_number
from bargegym.model.limits import MAX_CALLS_PER_BARGE, MAX_DURATION, MAX_QUAYS, MAX_TIME


@dataclass(frozen=True)
class Call:
    """A visit to a terminal. `handling` includes mooring; it should end by `closing`, if there is one."""

    terminal: str
    handling: int
    closing: int | None = None

    def __post_init__(self) -> None:
        whole_number(f"handling at {self.terminal!r}", self.handling, 1, MAX_DURATION)
        if self.closing is not None:
            whole_number(f"closing at {self.terminal!r}", self.closing, 0, MAX_TIME)


@dataclass(frozen=True)
class Barge:
    """A barge that enters the port at `arrival`, makes its calls in any order and should leave by `due`."""

    name: str
    arrival: int
    due: int
    calls: Sequence[Call]

    def __post_init__(self) -> None:
        text("a barge's name", self.name)
        object.__setattr__(self, "calls", tuple(self.calls))
        with located(f"barge {self.name!r}"):
            whole_number("arrival", self.arrival, 0, MAX_TIME)
            whole_number("due", self.due, self.arrival, MAX_TIME)
            whole_number("the number of calls", len(self.calls), 1, MAX_CALLS_PER_BARGE)
            terminals = [call.terminal for call in self.calls]
            for index, terminal in enumerate(terminals):
                if terminal in terminals[:index]:
                    raise InputError(f"calls[{index}] repeats terminal {terminal!r}; merge the two calls")


@dataclass(frozen=True)
class SeaVessel:
    """A vessel with priority over barges, which takes adjacent quays and works through closures."""

    terminal: str
    arrival: int
    handling: int
    quays: int = 1
    name: str | None = None

    def __post_init__(self) -> None:
        with located(f"sea vessel at {self.terminal!r}"):
            whole_number("arrival", self.arrival, 0, MAX_TIME)
            whole_number("handling", self.handling, 1, MAX_DURATION)
            whole_number("quays", self.quays, 1, MAX_QUAYS)
            if self.name is not None:
                text("name", self.name)
