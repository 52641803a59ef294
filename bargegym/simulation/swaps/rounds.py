"""Runs the trials that follow an arrival, for a `Simulation`."""

from bargegym.compiling.kernels import entry
from bargegym.errors import whole_number
from bargegym.model.instance import Instance
from bargegym.simulation.barge.planner import Planner, shared_planner
from bargegym.simulation.port import NONE, Port
from bargegym.simulation.swaps.broker import Broker
from bargegym.simulation.swaps.offers import next_trial, open_round
from bargegym.simulation.swaps.rules import Chooser
from bargegym.simulation.swaps.trial import try_offer
from bargegym.simulation.swaps.views import Offer, open_offers


def run_round(instance: Instance, port: Port, broker: Broker, choose: Chooser | None) -> None:
    planner, chosen = shared_planner("fast", None, len(port.slots)), NONE
    while _try_and_draw(port, planner, broker, chosen):
        chosen = 0 if choose is None else choice_among(open_offers(instance, port, broker), choose)


def choice_among(offers: list[Offer], choose: Chooser) -> int:
    return whole_number("what choose returns", choose(offers), 0, len(offers) - 1)


@entry
def _try_and_draw(port: Port, planner: Planner, broker: Broker, offer: int) -> bool:
    """Try an offer, or with NONE begin the round. Says whether another trial is open."""
    if offer == NONE:
        open_round(port, broker)
    else:
        try_offer(port, planner, broker, offer, True)
    return next_trial(port, broker)
