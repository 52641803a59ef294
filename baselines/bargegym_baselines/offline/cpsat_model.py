"""The off-line problem as a CP-SAT model.

Quays are scheduled on their terminal's working clock, where every handling has a fixed length. Rotations
are scheduled in real time, and a literal for each closure ties the two together.
"""

import itertools
import math
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from bargegym.errors import InputError, import_extra
from bargegym.model.delays import sailed
from bargegym.model.instance import Instance
from bargegym.model.schedule import Schedule
from bargegym.model.traffic import NO_CLOSING
from bargegym.simulation.port import NEVER, Port
from bargegym.simulation.terminal.clock import open_for
from bargegym_baselines.offline.bound import shortest_legs
from bargegym_baselines.offline.conversion import true_legs
from bargegym_baselines.offline.kernels.timing import fit

MAX_CALLS = 150
MAX_CLOSURE_LITERALS = 100_000
MAX_DENOMINATOR = 10_000  # of gamma, since the objective must be whole


class _CallVariables(NamedTuple):
    clock: Any
    start: Any
    end: Any
    on_quay: dict[int, Any]  # a literal for each row of the port's quays that has room for the call


def refuse_unfit(instance: Instance) -> None:
    calls, gamma = len(instance.traffic.calls), instance.rules.gamma
    if calls > MAX_CALLS:
        raise InputError(
            f"offline-cpsat takes up to {MAX_CALLS} calls in all, not {calls:,}; use offline-lns"
        )
    if not math.isclose(Fraction(gamma).limit_denominator(MAX_DENOMINATOR), gamma, rel_tol=1e-12):
        raise InputError(f"offline-cpsat needs a gamma of at most four decimals, not {gamma!r}")


class PortModel:
    """Holds every schedule that could beat `incumbent` and starts no call later than it need."""

    def __init__(self, instance: Instance, port: Port, incumbent: Schedule):
        self.cp = import_extra("ortools.sat.python.cp_model", "offline")
        self.model = self.cp.CpModel()
        self._instance, self._port = instance, port
        self._literals = 0
        horizons = _horizons(instance, port, float(incumbent.outcomes()["cost"].sum()))
        self.calls = [self._add_call(index, horizons[call.barge]) for index, call in enumerate(port.calls)]
        for terminal in port.terminals:
            self._add_terminal(terminal)
        departures = [self._add_rotation(index, horizon) for index, horizon in enumerate(horizons)]
        self._add_objective(departures, horizons)
        for call, variables, timing in zip(port.calls, self.calls, incumbent.timings, strict=True):
            self.model.add_hint(variables.start, int(timing["start"]))
            for quay, literal in variables.on_quay.items():
                self.model.add_hint(
                    literal, bool(quay == port.terminals[call.terminal].first_quay + timing["quay"])
                )

    def total_cost(self, objective: float) -> float:
        """The cost of all barges in a value of the model's objective, without its count of late ones."""
        return math.floor(objective + 1e-6) // (len(self._port.barges) + 1) / self._gamma.denominator

    def _add_call(self, index: int, horizon: int) -> _CallVariables:
        port, model = self._port, self.model
        barge, place, handling, _ = port.calls[index].tolist()
        terminal, calendar = port.terminals[place], self._instance.terminals[place].calendar
        arrival = int(port.barges[barge].arrival)
        first, last = int(calendar.worked(arrival)), int(calendar.worked(horizon)) - handling
        clock = start = model.new_int_var(first, last, "")
        end = start + handling
        if not terminal.always_open:
            start, end = (model.new_int_var(arrival, horizon, "") for _ in range(2))
            model.add(start == self._real_time(place, clock, first, last))
            model.add(end == 1 + self._real_time(place, clock + handling - 1, first, last + handling - 1))
        on_quay = {}
        for quay in range(terminal.first_quay, terminal.first_quay + terminal.quay_count):
            if spans := _clear_of_sea_vessels(port, quay, first, last, handling):
                on_quay[quay] = model.new_bool_var("")
                allowed = self.cp.Domain.from_intervals(spans)
                model.add_linear_expression_in_domain(clock, allowed).only_enforce_if(on_quay[quay])
        model.add_exactly_one(on_quay.values())
        return _CallVariables(clock, start, end, on_quay)

    def _real_time(self, place: int, clock: Any, first: int, last: int) -> Any:
        """The open minute at a value of the working clock: that value, and the closures before it."""
        calendar = self._instance.terminals[place].calendar
        terms, reopening = [clock, int(calendar.open_minute(first)) - first], first
        while (
            reopening := reopening + int(open_for(self._port, self._port.terminals[place], reopening))
        ) <= last:
            self._literals += 1
            if self._literals > MAX_CLOSURE_LITERALS:
                raise InputError("its calls span too many closures for offline-cpsat; use offline-lns")
            is_past = self.model.new_bool_var("")
            self.model.add(clock >= reopening).only_enforce_if(is_past)
            self.model.add(clock < reopening).only_enforce_if(~is_past)
            terms.append(
                int(calendar.open_minute(reopening) - calendar.open_minute(reopening - 1) - 1) * is_past
            )
        return self.cp.LinearExpr.sum(terms)

    def _add_terminal(self, terminal: Any) -> None:
        model, calls = self.model, self._port.calls
        here = [
            (self.calls[index], int(calls[index].handling))
            for index in np.flatnonzero(calls["terminal"] == terminal.index)
        ]
        for quay in range(terminal.first_quay, terminal.first_quay + terminal.quay_count):
            model.add_no_overlap(
                model.new_optional_fixed_size_interval_var(call.clock, handling, call.on_quay[quay], "")
                for call, handling in here
                if quay in call.on_quay
            )
        if 1 < terminal.quay_count < len(here):  # implied, but it prunes before quays are chosen
            intervals = [
                model.new_fixed_size_interval_var(call.clock, handling, "") for call, handling in here
            ]
            model.add_cumulative(intervals, [1] * len(here), int(terminal.quay_count))

    def _add_rotation(self, index: int, horizon: int) -> Any:
        """Returns the barge's departure from the port."""
        port, model = self._port, self.model
        barge, legs = port.barges[index], true_legs(port, index)
        rows = slice(barge.first_call, barge.first_call + barge.call_count)
        calls, handling = self.calls[rows], port.calls["handling"][rows]
        departure = model.new_int_var(int(barge.arrival), horizon, "")
        starts = [*(call.start for call in calls), departure]
        ends = [*(call.end for call in calls), int(barge.arrival)]

        # Whatever lies between two calls, the barge needs the shortest way from one to the other.
        shortest, entrance = shortest_legs(legs, handling), len(calls)
        for one in range(entrance):
            model.add(starts[one] >= ends[entrance] + int(shortest[entrance, one]))
            model.add(departure >= ends[one] + int(shortest[one, entrance]))
        for one, other in itertools.combinations(range(entrance), 2):
            goes_first = model.new_bool_var("")
            model.add(starts[other] >= ends[one] + int(shortest[one, other])).only_enforce_if(goes_first)
            model.add(starts[one] >= ends[other] + int(shortest[other, one])).only_enforce_if(~goes_first)
        model.add_no_overlap(
            model.new_fixed_size_interval_var(call.start, int(minutes), "")
            for call, minutes in zip(calls, handling, strict=True)
        )
        if (shortest < legs)[~np.eye(len(legs), dtype=bool)].any():  # then it matters which call comes next
            arcs = [(*pair, model.new_bool_var("")) for pair in itertools.permutations(range(len(legs)), 2)]
            for one, other, is_sailed in arcs:
                model.add(starts[other] >= ends[one] + int(legs[one, other])).only_enforce_if(is_sailed)
            model.add_circuit(arcs)
        return departure

    def _add_objective(self, departures: list[Any], horizons: list[int]) -> None:
        port, model = self._port, self.model
        self._gamma = Fraction(self._instance.rules.gamma).limit_denominator(MAX_DENOMINATOR)

        def excess(time: Any, deadline: int, horizon: int) -> Any:
            minutes = model.new_int_var(0, max(horizon - deadline, 0), "")
            model.add(minutes >= time - deadline)
            return minutes

        project, late = [], []
        for departure, due, horizon in zip(departures, port.barges["due"].tolist(), horizons, strict=True):
            project.append(excess(departure, due, horizon))
            late.append(model.new_bool_var(""))
            model.add(project[-1] == 0).only_enforce_if(~late[-1])
        activity = [
            excess(variables.end, closing, horizons[barge])
            for variables, (barge, _, _, closing) in zip(self.calls, port.calls.tolist(), strict=True)
            if closing != NO_CLOSING
        ]
        cost = self._gamma.numerator * sum(project) + self._gamma.denominator * sum(activity)
        model.minimize((len(late) + 1) * cost + sum(late))
        if model.validate():
            raise InputError(
                "its times and gamma are too large for offline-cpsat's integers; use offline-lns"
            )


