"""One moment of an episode as plain data, which the text and the picture both show."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from bargegym.envs.batch import Batch
from bargegym.envs.episode import Episode
from bargegym.model.cost import cost_of, tardiness
from bargegym.model.instance import Instance
from bargegym.model.time_names import duration
from bargegym.model.traffic import NO_CLOSING
from bargegym.simulation.port import NEVER, NONE, Port

FREE, BARGE, SEA_VESSEL = range(3)


class TerminalState(NamedTuple):
    is_open: bool
    quays: list[int]  # FREE, BARGE or SEA_VESSEL
    waiting: int
    approaching: int


class Stop(NamedTuple):
    """A call in a rotation. A booked one is known only by its appointment, and has no `start` or `end`."""

    terminal: int
    latest_arrival: int
    latest_departure: int
    closing: int | None
    start: int | None = None
    end: int | None = None

    @property
    def misses_closing(self) -> bool:
        return self.closing is not None and self.latest_departure > self.closing


class Rotation(NamedTuple):
    """`picked` counts the stops that are fixed, where the agent picks them one by one."""

    barge: str
    arrival: int
    due: int
    stops: list[Stop]
    departure: int
    cost: float
    picked: int | None = None

    @property
    def outlook(self) -> str:
        late = self.departure - self.due
        leaves = f"{duration(late)} late" if late > 0 else "in time"
        return f"leaves {leaves}, guaranteed cost {self.cost:,.0f}"


@dataclass(frozen=True)
class Scene:
    instance: Instance
    time: int
    terminals: list[TerminalState]
    picks: bool  # whether the agent picks calls one by one
    leaving: int
    booked_count: int
    booked: Rotation | None  # the last barge's, as the last action left it
    planning: Rotation | None  # None once every barge is planned

    @property
    def traffic(self) -> str:
        at_quay = sum(state.quays.count(BARGE) for state in self.terminals)
        waiting = sum(state.waiting for state in self.terminals)
        sailing = sum(state.approaching for state in self.terminals) + self.leaving
        return f"{at_quay} at a quay, {waiting} waiting, {sailing} sailing"


def scene_of(batch: Batch) -> Scene:
    instance, port, episode, _ = batch.running(0)
    booked, is_over = int(port.state.arrived), port.request.barge == NONE
    booked -= not is_over
    departures = port.voyages["departure"][port.departures[: port.state.departed]]
    time = int(departures.max() if is_over else port.state.time)
    return Scene(
        instance,
        time,
        _terminal_states(instance, port, time),
        batch.picks,
        int((departures > time).sum()),
        booked,
        _booked_rotation(instance, port, booked - 1) if booked else None,
        None if is_over else _planned_rotation(instance, port, episode, batch.picks),
    )


def _terminal_states(instance: Instance, port: Port, time: int) -> list[TerminalState]:
    quays = np.where(port.quays["call"] == NONE, FREE, BARGE)
    at_quay = set(port.calls["barge"][port.quays["call"][quays == BARGE]].tolist())
    berths = instance.berths[(instance.berths["start"] <= time) & (time < instance.berths["end"])]
    quays[port.terminals["first_quay"][berths["terminal"]] + berths["quay"]] = SEA_VESSEL
    states = []
    for terminal, row in zip(instance.terminals, port.terminals, strict=True):
        bookings = port.bookings[row.first_booking : row.first_booking + row.booking_count]
        # A barge's next arrival is known from the start of its handling, while it still lies at the quay.
        expected = bookings["call"][(bookings["present"] == 0) & (bookings["arrival"] != NEVER)]
        states.append(
            TerminalState(
                bool(terminal.calendar.is_open(time)),
                quays[row.first_quay : row.first_quay + row.quay_count].tolist(),
                int(bookings["present"].sum()),
                len(set(port.calls["barge"][expected].tolist()) - at_quay),
            )
        )
    return states


def _booked_rotation(instance: Instance, port: Port, barge: int) -> Rotation:
    arrival, due, first, count = instance.traffic.barges[barge].tolist()
    stops = [
        Stop(int(call.terminal), int(timing.latest_arrival), int(timing.latest_departure), _closing(call))
        for call, timing in zip(
            port.calls[first : first + count], port.timings[first : first + count], strict=True
        )
    ]
    stops.sort(key=lambda stop: stop.latest_arrival)
    voyage = port.voyages[barge]
    promise = int(voyage.guaranteed_departure), float(voyage.guaranteed_cost)
    return Rotation(instance.barge_names[barge], arrival, due, stops, *promise)


def _planned_rotation(instance: Instance, port: Port, episode: Episode, picks: bool) -> Rotation:
    request, stops = port.request, []
    for index in port.rotation[: request.call_count]:
        slot, times = port.slots[index], episode.stops[index]
        arrival, start, departure = int(times.arrival), int(times.start), int(times.departure)
        stops.append(
            Stop(int(slot.terminal), arrival, departure, _closing(slot), start, departure - int(slot.slack))
        )
    due = int(request.due)
    leaves = stops[-1].latest_departure + int(instance.sailing[stops[-1].terminal + 1, 0])
    overdue = sum(
        tardiness(stop.latest_departure, stop.closing) for stop in stops if stop.closing is not None
    )
    cost = cost_of(instance.rules.gamma, tardiness(leaves, due), overdue)
    picked = int(episode.progress.picked) if picks else None
    return Rotation(instance.barge_names[request.barge], int(request.time), due, stops, leaves, cost, picked)


def _closing(call: Any) -> int | None:
    return None if call.closing == NO_CLOSING else int(call.closing)
