"""Where instances come from: a scenario with a seed, or one fixed instance."""

import os
from typing import Any

from bargegym.errors import InputError, located
from bargegym.files.instance_json import load_instance
from bargegym.model.instance import Instance
from bargegym.scenarios.catalogue import DEFAULT_SCENARIO, RULE_OPTIONS, ScenarioLike, make_scenario
from bargegym.scenarios.scenario import Scenario
from bargegym.specs import refuse_unknown_options

InstanceLike = str | os.PathLike[str] | Instance
Source = Scenario | Instance


def make_source(scenario: ScenarioLike | None, instance: InstanceLike | None, **options: Any) -> Source:
    """What the `scenario` and `instance` arguments of a public function ask for. None is no option."""
    options = {key: value for key, value in options.items() if value is not None}
    if instance is None:
        return make_scenario(DEFAULT_SCENARIO if scenario is None else scenario, **options)
    if scenario is not None:
        raise InputError("give a scenario or an instance, not both")
    with located("a fixed instance takes only its rules as options"):
        refuse_unknown_options(options, RULE_OPTIONS)
    loaded = as_instance(instance)
    return loaded.with_rules(**options) if options else loaded


def as_instance(instance: InstanceLike) -> Instance:
    if isinstance(instance, Instance):
        return instance
    if not isinstance(instance, str | os.PathLike):
        raise InputError(f"instance must be a JSON file or an Instance, not {instance!r:.80}")
    return load_instance(instance)


def instance_from(source: Source, seed: int | None) -> Instance:
    return source if isinstance(source, Instance) else source.generate(0 if seed is None else seed)
