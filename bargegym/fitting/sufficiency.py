"""Whether there is enough data, and whether the port can carry its load."""

import numpy as np

from bargegym.fitting.sample import Sample
from bargegym.model.traffic import NO_CLOSING
from bargegym.scenarios.scenario import Scenario

LEAST_DAYS, LEAST_BARGES, LEAST_CALLS, LEAST_EVENTS = 14, 100, 20, 20
WIDEST_MARGIN = 0.1
NEARLY_FULL = 0.95
NAMES_SHOWN = 4


def doubt_amount(sample: Sample) -> list[str]:
    doubts = []
    if sample.days < LEAST_DAYS or len(sample.barges) < LEAST_BARGES:
        doubts.append(
            f"{len(sample.barges):,} barge(s) in {sample.days:.0f} day(s); a fit needs at least "
            f"{LEAST_BARGES} barges and {LEAST_DAYS} days"
        )
    names, calls = np.array([terminal.name for terminal in sample.instance.terminals]), sample.by_terminal()
    if unsure := names[sample.utilisation_margin > WIDEST_MARGIN].tolist():
        doubts.append(
            f"the utilisation may be off by over {100 * WIDEST_MARGIN:.0f} points at {_listed(unsure)}"
        )
    if rare := names[(calls > 0) & (calls < LEAST_CALLS)].tolist():
        doubts.append(f"fewer than {LEAST_CALLS} calls at {_listed(rare)}")
    if unused := names[sample.utilisation == 0].tolist():
        doubts.append(f"nothing comes to {_listed(unused)}, so nothing does in the scenario")
    for count, what in (
        (len(sample.sea_vessels), "sea vessel(s)"),
        ((sample.calls["closing"] != NO_CLOSING).sum(), "closing time(s)"),
        ((sample.truth.sea_vessels["arrival"] > sample.sea_vessels["arrival"]).sum(), "late sea vessel(s)"),
    ):
        if 0 < count < LEAST_EVENTS:
            doubts.append(f"only {count} {what}")
    return [f"too little data: {doubt}" for doubt in doubts]


def doubt_overload(scenario: Scenario, notes: list[str]) -> bool:
    """Returns whether some terminal gets more work than it can do."""
    loads = {name: demand.utilisation for name, demand in scenario.demand.items()}
    if full := sorted((name for name in loads if loads[name] >= NEARLY_FULL), key=lambda name: -loads[name]):
        notes.append(
            f"the utilisation is up to {loads[full[0]]:.0%} at {_listed(full)}, so queues may grow "
            "without end. Check the quays and opening hours, or lower the utilisation before training"
        )
    return max(loads.values()) >= 1


def _listed(names: list[str]) -> str:
    more = f" and {len(names) - NAMES_SHOWN} more" if len(names) > NAMES_SHOWN else ""
    return ", ".join(map(repr, names[:NAMES_SHOWN])) + more
