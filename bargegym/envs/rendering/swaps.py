"""The last trial and the open offers of `BargeSwap-v0`, as plain data."""

from typing import Any, NamedTuple

from bargegym.envs.rendering.rotations import Rotation, Stop
from bargegym.model.instance import Instance
from bargegym.model.schedule import UNSET
from bargegym.model.traffic import closing_or_none
from bargegym.simulation.port import Port
from bargegym.simulation.swaps.broker import Broker
from bargegym.simulation.swaps.views import Offer, open_offers


class Replanning(NamedTuple):
    """A barge's open calls in a trial. `after` is None if the trial was given up before its turn."""

    before: Rotation
    after: Rotation | None

    @property
    def costs(self) -> str:
        after = "" if self.after is None else f" to {self.after.cost:,.0f}"
        return f"cost {self.before.cost:,.0f}{after}"


class Trial(NamedTuple):
    time: int
    terminal: int
    barges: list[Replanning]  # the lead first
    kept: bool
    gain: float
    refused: bool  # by a barge whose consent it needed

    @property
    def verdict(self) -> str:
        if self.kept:
            return f"kept, gain {self.gain:,.1f}"
        return "undone, no consent" if self.refused else "undone, no gain"


class Swaps(NamedTuple):
    last: Trial | None  # None before the first step
    offers: list[Offer]  # empty after the last


def swaps_of(instance: Instance, port: Port, broker: Broker) -> Swaps:
    last = _last_trial(instance, port, broker) if broker.outcome.members else None
    return Swaps(last, open_offers(instance, port, broker))


def offer_in_words(offer: Offer) -> str:
    others = ", ".join(other.barge for other in offer.others)
    return f"{offer.terminal.name}: {offer.lead.barge} " + (f"before {others}" if others else "alone")


def _last_trial(instance: Instance, port: Port, broker: Broker) -> Trial:
    outcome = broker.outcome

    def rotation(member: Any, age: str, cost: float) -> Rotation | None:
        moves = broker.moves[member.first_saved : member.end_saved]
        stops = [
            Stop(
                int(port.calls[call].terminal), arrival, departure, closing_or_none(port.calls[call].closing)
            )
            for call, arrival, departure in moves[["call", f"{age}_arrival", f"{age}_departure"]].tolist()
        ]
        stops.sort(key=lambda stop: stop.latest_arrival)
        if stops[0].latest_arrival == UNSET:
            return None
        leaves = stops[-1].latest_departure + int(instance.sailing[stops[-1].terminal + 1, 0])
        name, due = instance.barge_names[member.barge], int(port.barges[member.barge].due)
        return Rotation(name, int(outcome.time), due, stops, leaves, float(cost))

    barges = [
        Replanning(before, rotation(member, "new", member.new_cost))
        for member in broker.members[: outcome.members]
        if (before := rotation(member, "old", member.cost))
    ]
    refused = bool(broker.settings.consent) and any(new and new.cost > old.cost for old, new in barges)
    return Trial(
        int(outcome.time), int(outcome.terminal), barges, bool(outcome.kept), float(outcome.gain), refused
    )
