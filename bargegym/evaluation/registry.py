"""From a policy's written name to the policy."""

import functools
import importlib
import importlib.metadata
import inspect
import os
import re
from typing import Any

from bargegym.errors import InputError, located, unknown
from bargegym.evaluation.model_policy import ModelPolicy
from bargegym.evaluation.policy import FunctionPolicy, Policy
from bargegym.specs import keywords_of, parse_options, refuse_unknown_options

_IMPORT_PATH = re.compile(r"[A-Za-z_][\w.]*:[A-Za-z_][\w.]*")
_MODEL_SUFFIXES = (".zip", ".json")


def make_policy(policy: Any, env: Any = None) -> Policy:
    """A policy from `name`, `name:key=value,...`, `package.module:object` or a saved model's path.

    A `Policy`, a function from a request to a plan, and a model with `predict` are taken as they are.
    Give `env` to use the result's `predict` in that environment.
    """
    if isinstance(policy, str | os.PathLike):
        spec = os.fspath(policy)
        with located(f"policy {spec!r}"):
            made = _adapt(_resolve(spec))
    else:
        made = _adapt(policy)
    return made if env is None else made.bind(env)


@functools.cache
def plugins(group: str) -> dict[str, importlib.metadata.EntryPoint]:
    """What installed packages offer under `bargegym.<group>`; the baselines and agents come this way too."""
    return {point.name: point for point in importlib.metadata.entry_points(group=f"bargegym.{group}")}


def _resolve(spec: str) -> Any:
    name, _, listed = spec.partition(":")
    named = plugins("policies")
    if name in named:
        return _call_with_options(named[name].load(), listed)
    path, _, listed = spec.rpartition(":") if "=" in spec and not os.path.exists(spec) else (spec, "", "")
    if os.path.exists(path):
        return _call_with_options(functools.partial(plugins("loaders")["saved-model"].load(), path), listed)
    if _IMPORT_PATH.fullmatch(spec):
        return _import_object(spec)
    if path.lower().endswith(_MODEL_SUFFIXES) or os.sep in path:
        raise InputError("there is no such file or folder")
    raise unknown("policy", name, named)


def _call_with_options(factory: Any, listed: str) -> Any:
    options = parse_options(listed)
    refuse_unknown_options(options, keywords_of(factory))
    return factory(**options)


def _import_object(spec: str) -> Any:
    module, _, attribute = spec.partition(":")
    try:
        found: Any = importlib.import_module(module)
    except ModuleNotFoundError as error:
        hint = "" if "." in module else f"; as a name: {unknown('policy', module, plugins('policies'))}"
        raise InputError(f"there is no module {error.name!r}{hint}") from None
    for part in attribute.split("."):
        if not hasattr(found, part):
            raise unknown(f"object in {module}", part, [name for name in dir(found) if name[0] != "_"])
        found = getattr(found, part)
    return found


def _adapt(policy: Any) -> Policy:
    if inspect.isclass(policy):
        try:
            inspect.signature(policy).bind()
        except TypeError:
            raise InputError(f"class {policy.__name__} needs arguments; give an instance of it") from None
        policy = policy()
    if isinstance(policy, Policy):
        return policy
    if hasattr(policy, "predict"):
        return ModelPolicy(policy)
    if callable(policy):
        return FunctionPolicy(policy)
    raise InputError(
        f"{policy!r:.80} is not a Policy, a function from request to plan, or a model with predict"
    )
