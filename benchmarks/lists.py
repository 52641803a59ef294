"""Invented call lists that break the generator's assumptions, on the port of a scenario.

They share no code with the generator. Each terminal gets about its stated utilisation.
"""

import numpy as np

from bargegym import Barge, Call, Instance, Scenario, SeaVessel

DAY, WEEK = 1440, 7 * 1440
HABITS = ("office hours", "timetable", "districts", "surges")
MEAN_CALLS, SEA_STAY = 4, 720


def invented_list(port: Scenario, habit: str, days: int, seed: int) -> Instance:
    """All have lognormal calls, windows of whole half days, and closing times at 17:00.

    Office hours: barges come mostly by day and on weekdays. Timetable: one week repeats, a few hours early
    or late. Districts: a barge calls at neighbouring terminals, with calls that are all large or all small.
    Surges: whole weeks have from 70% to 130% of the usual barges.
    """
    rng, weeks = np.random.default_rng(seed), -(-days // 7)
    demand = [port.demand[terminal.name] for terminal in port.terminals]
    minutes = np.array([3 * each.moves + 20 for each in demand])
    quay_time = WEEK * np.array([each.quays * each.calendar.open_share for each in port.terminals])
    load, sea_share = np.array([(each.utilisation, each.sea_share) for each in demand]).T
    weekly_calls, weekly_stays = (
        quay_time * load * (1 - sea_share) / minutes,
        quay_time * load * sea_share / SEA_STAY,
    )
    barges, vessels = [], []
    for week in range(weeks):
        if habit != "timetable" or week == 0:
            busy = rng.uniform(0.7, 1.3) if habit == "surges" else 1
            rotations = _rotations(rng, np.rint(busy * weekly_calls).astype(int), port, habit)
            arrivals = _arrivals(rng, len(rotations), habit)
            counts = np.rint(weekly_stays).astype(int) if habit == "timetable" else rng.poisson(weekly_stays)
            stays = [
                (index, (place + phase if habit == "timetable" else count * rng.random()) * WEEK / count)
                for index, (count, phase) in enumerate(zip(counts, rng.random(len(counts)), strict=True))
                for place in range(count)
            ]
        for rotation, planned in zip(rotations, arrivals, strict=True):
            if 0 <= (arrival := round(week * WEEK + planned + rng.normal(0, 120))) < days * DAY:
                barges.append(_barge(rng, f"B{len(barges)}", arrival, rotation, port, habit))
        for index, planned in stays:
            stay = round(SEA_STAY * rng.uniform(0.5, 1.5))
            vessels.append(SeaVessel(port.terminals[index].name, round(week * WEEK + planned), stay))
    return Instance(port.terminals, port.sailing, barges, vessels, name=habit)


def _rotations(rng: np.random.Generator, calls: np.ndarray, port: Scenario, habit: str) -> list[np.ndarray]:
    """Deal out the week's calls, to rotations of geometric length."""
    rotations = []
    while calls.any():
        weights = calls.astype(float)
        if habit == "districts":
            centre = rng.choice(len(calls), p=weights / weights.sum())
            weights *= port.sailing[centre + 1, 1:] <= 90
        length = min(rng.geometric(1 / MEAN_CALLS), np.count_nonzero(weights), 12)
        rotations.append(rng.choice(len(calls), length, replace=False, p=weights / weights.sum()))
        calls[rotations[-1]] -= 1
    return rotations


def _arrivals(rng: np.random.Generator, count: int, habit: str) -> np.ndarray:
    if habit != "office hours":
        return rng.uniform(0, WEEK, count)
    days = rng.choice(7, count, p=np.array([4, 4, 4, 4, 4, 2, 2]) / 24)
    return days * DAY + rng.normal(11 * 60, 180, count)


def _barge(
    rng: np.random.Generator, name: str, arrival: int, rotation: np.ndarray, port: Scenario, habit: str
) -> Barge:
    noise = rng.standard_normal(1 if habit == "districts" else len(rotation))
    names = [port.terminals[index].name for index in rotation]
    moves = np.array([port.demand[each].moves for each in names]) * np.exp(0.7 * noise - 0.7**2 / 2)
    handling = 20 + 3 * np.maximum(np.rint(moves), 1).astype(int)
    calls = [
        Call(
            each,
            int(minutes),
            (arrival // DAY + int(rng.integers(1, 3))) * DAY + 17 * 60 if rng.random() < 0.2 else None,
        )
        for each, minutes in zip(names, handling, strict=True)
    ]
    return Barge(name, arrival, arrival + DAY // 2 * (1 + len(calls) // 2 + int(rng.integers(2))), calls)
