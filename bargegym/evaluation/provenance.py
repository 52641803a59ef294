"""The versions and settings that made a result."""

import dataclasses
import importlib.metadata
import platform
from typing import Any

import bargegym
from bargegym.model.instance import Instance
from bargegym.scenarios.catalogue import SCENARIO_OPTIONS
from bargegym.scenarios.source import Source


def versions(*more_packages: str) -> dict[str, str]:
    packages = ("gymnasium", "numba", "numpy", *more_packages)
    found = {package: importlib.metadata.version(package) for package in packages}
    return {"bargegym": bargegym.__version__, "python": platform.python_version(), **found}


def describe_source(source: Source) -> dict[str, Any]:
    rules = dataclasses.asdict(source.rules)
    if isinstance(source, Instance):
        return {"instance": source.name, "fingerprint": source.fingerprint(), **rules}
    return {
        "scenario": source.name,
        **{option: getattr(source, option) for option in SCENARIO_OPTIONS},
        **rules,
    }
