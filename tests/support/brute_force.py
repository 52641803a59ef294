"""A terminal worked out minute by minute in real time, with none of the simulator's working clock."""

import itertools
from typing import NamedTuple

from bargegym.model.hours import WEEK, weekly_minutes


class Ship(NamedTuple):
    """A barge may start from `release` and must end by `deadline`. A sea vessel lies there throughout."""

    release: int
    handling: int
    deadline: int
    is_sea_vessel: bool = False


class Minutes:
    """Opening hours, one minute at a time."""

    def __init__(self, terminal):
        self._weekly = weekly_minutes(terminal.open).tolist()
        self._closed = {minute for start, end in terminal.closed for minute in range(start, end)}
        self._ends = {}

    def is_open(self, minute):
        return self._weekly[minute % WEEK] and minute not in self._closed

    def next_open(self, minute):
        return next(later for later in itertools.count(minute) if self.is_open(later))

    def finish(self, start, handling):
        if (start, handling) not in self._ends:
            worked = filter(self.is_open, itertools.count(start))
            self._ends[start, handling] = next(itertools.islice(worked, handling - 1, None)) + 1
        return self._ends[start, handling]


class HiddenQuay(NamedTuple):
    free: int
    barges: list[Ship]  # in their planned order
    ends: list[int]  # as planned
    sea_vessels: list[Ship]

    @property
    def ships(self):
        planned = [*zip(self.ends, self.barges, strict=True), *((s.deadline, s) for s in self.sea_vessels)]
        return [ship for _, ship in sorted(planned)]


def hidden_quays(simulation, name):
    """What a terminal has promised, and how it has ordered that on its quays."""
    instance, port = simulation.instance, simulation._port
    index = [terminal.name for terminal in instance.terminals].index(name)
    row, now, timings = port.terminals[index], int(port.state.time), simulation.schedule().timings
    bookings = port.bookings[row.first_booking : row.first_booking + row.booking_count]
    started = timings[(instance.traffic.calls["terminal"] == index) & (timings["start"] >= 0)]
    calendar, quays = instance.terminals[index].calendar, []
    for quay in range(row.quay_count):
        barges, ends = [], []
        for booking in bookings[bookings["quay"] == row.first_quay + quay]:
            timing, handling = timings[booking.call], int(booking.handling)
            release = now if timing["arrival"] >= 0 else int(timing["latest_arrival"])
            barges.append(Ship(release, handling, int(timing["latest_departure"])))
            ends.append(int(calendar.open_minute(booking.start + handling - 1)) + 1)
        sea_vessels = [
            Ship(start, end - start, end, True)
            for _, terminal, berth, start, end in instance.berths.tolist()
            if (terminal, berth) == (index, quay) and end > now
        ]
        free = int(started["end"][started["quay"] == quay].max(initial=now))
        quays.append(HiddenQuay(max(free, now), barges, ends, sea_vessels))
    return quays


def end_of_sequence(minutes, free, ships):
    """When the quay is free after serving ships in this order, or None if that breaks a promise."""
    for ship in ships:
        if ship.is_sea_vessel:
            if free > ship.release:
                return None
            free = ship.deadline
        else:
            free = minutes.finish(max(free, ship.release), ship.handling)
            if free > ship.deadline:
                return None
    return free


def possible_starts(minutes, quays, handling, now, until):
    """Every minute at which one more barge can start at some insertion point (§7.3.1)."""
    starts = set()
    for quay in quays:
        ships, free = quay.ships, quay.free
        while ships and ships[0].is_sea_vessel and ships[0].release < now:
            free = ships.pop(0).deadline
        for point in range(len(ships) + 1):
            for start in range(end_of_sequence(minutes, free, ships[:point]), until):
                if end_of_sequence(minutes, minutes.finish(start, handling), ships[point:]) is None:
                    break
                starts.add(start)
    return starts


def earliest_end(minutes, quay, free, barge):
    """The end of a barge that goes next on a quay, around its sea vessels."""
    for start in filter(minutes.is_open, itertools.count(max(free, barge.release))):
        end = minutes.finish(start, barge.handling)
        if all(end <= vessel.release or start >= vessel.deadline for vessel in quay.sea_vessels):
            return end


def lateness_of(ends, barges):
    late = [end - barge.deadline for end, barge in zip(ends, barges, strict=True)]
    return max(late), sum(late)


def least_lateness(minutes, quays):
    """The least (worst, summed) terminal lateness over every order and every choice of quays."""
    barges = [barge for quay in quays for barge in quay.barges]

    def outcomes(quay, free, left):
        """For each set of barges that this quay may take next, the lateness of each of its orders."""
        yield frozenset(), (-(10**9), 0)
        for index in left:
            end = earliest_end(minutes, quay, free, barges[index])
            late = end - barges[index].deadline
            for taken, (worst, total) in outcomes(quay, end, left - {index}) if late <= 0 else ():
                yield taken | {index}, (max(worst, late), total + late)

    everyone, reached = frozenset(range(len(barges))), {(frozenset(), (-(10**9), 0))}
    for quay in quays:
        options = set(outcomes(quay, quay.free, everyone))
        reached = {
            (done | taken, (max(worst, late), total + more))
            for done, (worst, total) in reached
            for taken, (late, more) in options
            if not done & taken
        }
    return min(lateness for done, lateness in reached if done == everyone)
