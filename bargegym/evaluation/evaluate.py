"""Runs every policy on the same instances."""

import enum
import functools
import os
import warnings
from collections.abc import Callable, Iterable, Mapping
from typing import Any, NamedTuple

from bargegym.errors import InputError, located
from bargegym.evaluation.actual import actual_beside
from bargegym.evaluation.checker import check
from bargegym.evaluation.parallel import run_tasks
from bargegym.evaluation.policy import Policy
from bargegym.evaluation.progress import progress_bar
from bargegym.evaluation.provenance import describe_source, versions
from bargegym.evaluation.registry import make_policy
from bargegym.evaluation.results import REFERENCE, Evaluation, Run
from bargegym.evaluation.seeds import checked_seeds
from bargegym.evaluation.trust import runs_only_the_simulator
from bargegym.evaluation.watching import watched
from bargegym.evaluation.yardstick import DEFAULT_SOLVER, Yardstick, offline_results
from bargegym.model.actual import actual_stays
from bargegym.model.instance import Instance
from bargegym.model.schedule import Schedule
from bargegym.scenarios.catalogue import ScenarioLike
from bargegym.scenarios.source import InstanceLike, Source, instance_from, make_source

DEFAULT_POLICIES = (
    "random",
    "no-information",
    "yes-no",
    REFERENCE,
    "busy-first",
    "learned",
    "swaps",
    "learned-swaps",
)
DEFAULT_SEEDS = range(10)


class _Extra(enum.Enum):
    BOUND = enum.auto()
    YARDSTICK = enum.auto()


class _Result(NamedTuple):
    run: Run
    schedule: Schedule | None


Key = str | _Extra  # a policy's label, or what else is worked out for each instance
Work = Callable[[Instance], Any]


