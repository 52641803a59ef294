"""The offers of a trial, as a user's chooser sees them."""

from typing import NamedTuple

from bargegym.model.instance import Instance
from bargegym.model.terminal import Terminal
from bargegym.model.traffic import closing_or_none
from bargegym.simulation.port import NONE, Port
from bargegym.simulation.swaps.broker import Broker


class Party(NamedTuple):
    """A barge in an offer, with its appointment at the offer's terminal. Times are in minutes.

    Attributes:
        barge: Its name.
        handling: How long its call there takes.
        closing: When that call should end, or None.
        latest_arrival: When it has promised to be there.
        latest_departure: When the terminal has promised to be done.
        due: When it should have left the port.
        guaranteed_departure: When its appointments let it leave the port at the latest.
        guaranteed_cost: Its cost if they all end at their latest, as worked out when it last planned.
        planned_at: When it last planned.
        failures: The trials that it has led without success since its last swap.
    """

    barge: str
    handling: int
    closing: int | None
    latest_arrival: int
    latest_departure: int
    due: int
    guaranteed_departure: int
    guaranteed_cost: float
    planned_at: int
    failures: int


class Offer(NamedTuple):
    """A swap of appointments that could be tried.

    Each of its barges is a named tuple, with times in minutes:

    - `barge`, `due`: its name, and when it should have left the port.
    - `handling`, `closing`: the length of its call at this terminal, and that call's deadline or None.
    - `latest_arrival`, `latest_departure`: its appointment there.
    - `guaranteed_departure`, `guaranteed_cost`: when it leaves the port at the latest, and its cost then.
    - `planned_at`: when it last planned, which is when those two were worked out.
    - `failures`: the trials that it has led without success since its last swap.

    Attributes:
        time: The present minute.
        terminal: Where the barges' appointments meet.
        lead: The barge that would book again first.
        others: Up to two barges with an earlier appointment there, which would book after it.
    """

    time: int
    terminal: Terminal
    lead: Party
    others: tuple[Party, ...]


def open_offers(instance: Instance, port: Port, broker: Broker) -> list[Offer]:
    rows = broker.offers[: broker.round.offer_count]
    calls = rows[rows != NONE]
    about, timings = port.calls[calls], port.timings[calls]
    barges = about["barge"]
    voyages = port.voyages[barges]
    parties = map(
        Party,
        [instance.barge_names[barge] for barge in barges.tolist()],
        about["handling"].tolist(),
        list(map(closing_or_none, about["closing"].tolist())),
        timings["latest_arrival"].tolist(),
        timings["latest_departure"].tolist(),
        port.barges["due"][barges].tolist(),
        voyages["guaranteed_departure"].tolist(),
        voyages["guaranteed_cost"].tolist(),
        voyages["planned_at"].tolist(),
        broker.failures["as_lead"][barges].tolist(),
    )
    now, sizes = int(port.state.time), (rows != NONE).sum(axis=1).tolist()
    return [
        Offer(now, instance.terminals[terminal], next(parties), tuple(next(parties) for _ in range(size - 1)))
        for terminal, size in zip(port.calls["terminal"][rows[:, 0]].tolist(), sizes, strict=True)
    ]
