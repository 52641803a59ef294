"""Barges with their calls, and sea vessels."""

from collections.abc import Sequence
from dataclasses import dataclass

from bargegym.errors import InputError, located, number, text, tuple_of, whole_number
from bargegym.model.limits import MAX_CALLS_PER_BARGE, MAX_DURATION, MAX_QUAYS, MAX_SAILING_FACTOR, MAX_TIME


@dataclass(frozen=True)
class Call:
    """A barge's visit to a terminal. Times are in minutes.

    Args:
        terminal: The terminal's name.
        handling: How long loading and unloading are planned to take, mooring included.
        closing: Its deadline, if it has one: the minute by which it should end.
        sailing_factor: The leg into this call truly takes its planned time times this, rounded up.
        actual_handling: How long it truly takes. The port learns of both when the barge arrives.

    Raises:
        InputError: If a time or the factor is out of range.
    """

    terminal: str
    handling: int
    closing: int | None = None
    sailing_factor: float | None = None
    actual_handling: int | None = None

    def __post_init__(self) -> None:
        whole_number(f"handling at {self.terminal!r}", self.handling, 1, MAX_DURATION)
        if self.closing is not None:
            whole_number(f"closing at {self.terminal!r}", self.closing, 0, MAX_TIME)
        if self.sailing_factor is not None:
            number(f"sailing_factor at {self.terminal!r}", self.sailing_factor, 0.001, MAX_SAILING_FACTOR)
        if self.actual_handling is not None:
            whole_number(f"actual_handling at {self.terminal!r}", self.actual_handling, 1, MAX_DURATION)


@dataclass(frozen=True)
class Barge:
    """An inland vessel that enters the port, makes its calls in any order, and leaves.

    Args:
        name: Its name, unique in the instance.
        arrival: The minute at which it enters the port.
        due: The minute by which it should have left the port.
        calls: From 1 to 60 calls, each at another terminal.

    Raises:
        InputError: If a value is out of range, `due` is before `arrival`, or a terminal is repeated.
    """

    name: str
    arrival: int
    due: int
    calls: Sequence[Call]

    def __post_init__(self) -> None:
        text("a barge's name", self.name)
        with located(f"barge {self.name!r}"):
            object.__setattr__(self, "calls", tuple_of("calls", self.calls, Call))
            whole_number("arrival", self.arrival, 0, MAX_TIME)
            whole_number("due", self.due, self.arrival, MAX_TIME)
            whole_number("the number of calls", len(self.calls), 1, MAX_CALLS_PER_BARGE)
            terminals = [call.terminal for call in self.calls]
            for index, terminal in enumerate(terminals):
                if terminal in terminals[:index]:
                    raise InputError(f"calls[{index}] repeats terminal {terminal!r}; merge the two calls")


@dataclass(frozen=True)
class SeaVessel:
    """A vessel with priority over barges, which takes adjacent quays and works through closures.

    Args:
        terminal: The terminal's name.
        arrival: The minute at which it is planned to come.
        handling: The minutes that it is planned to stay.
        quays: How many quays it takes.
        name: Its name; the default is S1, S2, and so on.
        actual_arrival: The minute at which it truly comes. The default is as planned.
        actual_handling: The minutes that it truly stays. The default is as planned.

    Raises:
        InputError: If a time or the number of quays is out of range.
    """

    terminal: str
    arrival: int
    handling: int
    quays: int = 1
    name: str | None = None
    actual_arrival: int | None = None
    actual_handling: int | None = None

    def __post_init__(self) -> None:
        with located(f"sea vessel at {self.terminal!r}"):
            whole_number("arrival", self.arrival, 0, MAX_TIME)
            whole_number("handling", self.handling, 1, MAX_DURATION)
            whole_number("quays", self.quays, 1, MAX_QUAYS)
            if self.name is not None:
                text("name", self.name)
            if self.actual_arrival is not None:
                whole_number("actual_arrival", self.actual_arrival, 0, MAX_TIME)
            if self.actual_handling is not None:
                whole_number("actual_handling", self.actual_handling, 1, MAX_DURATION)
