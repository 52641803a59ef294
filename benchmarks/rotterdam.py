"""The tables of docs/rotterdam.md: real distances with assumed demand.

The parts `policies` and `delays` score the training runs in runs/rotterdam.
"""

import hashlib
from pathlib import Path

import numpy as np
from kept import VALIDATION_SEEDS, Kept, Result, percent, print_row

import bargegym

RUNS = Path("runs/rotterdam")
SEEDS = range(30)
BUFFERS, URGENCIES, SLACKS = (0, 15, 30, 60), (0, 0.25, 0.5, 1), (0, 60, 120, 240)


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
    """Each environment's policy as trained here, against the best simple rule of its kind."""
    tuned = best_rule(kept, "none", 0)
    print_row("Run", "Against `profiles`", "Sojourn", "Best rule", "Against that")
    for folder, rule in {
        "slack": tuned,
        "rotation": tuned,
        "port": tuned,
        "swap": "highest-estimate",
    }.items():
        own, simple = trained(kept, folder, "none"), kept.result(rule, scenario="rotterdam")
        stay = f"{own.mean('sojourn'):,.0f}"
        print_row(folder, percent(own.share()), stay, f"`{rule}`", percent(own.share(simple)))


def delays(kept: Kept) -> None:
    """Each rule gets the constant buffer that is best on the validation seeds."""

    def validated(spec: str) -> float:
        return kept.result(spec, seeds=VALIDATION_SEEDS, scenario="rotterdam", delays="heavy").mean()

    def best_buffer(name: str) -> int:
        return min(BUFFERS, key=lambda minutes: validated(f"{name}:buffer={minutes}"))

    rule, for_swaps = best_rule(kept, "heavy", best_buffer("busy-first")), best_buffer("highest-estimate")
    specs = ["profiles", f"profiles:buffer={best_buffer('profiles')}", rule, "learned", "learned-replan"]
    specs += [f"{name}:buffer={for_swaps}" for name in ("highest-estimate", "learned-swaps")]
    results = {f"`{spec}`": kept.result(spec, scenario="rotterdam", delays="heavy") for spec in specs}
    results["`BargeReplan-v0`, trained here"] = own = trained(kept, "replan", "heavy")
    print_row("Policy", "Cost", "Against `profiles`", "Sojourn", "Re-bookings")
    for label, result in results.items():
        figures = f"{result.mean():,.0f}", percent(result.share()), f"{result.mean('sojourn'):,.0f}"
        print_row(label, *figures, f"{result.mean('rebookings'):.1f}")
    print(f"trained here against {rule}:", percent(own.share(results[f"`{rule}`"])))


def best_rule(kept: Kept, level: str, buffer: int) -> str:
    """`busy-first` with the urgency and deep-sea slack that are best on the validation seeds."""
    specs = [
        f"busy-first:urgency={urgency},slack=deepsea:{slack},buffer={buffer}"
        for urgency in URGENCIES
        for slack in SLACKS
    ]
    options = {"scenario": "rotterdam", "delays": level}
    best = min(specs, key=lambda spec: kept.result(spec, seeds=VALIDATION_SEEDS, **options).mean())
    print(best, percent(kept.result(best, **options).share()))
    return best


def trained(kept: Kept, folder: str, level: str) -> Result:
    weights = RUNS / folder / "weights.json"
    if not weights.exists():
        raise SystemExit(f"there is no {weights}; run the commands in docs/rotterdam.md first")
    digest = hashlib.sha256(weights.read_bytes()).hexdigest()[:8]  # keeps results of earlier weights apart
    return kept.result(f"{folder} {digest}", str(weights), scenario="rotterdam", delays=level)


if __name__ == "__main__":
    Kept(__doc__, [demand, planners, policies, delays]).run()
