"""From a scenario's name or file, with options, to the scenario."""

import dataclasses
import os
from typing import Any

from bargegym.errors import InputError, located, one_of
from bargegym.files.port_toml import load_scenario
from bargegym.model.rules import Rules
from bargegym.scenarios.recipe import SCENARIO_OPTIONS
from bargegym.scenarios.rotterdam import LABEL
from bargegym.scenarios.scenario import Scenario
from bargegym.scenarios.settings import SETTINGS
from bargegym.specs import keywords_of, parse_options, refuse_unknown_options

DEFAULT_SCENARIO = "setting3"
RULE_OPTIONS = keywords_of(Rules)

ScenarioLike = str | os.PathLike[str] | Scenario


def make_scenario(scenario: ScenarioLike = DEFAULT_SCENARIO, **options: Any) -> Scenario:
    """A scenario by name, from a port's TOML file, or changed from another.

    Options come as keywords or in the name: `make_scenario("setting3:layout=triangle", gamma=10)`.
    """
    if isinstance(scenario, Scenario):
        return _changed(scenario, options)
    if not isinstance(scenario, str | os.PathLike):
        raise InputError(f"scenario must be a name, a TOML file or a Scenario, not {scenario!r}")
    name, listed = _split(os.fspath(scenario))
    if name.lower().endswith(".toml"):
        return _changed(load_scenario(name), parse_options(listed) | options)
    name = "rotterdam" if name == LABEL else name
    setting = SETTINGS[one_of("scenario", name, SETTINGS)]
    with located(f"scenario {name!r}"):
        options = parse_options(listed) | options
        refuse_unknown_options(options, keywords_of(setting) + SCENARIO_OPTIONS + RULE_OPTIONS)
        shape = _take(options, keywords_of(setting))
        recipe = setting(**shape)
        name = recipe.pop("name", name)
        if shape:  # a scenario does not keep these options, so its name does
            name += ":" + ",".join(f"{key}={value}" for key, value in sorted(shape.items()))
        rules = Rules(**_take(options, RULE_OPTIONS))
        return Scenario(name, **(recipe | options), rules=rules)


def scenario_options() -> list[str]:
    """Every option that some scenario takes."""
    of_settings = [keyword for setting in SETTINGS.values() for keyword in keywords_of(setting)]
    return list(dict.fromkeys(of_settings + SCENARIO_OPTIONS + RULE_OPTIONS))


def _changed(scenario: Scenario, options: dict[str, Any]) -> Scenario:
    if not options:
        return scenario
    with located(f"scenario {scenario.name!r}"):
        refuse_unknown_options(options, SCENARIO_OPTIONS + RULE_OPTIONS)
        rules = dataclasses.replace(scenario.rules, **_take(options, RULE_OPTIONS))
        return dataclasses.replace(scenario, **options, rules=rules)


def _split(spec: str) -> tuple[str, str]:
    """A path may hold colons of its own, so a file's options follow its suffix."""
    suffix = spec.lower().rfind(".toml")
    if suffix >= 0 and spec[suffix + 5 : suffix + 6] in ("", ":"):
        return spec[: suffix + 5], spec[suffix + 6 :]
    name, _, listed = spec.partition(":")
    return name, listed


def _take(options: dict[str, Any], keys: list[str]) -> dict[str, Any]:
    return {key: options.pop(key) for key in keys if key in options}