def _horizons(instance: Instance, port: Port, total_cost: float) -> list[int]:
    """For each barge, a time by which it has left in some optimal schedule, and in the incumbent."""
    # A call that starts as early as it can waits for a chain of other calls, each in it once.
    time = int(port.barges["arrival"].max())
    longest_leg = sailed(int(port.sailing.max()), port.truths["sailing_factor"].max(initial=1))
    longest = {
        place: int(port.calls["handling"][port.calls["terminal"] == place].max())
        for place in set(port.calls["terminal"].tolist())
    }
    gamma, dues = instance.rules.gamma, port.barges["due"].tolist()
    affordable = [due + math.ceil(total_cost / gamma) if gamma > 0 else NEVER for due in dues]
    for _ in port.calls:
        if time < max(affordable):
            time = max(
                _worst_end(instance, port, place, time + longest_leg, handling)
                for place, handling in longest.items()
            )
    return [min(time + longest_leg, limit) for limit in affordable]


def _worst_end(instance: Instance, port: Port, place: int, arrival: int, handling: int) -> int:
    terminal, calendar = port.terminals[place], instance.terminals[place].calendar
    start = max(
        fit(port, quay, port.quays[quay].berth, int(calendar.worked(arrival)), handling)[0]
        for quay in range(terminal.first_quay, terminal.first_quay + terminal.quay_count)
    )
    return int(calendar.open_minute(start + handling - 1)) + 1


def _clear_of_sea_vessels(port: Port, quay: int, first: int, last: int, handling: int) -> list[list[int]]:
    """The spans of starts from `first` to `last` at which a handling fits on a quay."""
    spans = []
    start, berth = fit(port, quay, port.quays[quay].berth, first, handling)
    while start <= last:
        spans.append([int(start), min(int(port.berths[berth].start) - handling, last)])
        if port.berths[berth].end > last:
            break
        start, berth = fit(port, quay, berth, port.berths[berth].end, handling)
    return spans
