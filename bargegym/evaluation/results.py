"""The outcome of `evaluate`."""

import json
from dataclasses import dataclass, field
from typing import Any

from rich.console import Console, ConsoleOptions, RenderResult

from bargegym.errors import InputError, one_of
from bargegym.evaluation.actual import Actual
from bargegym.evaluation.statistics import Estimate, estimate, relative_difference, share_closed
from bargegym.evaluation.tables import details_of, render_tables
from bargegym.evaluation.yardstick import Yardstick
from bargegym.model.schedule import Schedule

REFERENCE = "profiles"
RESULTS_FORMAT = 1
KPIS = ("cost", "project_tardiness", "project_lateness", "fraction_late", "activity_tardiness", "sojourn")
COUNTS = ("rebookings", "missed_appointments", "broken_guarantees")  # 0 in stored runs that lack them

Run = dict[str, Any]  # "seed", every KPI, and the schedule's "details"


@dataclass(frozen=True, repr=False)
class Evaluation:
    """Each policy's runs in seed order. Print it for the tables.

    A KPI is named as in a run, or "waiting.<terminal kind>". `schedules` is keyed by policy and seed.
    `bounds` has each seed's lower bound on the cost and `yardstick` the off-line runs, if asked for.
    `actual.kpis` says what really happened, if the instance was imported with actual times.
    """

    runs: dict[str, list[Run]]
    reference: list[Run]
    clairvoyant: frozenset[str]
    settings: dict[str, Any]
    versions: dict[str, str]
    schedules: dict[tuple[str, int | None], Schedule] = field(default_factory=dict)
    bounds: list[float] | None = None
    yardstick: Yardstick | None = None
    actual: Actual | None = None

    @property
    def kpis(self) -> list[str]:
        kinds = sorted({kind for run in self.reference for kind in run["waiting"]})
        return [*KPIS, *COUNTS, *(f"waiting.{kind}" for kind in kinds)]

    def mean(self, policy: str, kpi: str = "cost") -> Estimate:
        """The mean over seeds, with its 95% interval."""
        return estimate(self._values(self._runs_of(policy), kpi))

    def difference(self, policy: str, kpi: str = "cost") -> Estimate:
        """The policy minus `profiles`, paired by seed."""
        pairs = zip(self._values(self._runs_of(policy), kpi), self._values(self.reference, kpi), strict=True)
        return estimate([value - reference for value, reference in pairs])

    def relative_difference(self, policy: str, kpi: str = "cost") -> Estimate | None:
        """The same as a share of the mean of `profiles`: -0.2 is 20% lower. None if that mean is zero."""
        return relative_difference(
            self._values(self._runs_of(policy), kpi), self._values(self.reference, kpi)
        )

    def illegal_share(self, policy: str) -> float | None:
        """The share of the policy's actions, over all seeds, that the mask forbade.

        Args:
            policy: The policy's label.

        Returns:
            From 0 to 1, or None if its runs count no actions under a mask.

        Raises:
            InputError: If there is no such policy.
        """
        counts = [
            details for run in self._runs_of(policy) if "illegal_actions" in (details := details_of(run))
        ]
        actions = sum(each.get("actions", 0) for each in counts)
        return sum(each["illegal_actions"] for each in counts) / actions if actions else None

    def lower_bound(self) -> Estimate:
        """The mean over seeds of a cost that no policy can get below."""
        if self.bounds is None:
            raise InputError("this evaluation has no bound; pass bound=True to evaluate")
        return estimate(self.bounds)

    def gap_closed(self, policy: str) -> Estimate | None:
        """0 at the cost of `profiles` and 1 at the off-line result. None if that result is no lower."""
        if self.yardstick is None:
            raise InputError("this evaluation has no off-line result; pass gap=True to evaluate")
        listed = self._runs_of(policy), self.reference, self.yardstick.runs
        return share_closed(*(self._values(runs, "cost") for runs in listed))

    def to_json(self) -> str:
        policies: dict[str, dict[str, Any]] = {
            policy: {
                "runs": runs,
                "clairvoyant": policy in self.clairvoyant,
                **({} if (share := self.illegal_share(policy)) is None else {"illegal_share": share}),
                "mean": {kpi: self.mean(policy, kpi)._asdict() for kpi in self.kpis},
                "difference": {kpi: self.difference(policy, kpi)._asdict() for kpi in self.kpis},
            }
            for policy, runs in self.runs.items()
        }
        reference = {"policy": REFERENCE, "runs": self.reference}
        about = {"format": RESULTS_FORMAT, "settings": self.settings, "versions": self.versions}
        added: dict[str, Any] = {}
        if self.bounds is not None:
            added["bound"] = {"costs": self.bounds, "mean": self.lower_bound()._asdict()}
        if self.actual is not None:
            added["actual"] = self.actual._asdict()
        if self.yardstick is not None:
            added["yardstick"] = self.yardstick._asdict()
            for policy, entry in policies.items():
                entry["gap_closed"] = (closed := self.gap_closed(policy)) and closed._asdict()
        return json.dumps(
            {"policies": policies, "reference": reference, **added, **about}, indent=1, allow_nan=False
        )

    def __rich_console__(self, console: Console, options: ConsoleOptions) -> RenderResult:
        return render_tables(self)

    def __repr__(self) -> str:
        console = Console(width=200, color_system=None, force_jupyter=False)
        with console.capture() as captured:
            console.print(self)
        return "\n".join(line.rstrip() for line in captured.get().splitlines())

    def _runs_of(self, policy: str) -> list[Run]:
        offline = {self.yardstick.policy: self.yardstick.runs} if self.yardstick else {}
        known = {REFERENCE: self.reference} | offline | self.runs
        return known[one_of("policy", policy, known)]

    def _values(self, runs: list[Run], kpi: str) -> list[float]:
        name, _, kind = one_of("KPI", kpi, self.kpis).partition(".")
        if name in COUNTS:
            return [run.get(name, 0.0) for run in runs]
        # A short run may have no counted call at some kind of terminal, and then has none for any policy.
        return [run[name][kind] for run in runs if kind in run[name]] if kind else [run[name] for run in runs]
