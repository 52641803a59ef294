"""`bargegym evaluate`."""

import re
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

import bargegym
from bargegym.cli.options import (
    DaysOption,
    GammaOption,
    InstanceOption,
    JobsOption,
    ScenarioOption,
    SchedulerOption,
)
from bargegym.errors import InputError

if TYPE_CHECKING:
    from bargegym.evaluation.results import Evaluation


def evaluate(
    scenario: ScenarioOption = None,
    instance: InstanceOption = None,
    policy: Annotated[
        list[str] | None,
        typer.Option(
            metavar="SPEC",
            help="name, name:key=value,..., module:object or a saved model. Repeat it to compare several.",
        ),
    ] = None,
    seeds: Annotated[str | None, typer.Option(metavar="0-9", help="Such as 3, 0-29 or 1,4,10-12.")] = None,
    days: DaysOption = None,
    gamma: GammaOption = None,
    json: Annotated[bool, typer.Option("--json", help="Print every run as JSON, not the tables.")] = False,
    schedule: Annotated[
        Path | None,
        typer.Option(
            metavar="OUT.csv", help="Write the schedule. Several runs add the policy and seed to the name."
        ),
    ] = None,
    jobs: JobsOption = 1,
    scheduler: SchedulerOption = None,
) -> None:
    """Compare policies on the same instances."""
    from rich.console import Console

    if schedule is not None and (schedule.is_dir() or not schedule.parent.is_dir()):
        raise InputError(f"--schedule {schedule}: name a file in a folder that exists")
    evaluation = bargegym.evaluate(
        policy or None,
        scenario=scenario,
        instance=instance,
        seeds=seeds,
        days=days,
        gamma=gamma,
        jobs=jobs,
        scheduler=scheduler,
        progress=True,
        keep_schedules=schedule is not None,
    )
    if json:
        print(evaluation.to_json())
    else:
        console = Console()
        console.print(evaluation) if console.is_terminal else print(evaluation)
    if schedule is not None:
        _save_schedules(evaluation, schedule)


def _save_schedules(evaluation: "Evaluation", path: Path) -> None:
    several_seeds = len(evaluation.reference) > 1
    names = {policy: re.sub(r"[^\w.=-]+", "_", policy).strip("_.") for policy in evaluation.runs}
    if len({name.casefold() for name in names.values()}) < len(names):
        names = {policy: f"{index + 1}-{name}" for index, (policy, name) in enumerate(names.items())}
    for (policy, seed), schedule in evaluation.schedules.items():
        parts = [path.stem, *[names[policy]] * (len(names) > 1), *[f"seed{seed}"] * several_seeds]
        target = path.with_name("-".join(parts) + path.suffix)
        bargegym.save_schedule(schedule, target)
        typer.echo(f"wrote {target}", err=True)


COMMANDS = {"evaluate": evaluate}
