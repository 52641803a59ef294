"""What swaps gain on Setting 3: the tables of docs/results.md, and docs/images/swap-trials.png."""

import hashlib
from functools import partial
from pathlib import Path

import numpy as np
from kept import FEW_SEEDS, HINDSIGHT, IMAGES, Kept, percent, print_row
from matplotlib.ticker import PercentFormatter

from bargegym.plots.style import BLUE, GREY, INK, VERMILION, new_figure, save_figure

MODEL = Path("ppo.zip")
TRIALS = (1, 3, 10, 50)
POLICIES = ["profiles", "learned-slack", "learned-rotation", "busy-first", "learned", "learned-ppo"]
POLICIES += ["swaps", "learned-swaps", "swaps:trials=50", "learned-swaps:trials=50"]
RESTRAINED = [f"learned-swaps:{option}" for option in ("consent=true", "notice=240", "rebooking_cost=10")]


def table(kept: Kept, days: int) -> None:
    results = {label: kept.result(label, days=days) for label in POLICIES + RESTRAINED * (days == 30)}
    if days == 30:
        rule = kept.result("highest-estimate", days=days)
        results["highest-estimate"] = rule
        print("learned-swaps against the highest estimate:", percent(results["learned-swaps"].share(rule)))
    print_row(f"Policy, {days} days", "Cost", "Against `profiles`", "`busy-first`", "Sojourn", "Re-bookings")
    for label, result in results.items():
        shares = percent(result.share()), percent(result.share(results["busy-first"]))
        stay, rebookings = f"{result.mean('sojourn'):,.0f}", f"{result.mean('rebookings'):.1f}"
        print_row(f"`{label}`", f"{result.mean():.0f}", *shares, stay, rebookings)


def picture(kept: Kept) -> None:
    figure, axes = new_figure(size=(6.6, 4.4))
    lowest, nudges = np.inf, iter((0.985, 0.955, 1.015, 1.045))
    for name, offers, colour in (("swaps", "random", BLUE), ("learned-swaps", "learned", VERMILION)):
        for option, style in (("", "-"), (",consent=true", "--")):
            results = [kept.result(f"{name}:trials={count}{option}", seeds=FEW_SEEDS) for count in TRIALS]
            means, widths = np.array([result.share() for result in results]).T
            label = f"{offers} offers{', with consent' if option else ''}"
            places = np.multiply(TRIALS, next(nudges))  # so that the intervals do not hide each other
            axes.errorbar(
                places, means, widths, fmt=f"o{style}", color=colour, ms=4, elinewidth=0.6, label=label
            )
            print(label, *(percent(result.share()) for result in results), sep="; ")
            lowest = np.min(
                [np.broadcast_to(lowest, results[0].costs.shape), *(each.costs for each in results)], axis=0
            )
    for spec, label in (
        ("profiles", "profiles"),
        ("busy-first", "busy-first"),
        (HINDSIGHT, "offline-lns (clairvoyant)"),
    ):
        result = kept.result(spec, seeds=FEW_SEEDS)
        axes.axhline(result.share().mean, color=GREY, linewidth=1)
        axes.annotate(label, (14, result.share().mean), (0, 3), textcoords="offset points", color=INK)
        print(spec, percent(result.share()), f"beaten on {(lowest < result.costs).sum()} of the seeds")
    axes.set(xscale="log", xlabel="trials after each arrival", ylabel="cost against profiles")
    axes.set_xticks(TRIALS, map(str, TRIALS))
    axes.minorticks_off()
    axes.yaxis.set_major_formatter(PercentFormatter(1, decimals=0))
    axes.margins(y=0.07)
    figure.legend(frameon=False, loc="outside lower center", ncols=2, handlelength=3.5)
    save_figure(figure, IMAGES / "swap-trials.png")


def stock(kept: Kept) -> None:
    """The model that examples/train_ppo.py saved in the working folder."""
    if not MODEL.exists():
        raise SystemExit(f"there is no {MODEL}; run python examples/train_ppo.py first")
    result = kept.result(f"stock {hashlib.sha256(MODEL.read_bytes()).hexdigest()[:8]}", str(MODEL))
    print(
        percent(result.share()), f"sojourn {result.mean('sojourn'):,.0f}", f"{result.mean('rebookings'):.1f}"
    )
    print("against swaps:", percent(result.share(kept.result("swaps"))))


if __name__ == "__main__":
    parts = {
        "30": partial(table, days=30),
        "100": partial(table, days=100),
        "picture": picture,
        "stock": stock,
    }
    kept = Kept(__doc__, list(parts))
    for part in kept.parts:
        parts[part](kept)
