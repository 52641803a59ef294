"""Small random ports that have everything at once, and ways to play them."""

import dataclasses
from pathlib import Path

import numpy as np
import pytest

from bargegym import Barge, Call, Instance, Plan, Rules, SeaVessel, Simulation, Terminal, load_instance

CHECKOUT = Path(__file__).parents[2]
# Closures are short and frequent, so that a few hours of traffic meet many of them.
HOURS = (
    None,
    ("00:20-01:00", "01:15-01:20", "02:00-04:00", "05:00-24:00"),
    ("23:00-00:45", "01:30-03:10", "03:11-20:00"),
    ("Mon-Sat 00:00-02:30", "Mon,Tue 03:30-24:00"),
)


def random_instance(seed, *, terminals=3, barges=12, quays=3, sea_vessels=4, span=240, bursts=False, **rules):
    """Sailing is asymmetric, may be zero, and need not obey the triangle inequality."""
    rng = np.random.default_rng(seed)

    def draw(low, high):
        return int(rng.integers(low, high + 1))

    port = [
        Terminal(
            f"T{index}",
            draw(1, quays),
            open=HOURS[draw(0, len(HOURS) - 1)],
            closed=[(start := draw(0, 2 * span), start + draw(1, 40)) for _ in range(draw(0, 3))],
            slack=draw(0, 2) * 15,
        )
        for index in range(terminals)
    ]
    sailing = rng.integers(1 if bursts else 0, 25, (terminals + 1, terminals + 1))
    np.fill_diagonal(sailing, 0)
    fleet = []
    for index in range(barges):
        arrival = draw(0, 2) * span // 2 if bursts else draw(0, span)
        calls = [
            Call(f"T{terminal}", draw(1, 30), arrival + draw(0, 150) if rng.random() < 0.4 else None)
            for terminal in rng.permutation(terminals)[: draw(1, terminals)]
        ]
        fleet.append(Barge(f"B{index}", arrival, arrival + draw(0, 60 * len(calls)), calls))
    vessels = [
        SeaVessel(terminal.name, draw(0, 2 * span), draw(1, 60), draw(1, terminal.quays))
        for terminal in port
        for _ in range(draw(0, sea_vessels))
    ]
    return Instance(port, sailing, fleet, vessels, name=f"random-{seed}", rules=Rules(**rules))


def delayed(instance, seed=0, *, wildness=3.0, sea_notice=40):
    """Most times are off by up to a factor of `wildness`, either way, and sea vessels come early too."""
    rng = np.random.default_rng(seed)

    def factor():
        return round(wildness ** rng.uniform(-1, 1), 2) if rng.random() < 0.7 else 1

    def off(minutes):
        return max(round(minutes * factor()), 1)

    def late(call):
        return dataclasses.replace(call, sailing_factor=factor(), actual_handling=off(call.handling))

    barges = [
        dataclasses.replace(barge, calls=[late(call) for call in barge.calls]) for barge in instance.barges
    ]
    vessels = [
        dataclasses.replace(vessel, actual_arrival=off(vessel.arrival), actual_handling=off(vessel.handling))
        for vessel in instance.sea_vessels
    ]
    return with_vessels(instance, barges, vessels, name=f"{instance.name}-delayed", sea_notice=sea_notice)


def with_vessels(instance, barges, sea_vessels, **changes):
    kept = {"name": instance.name, "rules": instance.rules, "sea_notice": instance.sea_notice}
    return Instance(instance.terminals, instance.sailing, barges, sea_vessels, **kept | changes)


def overloaded_instance(barges=150):
    """Barges come far faster than they are served, and a comb of closures cuts each profile to pieces."""
    comb = [(start, start + 3) for start in range(5, 4000, 9)]
    port = [Terminal("comb", closed=comb), Terminal("wide", 3, slack=20), Terminal("day", open="06:00-18:00")]
    fleet = [
        Barge(f"B{index}", index // 3, 500, [Call(each.name, 4 + index * 7 % 23, 300) for each in port])
        for index in range(barges)
    ]
    vessels = [SeaVessel("wide", 40 * index, 10, 1 + index % 3) for index in range(100)]
    return Instance(port, 5 * (1 - np.eye(4, dtype=int)), fleet, vessels, name="overloaded")


def one_terminal(terminal, barges, sea_vessels=(), *, sailing=0, **rules):
    """`barges` are pairs of arrival and handling."""
    fleet = [
        Barge(f"B{index + 1}", arrival, arrival + 1000, [Call(terminal.name, handling)])
        for index, (arrival, handling) in enumerate(barges)
    ]
    return Instance([terminal], [[0, sailing], [sailing, 0]], fleet, sea_vessels, rules=Rules(**rules))


def known_optimum_path(name):
    path = CHECKOUT.parent / "shared" / "known-optima" / f"{name}.json"
    if not path.is_file():
        pytest.skip("../shared/known-optima is absent")
    return path


def known_optimum(name):
    return load_instance(known_optimum_path(name))


def random_plan(request, rng, slack=(0, 0, 7, 40, 200)):
    count = len(request.calls)
    return Plan(rng.permutation(count).tolist(), rng.choice(slack, count).tolist())


def random_play(instance, seed=0):
    """Yield the simulation at each request, then submit a random plan."""
    simulation, rng = Simulation(instance), np.random.default_rng(seed)
    while request := simulation.request:
        yield simulation
        simulation.submit(random_plan(request, rng))


def play(instance, make_plan):
    simulation = Simulation(instance)
    while request := simulation.request:
        simulation.submit(make_plan(request))
    return simulation.schedule()
