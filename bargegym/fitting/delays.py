"""The levels of delays, from an instance's true times."""

from typing import Any

from bargegym.fitting.sample import Sample, rounded
from bargegym.model.limits import MAX_DURATION

NOTABLE = 0.05


def delay_options(sample: Sample, notes: list[str]) -> dict[str, Any]:
    if sample.instance.delays is None:
        return {}
    calls, stays = sample.truth
    sailing, late_by = calls["sailing_factor"], stays["arrival"] - sample.sea_vessels["arrival"]
    if abs((bias := calls["handling"].sum() / sample.calls["handling"].sum()) - 1) > NOTABLE:
        notes.append(
            f"calls took {bias:.2f} times their planned minutes; the scenario plans for the true ones"
        )
    if abs(sailing.mean() - 1) > NOTABLE:
        notes.append(
            f"legs took {sailing.mean():.2f} times their planned minutes, but in the scenario they take "
            "those on average; correct the port's sailing times"
        )
    if len(late_by) and (early := (late_by < 0).mean()) > 2 * NOTABLE:
        notes.append(f"{early:.0%} of sea vessels came early; in the scenario they come on time")
    options = {
        "sailing_sd": round(min(float(sailing.std() / sailing.mean()), 10), 3) or None,
        "handling_sd": round(min(float((calls["handling"] / sample.handling).std()), 10), 3) or None,
    }
    if (is_late := late_by > 0).any():
        options["sea_late_share"] = rounded(is_late.mean(), 3)
        options["sea_delay"] = rounded(min(late_by[is_late].mean(), MAX_DURATION), 3)
        options["sea_notice"] = sample.instance.sea_notice
    return options
