"""The off-line optimum by trying everything, minute by minute in real time."""

import functools
import itertools
import math

from bargegym import Instance
from tests.support.ports import random_instance


def tiny_ports(count, most_calls=6):
    """Contested ports with closures, several quays and sea vessels, under several values of gamma."""
    made = (
        random_instance(
            seed, terminals=2 + seed % 2, barges=3, quays=2, span=25, gamma=(1, 0, 10, 0.25, 1)[seed % 5]
        )
        for seed in itertools.count()
    )
    return list(itertools.islice((each for each in made if 4 < len(each.traffic.calls) <= most_calls), count))


def alone(instance, barge):
    return Instance(instance.terminals, instance.sailing, [barge], instance.sea_vessels, rules=instance.rules)


def rank(schedule):
    outcomes = schedule.outcomes()
    return float(outcomes["cost"].sum()), int((outcomes["project_lateness"] > 0).sum())


def brute_force(instance):
    """The least total cost, then the fewest late barges, over every order of calls and choice of quays."""
    calls, berths = instance.traffic.calls.tolist(), instance.berths.tolist()

    @functools.cache
    def is_open(terminal, minute):
        return bool(instance.terminals[terminal].calendar.is_open(minute))

    @functools.cache
    def end_of(terminal, quay, ready, handling):
        vessels = [(start, end) for _, *place, start, end in berths if place == [terminal, quay]]
        for start in (minute for minute in itertools.count(ready) if is_open(terminal, minute)):
            worked = (minute for minute in itertools.count(start) if is_open(terminal, minute))
            end = next(itertools.islice(worked, handling - 1, None)) + 1
            if all(end <= arrives or leaves <= start for arrives, leaves in vessels):
                return end

    def best(open_calls, barges, quays, overdue):
        if not open_calls:
            lateness = [
                time + instance.sailing[place, 0] - each.due
                for (place, time), each in zip(barges.values(), instance.barges, strict=True)
            ]
            late = [minutes for minutes in lateness if minutes > 0]
            return float(instance.rules.gamma * sum(late) + overdue), len(late)
        found = (math.inf, 0)
        for call in open_calls:
            barge, terminal, handling, closing = calls[call]
            place, time = barges[barge]
            for quay in range(instance.terminals[terminal].quays):
                ready = max(time + int(instance.sailing[place, terminal + 1]), quays.get((terminal, quay), 0))
                end = end_of(terminal, quay, ready, handling)
                after = barges | {barge: (terminal + 1, end)}, quays | {(terminal, quay): end}
                found = min(found, best(open_calls - {call}, *after, overdue + max(end - closing, 0)))
        return found

    return best(
        set(range(len(calls))),
        {index: (0, each.arrival) for index, each in enumerate(instance.barges)},
        {},
        0,
    )
