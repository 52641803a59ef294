"""The figures of docs/offline.md: `python benchmarks/offline.py suite|small|long|settings|rules`."""

import argparse
import itertools
import resource
import sys
import time

import numpy as np

import bargegym
from bargegym_baselines import Offline, OfflineCpSat, OfflineLns, Profiles, lower_bound
from bargegym_baselines.offline import suite
from bargegym_baselines.offline.kernels.sampling import RULES

ONLINE = ("random", "no-information", "yes-no", "profiles")


def shipped() -> None:
    """Reads the shipped results; benchmarks/offline_suite.py makes them."""
    for solver in suite.POLICIES:
        evaluation = bargegym.evaluate(
            "profiles", scenario=suite.SCENARIO, days=suite.DAYS, seeds=suite.SEEDS, gap=solver
        )
        shares = [
            run["cost"] / paired["cost"] - 1
            for run, paired in zip(evaluation.yardstick.runs, evaluation.reference, strict=True)
        ]
        print(solver, evaluation.mean(solver), evaluation.relative_difference(solver), np.round(shares, 2))
    print("profiles", evaluation.mean("profiles"), "bound", evaluation.lower_bound())


def small() -> None:
    """The first twenty busy ports of 20 to 35 calls in which `profiles` is above the bound."""
    scenario = bargegym.make_scenario("small", days=0.5, utilisation=0.9)
    instances = (
        instance
        for instance in map(scenario.generate, itertools.count())
        if 20 <= len(instance.traffic.calls) <= 35
        and _objective(Profiles(), instance) > lower_bound(instance, all_barges=True) + 1e-9
    )
    rows = []
    for instance in itertools.islice(instances, 20):
        exact = OfflineCpSat(effort=5).run(instance).details
        costs = [_objective(policy, instance) for policy in (OfflineLns(), Offline(), *ONLINE)]
        bound = lower_bound(instance, all_barges=True)
        print(instance.name, f"bound {bound:.1f}", exact, np.round(costs, 1), flush=True)
        if exact["optimal"]:
            rows.append([bound, exact["objective"], *costs])
    table = np.array(rows)
    in_order = (table[:, 0] <= table[:, 1] + 1e-9) & (table[:, 1] <= table[:, 2:].min(axis=1) + 1e-9)
    print(f"{len(table)} proved optimal; bound <= optimum <= every policy on {in_order.sum()}")
    for name, column in zip(("bound", "optimum", "offline-lns", "offline", *ONLINE), table.T, strict=True):
        excess, optimal = column.mean() / table[:, 1].mean() - 1, np.isclose(column, table[:, 1]).sum()
        print(f"{name:16}{column.mean():8.1f}{excess:+8.1%}  at the optimum on {optimal}")


def long() -> None:
    for scenario, days in (("setting2", 75), ("setting3", 100)):
        instance = bargegym.make_scenario(scenario, days=days).generate(0)
        started = time.process_time()
        schedule = OfflineLns().run(instance)
        seconds = time.process_time() - started
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
        print(instance, schedule.details, f"{len(bargegym.check(schedule))} violations", sep="\n")
        costs = Profiles().run(instance).kpis()["cost"], schedule.kpis()["cost"], lower_bound(instance)
        print(
            "profiles {:.2f}, offline-lns {:.2f}, bound {:.2f}".format(*costs),
            f"{seconds:.0f} s, {peak:.0f} MB",
            flush=True,
        )


def settings() -> None:
    """`offline` against `profiles`; the suite has Setting 3."""
    for scenario in (
        "setting1",
        "setting1:utilisation=0.9,window=variable",
        "setting2",
        "setting2:window=variable",
    ):
        evaluation = bargegym.evaluate("offline", scenario=scenario, days=10, seeds="0-4")
        for kpi in ("cost", "project_lateness"):
            means = (evaluation.mean(policy, kpi).mean for policy in ("profiles", "offline"))
            print(
                f"{scenario:42}{kpi:18}",
                "profiles {:.1f}, offline {:.1f},".format(*means),
                evaluation.difference("offline", kpi),
                flush=True,
            )


def rules() -> None:
    """On tuning seeds, before the moves and swaps."""
    instances = [bargegym.make_scenario("setting3", days=10).generate(seed) for seed in (1000, 1001, 1002)]
    for rule in RULES:
        costs = [_objective(Offline(schedules=170, passes=0, rule=rule), each) for each in instances]
        print(f"{rule:16}{np.mean(costs):6.0f}", flush=True)


def _objective(policy: bargegym.Policy | str, instance: bargegym.Instance) -> float:
    return float(bargegym.make_policy(policy).run(instance).outcomes()["cost"].mean())


if __name__ == "__main__":
    parts = {"suite": shipped, "small": small, "long": long, "settings": settings, "rules": rules}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", choices=parts)
    parts[parser.parse_args().part]()
