"""Off-line results that ship with the package, so that users need not compute them again."""

import copy
import functools
import json
from pathlib import Path
from typing import Any

from bargegym.model.instance import Instance
from bargegym_baselines.offline.bound import lower_bound

__all__ = ["lower_bound", "stored_run"]  # what `evaluate` reaches through its entry point

NAME, SCENARIO, DAYS, SEEDS = "setting3-10d", "setting3", 10, range(10)
POLICIES = ("offline", "offline-lns")
# Short runs on the first seed. While they give what they gave, so would the long ones.
PROBES = ("offline:schedules=34,passes=1", "offline-lns:iterations=5000")
FORMAT = 1
PATH = Path(__file__).with_name("suites") / f"{NAME}.json"


@functools.cache
def load_suite() -> dict[str, Any]:
    return json.loads(PATH.read_text(encoding="utf-8"))


def stored_run(policy: str, instance: Instance) -> dict[str, Any] | None:
    """The KPIs and details of a policy at its defaults, if this very instance is in the suite."""
    fingerprint = instance.fingerprint()
    for entry in load_suite()["instances"] if policy in POLICIES else ():
        if entry["fingerprint"] == fingerprint:
            run = copy.deepcopy(entry["runs"][policy])
            run["details"]["suite"] = NAME
            return run
    return None
