"""How well `bargegym fit` recovers a port from 120 days of it: the tables of docs/fitting.md."""

import argparse
import warnings

import numpy as np
from kept import print_row
from lists import HABITS, invented_list

import bargegym
from bargegym.fitting.comparison import COST, SOJOURN
from bargegym.fitting.estimate import estimate_scenario
from bargegym.fitting.sample import take_sample

DAYS = 120
SCENARIOS = (
    "setting1",
    "setting2:window=variable",
    "setting3",
    "setting3:delays=heavy",
    "rotterdam",
    "small",
)
PORTS = ("setting3", "rotterdam")


def loads(scenario: bargegym.Scenario) -> np.ndarray:
    return np.array([scenario.demand[terminal.name].utilisation for terminal in scenario.terminals])


def worst_kind(scenario: bargegym.Scenario, differences: np.ndarray) -> float:
    kinds = np.array([terminal.kind for terminal in scenario.terminals])
    return max(abs(differences[kinds == kind].mean()) for kind in np.unique(kinds))


def sojourn(instance: bargegym.Instance) -> float:
    return float(bargegym.make_policy("profiles").run(instance).outcomes()["sojourn"].mean())


def errors(values: np.ndarray, bound: float, unit: str) -> str:
    sizes = 100 * np.abs(values)
    within = f"{(sizes <= bound).sum()} of {len(sizes)}"
    return f"{within}; mean {sizes.mean():.1f}{unit}, worst {sizes.max():.1f}{unit}"


def utilisation(seeds: range) -> None:
    """It simulates nothing, so it takes ten times the seeds."""
    print_row("Scenario", "Fit against the scenario", "List against the scenario", "Fit against its list")
    for name in SCENARIOS:
        truth, rows = bargegym.make_scenario(name, days=DAYS), []
        for seed in range(10 * len(seeds)):
            sample = take_sample(truth.generate(seed), [])
            fit = loads(estimate_scenario(sample, truth.minutes_per_move, truth.mooring, []))
            gaps = fit - loads(truth), sample.utilisation - loads(truth), fit - sample.utilisation
            rows.append([worst_kind(truth, gap) for gap in gaps])
        print_row(f"`{name}`", *(errors(column, 3, "") for column in np.array(rows).T))


def generated(seeds: range) -> None:
    print_row("Scenario", "Sojourn within 15%: of the list", "of the scenario")
    for name in SCENARIOS:
        truth = bargegym.make_scenario(name, days=DAYS)
        long_run = np.mean([sojourn(truth.generate(seed)) for seed in range(1000, 1020)])
        fits = [bargegym.fit_scenario(truth.generate(seed)) for seed in seeds]
        listed, fitted = np.array([fit.figures[SOJOURN] for fit in fits]).T
        stays = errors(fitted / listed - 1, 15, "%"), errors(fitted / long_run - 1, 15, "%")
        print_row(f"`{name}`", *stays)


def invented(seeds: range) -> None:
    print_row("List", "Sojourn within 15%", "Cost of the fit over that of the list", "With a note")
    for habit in HABITS:
        lists = (
            invented_list(bargegym.make_scenario(port), habit, DAYS, seed)
            for port in PORTS
            for seed in seeds[:5]
        )
        fits = list(map(bargegym.fit_scenario, lists))
        stays, costs = (
            np.array([fit.figures[name][1] / fit.figures[name][0] for fit in fits])
            for name in (SOJOURN, COST)
        )
        cost = f"{np.median(costs):.2f} ({costs.min():.2f} to {costs.max():.2f})"
        print_row(habit, errors(stays - 1, 15, "%"), cost, sum(bool(fit.notes) for fit in fits))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "part", nargs="?", choices=("utilisation", "generated", "invented"), help="default all"
    )
    parser.add_argument(
        "--seeds", type=int, default=10, help="of each scenario; the invented lists take at most 5"
    )
    arguments = parser.parse_args()
    warnings.simplefilter("ignore", UserWarning)
    for part in (utilisation, generated, invented):
        if arguments.part in (None, part.__name__):
            part(range(arguments.seeds))
