"""Waiting time against speed for the terminals' node budget; draws docs/images/node-budget.png."""

from pathlib import Path

import numpy as np
from timing import medians, repeating

import bargegym
from bargegym.plots.style import INK, new_figure, save_figure, series

BUDGETS = (0, 1, 4, 16, 64, 256)
SEEDS = range(1000, 1030)
PICTURE = Path(__file__).parents[1] / "docs/images/node-budget.png"


def curve(setting: str) -> tuple[list[float], list[float]]:
    """For each budget, the time of a whole run against budget 0, and the mean wait of a call."""
    policy, scenario = bargegym.make_policy("profiles"), bargegym.make_scenario(setting)
    instances = [scenario.generate(seed) for seed in SEEDS]
    waits, timers = [], {}
    for budget in BUDGETS:
        ruled = [instance.with_rules(node_budget=budget) for instance in instances]
        timings = [policy.run(instance).timings for instance in ruled]
        waits.append(float(np.mean([(each["start"] - each["arrival"]).mean() for each in timings])))
        timers[str(budget)] = repeating(lambda ruled=ruled: [policy.run(each) for each in ruled[:2]], 1)
    seconds = medians(timers, 3)
    return [value / seconds["0"] for value in seconds.values()], waits


if __name__ == "__main__":
    figure, panels = new_figure(1, 2, size=(8, 3.2))
    for index, (axes, setting) in enumerate(zip(panels, ("setting2", "setting3"), strict=True)):
        times, waits = curve(setting)
        axes.plot(times, waits, **series(index).line)
        for budget, time, wait in zip(BUDGETS, times, waits, strict=True):
            print(f"{setting} budget {budget:>3}: time ×{time:.2f}, wait {wait:.1f} min")
            axes.annotate(budget, (time, wait), (4, 4), textcoords="offset points", fontsize=8, color=INK)
        axes.set(xlabel="run time against budget 0", ylabel="mean wait of a call (min)", xscale="log")
        axes.set_xticks([1, 2, 4, 8], ["1", "2", "4", "8"])
        axes.minorticks_off()
        axes.set_title(f"Setting {setting[-1]}; points are labelled by node budget", fontsize=10)
    save_figure(figure, PICTURE)
