"""What is kept of one policy on one instance."""

from typing import Any

REFERENCE = "profiles"  # the policy that all others are compared with
KPIS = ("cost", "project_tardiness", "project_lateness", "fraction_late", "activity_tardiness", "sojourn")
COUNTS = ("rebookings", "missed_appointments", "broken_guarantees")  # 0 in stored runs that lack them

Run = dict[str, Any]  # "seed", every KPI, and the schedule's "details"


def details_of(run: Run) -> dict[str, Any]:
    details = run.get("details")
    return details if isinstance(details, dict) else {}
