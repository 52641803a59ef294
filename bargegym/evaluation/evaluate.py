"""Runs every policy on the same instances."""

import os
from collections.abc import Iterable, Mapping
from typing import Any

from bargegym.errors import InputError, located
from bargegym.evaluation.checker import check
from bargegym.evaluation.parallel import run_tasks
from bargegym.evaluation.policy import Policy
from bargegym.evaluation.progress import progress_bar
from bargegym.evaluation.provenance import describe_source, versions
from bargegym.evaluation.registry import make_policy
from bargegym.evaluation.results import REFERENCE, Evaluation, Run
from bargegym.evaluation.seeds import checked_seeds
from bargegym.model.schedule import UNSET, Schedule
from bargegym.scenarios.catalogue import ScenarioLike
from bargegym.scenarios.source import InstanceLike, Source, instance_from, make_source

DEFAULT_POLICIES = ("random", "no-information", "yes-no", REFERENCE)
DEFAULT_SEEDS = range(10)


def evaluate(
    policies: Any = None,
    *,
    scenario: ScenarioLike | None = None,
    instance: InstanceLike | None = None,
    seeds: str | Iterable[int] | None = None,
    jobs: int = 1,
    scheduler: str | None = None,
    progress: bool = False,
    keep_schedules: bool = False,
    **options: Any,
) -> Evaluation:
    """Compare policies on a scenario's seeds (default 0-9), or on one instance.

    `policies` is one of what `make_policy` takes, a list of them, or a dictionary from labels to them.
    Other keywords, such as `days`, are the scenario's options. `profiles` is always run, as the reference
    for paired differences. Results do not depend on `jobs` or `scheduler`.
    """
    source = make_source(scenario, instance, **options)
    if instance is not None and seeds is not None:
        raise InputError("seeds choose among a scenario's instances; leave them out with a fixed instance")
    run_seeds: list[int | None] = (
        [None] if instance is not None else [*checked_seeds(DEFAULT_SEEDS if seeds is None else seeds)]
    )
    listed = _by_label(DEFAULT_POLICIES if policies is None else policies)
    made = {label: make_policy(policy) for label, policy in ({REFERENCE: REFERENCE} | listed).items()}

    tasks = [(label, made[label], source, seed, keep_schedules) for seed in run_seeds for label in made]
    results: dict[tuple[str, int | None], tuple[Run, Schedule | None]] = {}
    with progress_bar("Evaluating", len(tasks), progress) as advance:
        for index, result in run_tasks(_run_one, tasks, jobs, scheduler):
            results[tasks[index][0], tasks[index][3]] = result
            advance(1)

    return Evaluation(
        runs={label: [results[label, seed][0] for seed in run_seeds] for label in listed},
        reference=[results[REFERENCE, seed][0] for seed in run_seeds],
        clairvoyant=frozenset(label for label in listed if made[label].clairvoyant),
        settings=describe_source(source) | {"seeds": run_seeds},
        versions=versions(),
        schedules={
            key: kept for key, (_, kept) in sorted(results.items(), key=str) if kept and key[0] in listed
        },
    )


def _run_one(
    label: str, policy: Policy, source: Source, seed: int | None, keep_schedule: bool
) -> tuple[Run, Schedule | None]:
    instance = instance_from(source, seed)
    with located(f"policy {label!r} on {instance.name}"):
        schedule = policy.run(instance)
        if not isinstance(schedule, Schedule):
            raise InputError(f"run must return a bargegym.Schedule, not {schedule!r:.80}")
        from_simulator = not policy.clairvoyant and (schedule.timings["latest_departure"] != UNSET).all()
        if not from_simulator and (violations := check(schedule)):
            raise InputError(f"its schedule is not feasible: {violations[0].message}")
        run = {"seed": seed, **schedule.kpis(), **({"details": schedule.details} if schedule.details else {})}
    return run, schedule if keep_schedule else None


def _by_label(policies: Any) -> dict[str, Any]:
    if isinstance(policies, Mapping):
        pairs = [(str(label), policy) for label, policy in policies.items()]
    else:
        pairs = [(_label(p), p) for p in (policies if isinstance(policies, list | tuple) else [policies])]
    if not pairs:
        raise InputError("there are no policies to evaluate")
    labelled: dict[str, Any] = {}
    for label, policy in pairs:
        if label == REFERENCE and not (isinstance(policy, str) and policy == REFERENCE):
            raise InputError(f"the label {REFERENCE!r} is kept for the reference; give this policy another")
        if labelled.setdefault(label, policy) != policy:
            raise InputError(f"two policies are called {label!r}; pass a dictionary to label them")
    return labelled


def _label(policy: Any) -> str:
    if isinstance(policy, str | os.PathLike):
        return os.fspath(policy)
    return getattr(policy, "__name__", type(policy).__name__)
