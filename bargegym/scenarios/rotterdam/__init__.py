"""Rotterdam: real distances with assumed demand. docs/rotterdam.md compares it with published figures."""

import csv
import dataclasses
import importlib.resources
from typing import Any

import numpy as np

from bargegym.errors import number
from bargegym.model.terminal import Terminal
from bargegym.scenarios.scenario import Demand

LABEL = "rotterdam (real distances, assumed demand)"
DEEP_SEA_COUNT = 6  # the last in the table
SHORT_SEA = ("Uniport", "RST South", "RCT Hartelhaven", "ECT Delta Barge Feeder")
# Quays, slack and demand. Only the deep-sea call sizes have a source: a mean of 41, and 15% under 10.
KINDS = {
    "local": (1, 0, Demand(0.5, 15, 10)),
    "shortsea": (2, 30, Demand(0.7, 25, 20, 0.4)),
    "deepsea": (6, 60, Demand(0.85, 41, 36, 0.4)),
}


def rotterdam(utilisation: float | None = None, km_per_hour: float = 10) -> dict[str, Any]:
    """18 terminals at their real distances. Quays, opening hours and demand are assumed."""
    table = importlib.resources.files(__name__).joinpath("fairway-km.csv").read_text(encoding="utf-8")
    header, *rows = csv.reader(table.splitlines())
    names, km = header[2:], np.array([row[1:] for row in rows], float)
    terminals, demands = [], {}
    for name in names:
        kind = "deepsea" if name in names[-DEEP_SEA_COUNT:] else "shortsea" if name in SHORT_SEA else "local"
        quays, slack, demand = KINDS[kind]
        hours = ("06:00-18:00",) if kind == "local" else None
        terminals.append(Terminal(name, quays, kind=kind, open=hours, slack=slack))
        demands[name] = (
            demand if utilisation is None else dataclasses.replace(demand, utilisation=utilisation)
        )
    sailing = np.ceil(np.round(60 * km / number("km_per_hour", km_per_hour, 1, 100), 6)).astype(np.int64)
    port = {"name": LABEL, "terminals": terminals, "sailing": sailing, "demand": demands}
    return port | {"longest_rotation": 10, "call_sizes": "gamma", "closing_share": 0.2}