def evaluate(
    policies: Any = None,
    *,
    scenario: ScenarioLike | None = None,
    instance: InstanceLike | None = None,
    seeds: str | Iterable[int] | None = None,
    bound: bool = False,
    gap: bool | str = False,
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

    `bound` adds a lower bound on the cost. `gap` adds that and each policy's share of the way from `profiles`
    to `offline-lns`, or to the clairvoyant policy that it names; shipped results spare the solve.
    Ctrl-C ends an off-line solve with its best so far, and the result then holds the seeds that are done.
    It warns of a policy that takes actions which the mask forbids.
    """
    source = make_source(scenario, instance, **options)
    if instance is not None and seeds is not None:
        raise InputError("seeds choose among a scenario's instances; leave them out with a fixed instance")
    run_seeds: list[int | None] = (
        [None] if instance is not None else [*checked_seeds(DEFAULT_SEEDS if seeds is None else seeds)]
    )
    listed = _by_label(DEFAULT_POLICIES if policies is None else policies)
    made = {label: make_policy(policy) for label, policy in ({REFERENCE: REFERENCE} | listed).items()}
    solver = _gap_solver(gap)
    if not isinstance(bound, bool):
        raise InputError(f"bound must be True or False, not {bound!r:.80}")

    shown = progress and jobs == 1 and scheduler is None  # the bars of several processes would collide
    has_actual = isinstance(source, Instance) and bool(actual_stays(source))
    work: dict[Key, Work] = {
        label: functools.partial(
            _run_one, label, policy, keep_schedules or (has_actual and label == REFERENCE), shown
        )
        for label, policy in made.items()
    }
    if bound or solver:
        work[_Extra.BOUND] = offline_results().lower_bound
    if solver and solver not in made:
        work[_Extra.YARDSTICK] = functools.partial(_stored_or_run, solver, shown)
    is_solving = bool(solver) or any(policy.clairvoyant for policy in made.values())
    results, is_interrupted = _run_all(work, source, run_seeds, is_solving, jobs, scheduler, progress)

    def runs_of(key: Key) -> list[Run]:
        return [{"seed": seed, **done[key].run} for seed, done in results.items()]

    schedules = {(label, seed): done[label].schedule for label in listed for seed, done in results.items()}
    evaluation = Evaluation(
        runs={label: runs_of(label) for label in listed},
        reference=runs_of(REFERENCE),
        clairvoyant=frozenset(label for label in listed if made[label].clairvoyant),
        settings=describe_source(source)
        | {"seeds": list(results)}
        | ({"interrupted": True} if is_interrupted else {}),
        versions=versions(),
        schedules=schedules if keep_schedules else {},
        bounds=[done[_Extra.BOUND] for done in results.values()] if _Extra.BOUND in work else None,
        yardstick=Yardstick(solver, runs_of(solver if solver in made else _Extra.YARDSTICK))
        if solver
        else None,
        actual=actual_beside(results[None][REFERENCE].schedule) if has_actual else None,
    )
    _warn_of_illegal_actions(evaluation)
    return evaluation


def _warn_of_illegal_actions(evaluation: Evaluation) -> None:
    for label in evaluation.runs:
        if share := evaluation.illegal_share(label):
            warnings.warn(
                f"{100 * share:.3g}% of the actions of policy {label!r} were illegal; the environment chose "
                "in their place, so the score is not the policy's own. Give it the action mask",
                stacklevel=3,
            )


def _run_all(
    work: dict[Key, Work],
    source: Source,
    seeds: list[int | None],
    is_solving: bool,
    jobs: int,
    scheduler: str | None,
    progress: bool,
) -> tuple[dict[int | None, dict[Key, Any]], bool]:
    """The results of the seeds for which all the work is done, and whether Ctrl-C cut a solve short."""
    keys = [(seed, key) for seed in seeds for key in work]
    tasks = [(work[key], source, seed) for seed, key in keys]
    results: dict[int | None, dict[Key, Any]] = {seed: {} for seed in seeds}
    is_interrupted = False
    try:
        with progress_bar("Evaluating", len(tasks), progress) as advance:
            for index, result in run_tasks(_on_instance, tasks, jobs, scheduler):
                seed, key = keys[index]
                results[seed][key] = result
                advance(1)
                if isinstance(result, _Result) and result.run.get("details", {}).get("interrupted"):
                    is_interrupted = True
                if is_interrupted and len(results[seed]) == len(work):
                    break
    except KeyboardInterrupt:
        if not (is_solving and any(len(done) == len(work) for done in results.values())):
            raise
        is_interrupted = True
    return {seed: done for seed, done in results.items() if len(done) == len(work)}, is_interrupted


def _on_instance(work: Work, source: Source, seed: int | None) -> Any:
    return work(instance_from(source, seed))


def _run_one(label: str, policy: Policy, keep_schedule: bool, shown: bool, instance: Instance) -> _Result:
    with located(f"policy {label!r} on {instance.name}"), watched(shown):
        schedule = policy.run(instance)
        if not isinstance(schedule, Schedule):
            raise InputError(f"run must return a bargegym.Schedule, not {schedule!r:.80}")
        if schedule.instance is not instance and schedule.instance != instance:
            raise InputError(f"its schedule is for another instance, {schedule.instance.name!r}")
        if not runs_only_the_simulator(policy) and (violations := check(schedule)):
            raise InputError(f"its schedule is not feasible: {violations[0].message}")
        run = {**schedule.kpis(), **({"details": schedule.details} if schedule.details else {})}
    return _Result(run, schedule if keep_schedule else None)


def _stored_or_run(solver: str, shown: bool, instance: Instance) -> _Result:
    stored = offline_results().stored_run(solver, instance)
    return _Result(stored, None) if stored else _run_one(solver, make_policy(solver), False, shown, instance)


def _gap_solver(gap: bool | str) -> str | None:
    if isinstance(gap, bool):
        return DEFAULT_SOLVER if gap else None
    if not isinstance(gap, str) or not make_policy(gap).clairvoyant:
        raise InputError(f"the gap needs a clairvoyant policy, such as {DEFAULT_SOLVER!r}, not {gap!r:.80}")
    return gap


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
