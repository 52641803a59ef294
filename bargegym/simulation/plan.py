"""A barge's answer to a planning request, and what the terminals guarantee for it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from bargegym.errors import InputError, whole_number
from bargegym.model.limits import MAX_DURATION


@dataclass(frozen=True)
class Plan:
    """`order` lists the indices of the request's calls in the order to make them.

    `slack` gives each call, by its index, the minutes that its terminal adds; None keeps the defaults.
    """

    order: Sequence[int]
    slack: Sequence[int] | None = None

    def __post_init__(self) -> None:
        count = len(self.order)
        order = tuple(whole_number("each entry of a plan's order", call, 0, count - 1) for call in self.order)
        if len(set(order)) != count:
            raise InputError(f"a plan's order must name each call once, not {order}")
        object.__setattr__(self, "order", order)
        if self.slack is not None:
            object.__setattr__(self, "slack", checked_slack(self.slack, count))


class Appointment(NamedTuple):
    """The barge will be there by `latest_arrival`, and the terminal will be done by `latest_departure`."""

    terminal: str
    latest_arrival: int
    latest_departure: int


class Forecast(NamedTuple):
    """A plan's appointments in order, with the departure from the port and the cost that they guarantee."""

    appointments: tuple[Appointment, ...]
    departure: int
    cost: float


def checked_slack(slack: Sequence[int], calls: int) -> tuple[int, ...]:
    if len(slack) != calls:
        raise InputError(f"slack needs an entry for each of the {calls} calls, not {len(slack)}")
    return tuple(whole_number("slack", minutes, 0, MAX_DURATION) for minutes in slack)
