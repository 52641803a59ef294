"""Finished replications on disk, a file each, so that a stopped run resumes."""

import hashlib
import json
from pathlib import Path
from typing import Any

import numpy as np

from bargegym.evaluation.provenance import describe_source
from bargegym.files.atomic import write_text
from bargegym.files.decoding import read_bytes
from bargegym_baselines.study.case import Case
from bargegym_baselines.study.measures import Measures

FORMAT = 1
# The last release that changed a replication's result. What was stored before it is run again.
RESULTS_SINCE = "0.1.0"


def case_key(case: Case) -> str:
    """A digest of all that decides a case's replications. Cases that are only written otherwise share it."""
    scenario = case.make_scenario()
    options = {
        name: float(value) if type(value) is int else value  # days=30 is days=30.0
        for name, value in describe_source(scenario).items()
        if name != "scenario"
    }
    port = scenario.terminals, scenario.sailing.tolist(), dict(scenario.demand)
    # NumPy's random streams may change from one minor release to the next.
    software = FORMAT, RESULTS_SINCE, np.__version__.split(".")[:2]
    described = repr((software, port, options, case.policy, case.announced))
    return hashlib.sha256(described.encode()).hexdigest()[:20]


class Store:
    """A folder of replications. A file that is damaged, or is not what its name says, counts as missing."""

    def __init__(self, folder: Path):
        self.folder = folder

    def load(self, key: str, seed: int) -> Measures | None:
        try:
            stored = json.loads(read_bytes(self._path(key, seed)))
            is_intact = (stored["format"], stored["checksum"]) == (
                FORMAT,
                _checksum(key, seed, stored["measures"]),
            )
        except (ValueError, TypeError, KeyError, RecursionError):
            return None
        return stored["measures"] if is_intact else None

    def save(self, key: str, seed: int, case: Case, measures: Measures) -> None:
        stored = {
            "format": FORMAT,
            "scenario": case.scenario,
            "quay_factor": case.quay_factor,
            "policy": case.policy,
            "seed": seed,
            "measures": measures,
            "checksum": _checksum(key, seed, measures),
        }
        write_text(self._path(key, seed), json.dumps(stored) + "\n")

    def _path(self, key: str, seed: int) -> Path:
        return self.folder / f"{key}-seed{seed}.json"


def _checksum(key: str, seed: int, measures: Any) -> str:
    return hashlib.sha256(json.dumps([key, seed, measures]).encode()).hexdigest()[:16]
