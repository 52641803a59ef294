"""`bargegym fit`."""

import shlex
from pathlib import Path
from typing import Annotated

import typer

import bargegym
from bargegym.cli.options import refuse_unwritable


def fit(
    instance: Annotated[
        Path, typer.Option(metavar="FILE.json", help="A list that `bargegym import` has read.")
    ],
    output: Annotated[
        Path | None,
        typer.Option(
            "--output", "-o", metavar="PORT.toml", help="The port to write. Without it, only print."
        ),
    ] = None,
    minutes_per_move: Annotated[
        float, typer.Option(metavar="X", help="The handling rate by which call sizes are stated.")
    ] = 3,
    mooring: Annotated[int, typer.Option(metavar="N", help="The minutes of a call besides its moves.")] = 20,
    simulate: Annotated[
        bool, typer.Option(help="Check the fit by playing profiles on the list and on it.")
    ] = True,
) -> None:
    """Estimate a scenario from your own list, and print it beside the data."""
    from bargegym.fitting import refuse_to_replace

    if output is not None:
        refuse_unwritable("--output", output)
        refuse_to_replace(output)
    fitted = bargegym.fit_scenario(
        instance, minutes_per_move=minutes_per_move, mooring=mooring, simulate=simulate
    )
    if output is not None:
        fitted.save(output)
    print(fitted)
    if output is not None:
        train = shlex.join(["bargegym", "train", "--scenario", str(output)])
        typer.echo(f"wrote {output}. Train a policy for it with: {train}", err=True)
