"""`bargegym benchmark`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

import bargegym
from bargegym.cli.options import JobsOption, SchedulerOption, refuse_unwritable
from bargegym.errors import InputError, one_of

if TYPE_CHECKING:
    from bargegym.benchmarking.results import Benchmark

FORMATS = {".txt": "table", ".json": "json", ".md": "markdown", ".tex": "latex"}


def benchmark(
    policy: Annotated[
        list[str] | None,
        typer.Option(
            metavar="SPEC",
            help="Your policy, as for evaluate. Repeat it for several. Without it, nothing is run.",
        ),
    ] = None,
    task: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME",
            help="small, setting3, delays, rotterdam or shift. Repeat it for several; the default is all.",
        ),
    ] = None,
    ladder: Annotated[
        str | None, typer.Option(metavar="VERSION", help="The benchmark's version (default the latest, v1).")
    ] = None,
    format_: Annotated[
        str, typer.Option("--format", metavar="|".join(FORMATS.values()), help="How to print the result.")
    ] = "table",
    output: Annotated[
        list[Path] | None,
        typer.Option(
            "--output",
            "-o",
            metavar="FILE",
            help="Also write it to a .txt, .json, .md or .tex file. Repeat it for several.",
        ),
    ] = None,
    jobs: JobsOption = 1,
    scheduler: SchedulerOption = None,
) -> None:
    """Score a policy on the fixed tasks, beside all baselines."""
    from rich.console import Console

    from bargegym.benchmarking.ladder import LATEST
    from bargegym.files.atomic import write_text

    one_of("format", format_, FORMATS.values())
    for path in output or ():
        _refuse_bad_output(path, policy or [])
    result = bargegym.benchmark(
        policy or None,
        tasks=task or None,
        ladder=LATEST if ladder is None else ladder,
        jobs=jobs,
        scheduler=scheduler,
        progress=True,
    )
    try:
        for path in output or ():
            write_text(path, _written(result, FORMATS[path.suffix.lower()]))
            typer.echo(f"wrote {path}", err=True)
    finally:  # a full disk must not lose the run
        if format_ == "table" and (console := Console()).is_terminal:
            console.print(result)
        else:
            print(_written(result, format_), end="")


def _refuse_bad_output(path: Path, policies: list[str]) -> None:
    if path.suffix.lower() not in FORMATS:
        raise InputError(f"--output {path}: the name must end in one of {', '.join(FORMATS)}")
    refuse_unwritable("--output", path)
    if any(path.resolve() == Path(spec.partition(":")[0]).resolve() for spec in policies):
        raise InputError(f"--output {path} would replace the policy's own file")


def _written(result: "Benchmark", format_: str) -> str:
    writers = {"json": result.to_json, "markdown": result.to_markdown, "latex": result.to_latex}
    return writers.get(format_, result.__repr__)().rstrip("\n") + "\n"
