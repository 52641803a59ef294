"""The tables of docs/rotterdam.md: real distances with assumed demand.

The parts `policies` and `delays` also score each training run in runs/rotterdam.
"""

import hashlib
from pathlib import Path

import numpy as np
from kept import FEW_SEEDS, HINDSIGHT, VALIDATION_SEEDS, Kept, percent, print_row

import bargegym
from bargegym.evaluation.registry import plugins

RUNS = Path("runs/rotterdam")
SEEDS = range(30)
RULES = ("random", "no-information", "yes-no", "profiles", "busy-first", "swaps", "swaps:trials=50")
BUFFERS = (0, 15, 30, 60)


def demand(_: Kept) -> None:
    scenario = bargegym.make_scenario("rotterdam")
    instances = [scenario.generate(seed) for seed in SEEDS]
    deep_sea = [index for index, terminal in enumerate(scenario.terminals) if terminal.kind == "deepsea"]
    calls = np.concatenate([instance.traffic.calls for instance in instances])
    moves = (calls["handling"] - scenario.mooring) / scenario.minutes_per_move
    there, days = moves[np.isin(calls["terminal"], deep_sea)], scenario.days * len(SEEDS)
    barges = sum(len(instance.barge_names) for instance in instances)
    print(f"{barges / days:.1f} barges a day, with {len(calls) / barges:.2f} calls")
    print(
        f"{365 * moves.sum() / days:,.0f} moves a year, {there.sum() / moves.sum():.1%} at deep-sea terminals"
    )
    print(f"a deep-sea call has {there.mean():.1f} moves; {np.mean(there < 10):.1%} have under 10")
    profiles = bargegym.make_policy("profiles")
    schedules = [profiles.run(instance) for instance in instances]
    waits, at_deep_sea = [], []
    for schedule in schedules:
        calls, wait = (
            schedule.instance.traffic.calls,
            (schedule.timings["start"] - schedule.timings["arrival"]) / 60,
        )
        counted = schedule.instance.counted[calls["barge"]]
        waits += wait[counted].tolist()
        at_deep_sea += wait[counted & np.isin(calls["terminal"], deep_sea)].tolist()
    print(
        f"a call waits {np.mean(waits):.1f} h; at deep-sea terminals {np.mean(at_deep_sea):.1f} h,", end=" "
    )
    print(f"{np.mean(np.array(at_deep_sea) > 12):.1%} over 12 h, and at most {max(at_deep_sea):.0f} h")
    for kpi in ("sojourn", "fraction_late"):
        print(f"{kpi} {np.mean([schedule.kpis()[kpi] for schedule in schedules]):.3f}")
    year = profiles.run(bargegym.make_scenario("rotterdam", days=730).generate(0)).outcomes()["sojourn"]
    print(
        "sojourn in each quarter of two years:",
        *(f"{part.mean() / 60:.0f} h" for part in np.array_split(year, 8)),
    )


def planners(kept: Kept) -> None:
    """Each planner's plan for the same requests, those of a port that `fast` runs; then whole runs."""
    names, plans = ("fast", "paper", "exact"), []
    for seed in SEEDS:
        simulation = bargegym.Simulation(bargegym.make_scenario("rotterdam").generate(seed))
        while request := simulation.request:
            best = [request.best_plan(planner=name) for name in names]
            plans.append([(each.cost, each.departure - request.time) for each in map(request.forecast, best)])
            simulation.submit(best[0])
    table = np.array(plans)
    print_row(
        f"Planner, {len(table):,} requests",
        "Optimal",
        "Guaranteed cost",
        "Planned sojourn",
        "Cost of whole runs",
    )
    exact = kept.result("profiles:planner=exact", scenario="rotterdam")
    for column, name in enumerate(names):
        cost, sojourn = table[:, column].mean(axis=0) / table[:, -1].mean(axis=0) - 1
        optimal = (table[:, column] == table[:, -1]).all(axis=1).mean()
        whole = kept.result(f"profiles:planner={name}", scenario="rotterdam").share(exact)
        print_row(f"`{name}`", f"{optimal:.2%}", f"{cost:+.3%}", f"{sojourn:+.3%}", percent(whole))


def policies(kept: Kept) -> None:
    shipped = [name for name in sorted(plugins("policies")) if name.startswith("learned")]
    table(kept, [*RULES, *shipped, "learned-swaps:trials=50"], "none")


def delays(kept: Kept) -> None:
    """Each rule gets the constant buffer that is best on the validation seeds."""

    def validated(spec: str) -> float:
        return kept.result(spec, seeds=VALIDATION_SEEDS, scenario="rotterdam", delays="heavy").mean()

    rules = ("profiles", "busy-first", "swaps")
    buffered = [min((f"{rule}:buffer={buffer}" for buffer in BUFFERS), key=validated) for rule in rules]
    shipped = [name for name in ("learned", "learned-replan", "learned-swaps") if name in plugins("policies")]
    table(kept, ["profiles", *buffered, *shipped], "heavy")


def hindsight(kept: Kept) -> None:
    for spec in ("learned-swaps:trials=50", HINDSIGHT):
        print(spec, percent(kept.result(spec, seeds=FEW_SEEDS, scenario="rotterdam").share()))


def table(kept: Kept, specs: list[str], level: str) -> None:
    print_row(f"Policy, delays={level}", "Cost", "Against `profiles`", "Sojourn", "Late", "Re-bookings")
    rows = [(f"`{spec}`", spec, spec) for spec in specs]
    for weights in sorted(RUNS.glob("*/weights.json")):
        # The digest keeps the results of earlier weights apart.
        label = f"{weights.parent.name} {hashlib.sha256(weights.read_bytes()).hexdigest()[:8]}"
        rows.append((f"trained here: {weights.parent.name}", label, str(weights)))
    for shown, label, spec in rows:
        result = kept.result(label, spec, scenario="rotterdam", delays=level)
        figures = f"{result.mean():,.0f}", percent(result.share()), f"{result.mean('sojourn'):,.0f}"
        print_row(shown, *figures, f"{result.mean('fraction_late'):.0%}", f"{result.mean('rebookings'):.1f}")


if __name__ == "__main__":
    parts = {part.__name__: part for part in (demand, planners, policies, delays, hindsight)}
    kept = Kept(__doc__, list(parts))
    for name in kept.parts:
        parts[name](kept)
