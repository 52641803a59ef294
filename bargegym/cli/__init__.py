"""The command line. Each command is a thin call of a public function, imported only when it runs."""

import importlib
import pkgutil
import sys
import warnings
from typing import Annotated

import typer

import bargegym
from bargegym.errors import InputError, MissingExtraError

app = typer.Typer(
    no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None
)
for _module in pkgutil.iter_modules(__path__):
    for _name, _command in getattr(
        importlib.import_module(f"{__name__}.{_module.name}"), "COMMANDS", {}
    ).items():
        app.add_typer(_command, name=_name) if isinstance(_command, typer.Typer) else app.command(_name)(
            _command
        )


def _print_version(asked: bool) -> None:
    if asked:
        print(f"bargegym {bargegym.__version__}")
        raise typer.Exit


@app.callback()
def _start(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Barge rotations and quay schedules in a container port."""
    sys.path.append("")  # so that --policy module:object finds a file in the working folder


def main() -> None:
    warnings.formatwarning = lambda message, *_, **__: f"note: {message}\n"
    try:
        app(prog_name="bargegym")
    except (InputError, MissingExtraError) as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(2)
