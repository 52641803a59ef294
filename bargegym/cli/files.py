"""`bargegym generate`, `check` and `import`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

import bargegym
from bargegym.cli.options import (
    DaysOption,
    GammaOption,
    InstanceOption,
    ScenarioOption,
    SeedOption,
    load_one_instance,
)
from bargegym.errors import InputError

if TYPE_CHECKING:
    from bargegym.model.kpis import Kpis

OutputOption = Annotated[Path, typer.Option("--output", "-o", metavar="FILE.json", help="The file to write.")]
VIOLATIONS_SHOWN = 50


def generate(
    output: OutputOption, scenario: ScenarioOption = None, seed: SeedOption = None, days: DaysOption = None
) -> None:
    """Write one of a scenario's instances as JSON."""
    _save(load_one_instance(scenario, None, seed, days), output)


def check(
    file: Annotated[Path | None, typer.Argument(metavar="SCHEDULE.csv", show_default=False)] = None,
    schedule: Annotated[
        Path | None, typer.Option(metavar="SCHEDULE.csv", help="The same as the argument.")
    ] = None,
    instance: InstanceOption = None,
    scenario: ScenarioOption = None,
    seed: SeedOption = None,
    days: DaysOption = None,
    gamma: GammaOption = None,
    json: Annotated[bool, typer.Option("--json", help="Print the KPIs or every violation as JSON.")] = False,
) -> None:
    """Check a schedule against its instance: exit 0 if it is feasible, or 1 with the rules it breaks."""
    from dataclasses import asdict
    from json import dumps

    from bargegym.evaluation.checker import row_violations
    from bargegym.evaluation.checker.changes import count_appointments
    from bargegym.files.schedule_csv import read_rows, schedule_from_rows

    path = file or schedule
    if path is None or (file and schedule):
        raise InputError("name one schedule: bargegym check SCHEDULE.csv --instance FILE.json")
    if instance is None and scenario is None and seed is None and days is None:
        raise InputError("say what the schedule is for: --instance, or --scenario with --seed and --days")
    problem = load_one_instance(scenario, instance, seed, days)
    if gamma is not None:
        problem = problem.with_rules(gamma=gamma)
    rows = read_rows(path, problem)
    violations = row_violations(problem, rows)
    kpis = None if violations else schedule_from_rows(problem, rows).kpis()
    as_written = _kpis_as_written(problem, [visit for visit, _ in rows]) if violations else None
    counts = count_appointments(rows)
    if json:
        report = {"feasible": not violations, "violations": list(map(asdict, violations)), "kpis": kpis}
        report |= {"kpis_as_written": as_written} if as_written else {}
        print(dumps(report | ({"appointments": counts} if problem.delays else {}), indent=1))
    elif kpis is None:
        print(f"{path} is not feasible for {problem.name}: {len(violations):,} violation(s)")
        print(*violations[:VIOLATIONS_SHOWN], sep="\n")
        if len(violations) > VIOLATIONS_SHOWN:
            print(f"... and {len(violations) - VIOLATIONS_SHOWN:,} more; --json lists them all")
        if as_written:
            print("Its KPIs with the times as written, as for a record of what really happened:")
            _print_kpis(as_written)
    else:
        print(f"{path} is feasible for {problem.name}")
        _print_kpis(kpis)
        if problem.delays:
            print(
                f"in all {counts['calls']:,} booked calls: {counts['missed']:,} missed appointment(s), "
                f"{counts['broken']:,} broken guarantee(s)"
            )
    raise typer.Exit(1 if violations else 0)


def _kpis_as_written(instance: "bargegym.Instance", visits: list["bargegym.Visit"]) -> "Kpis | None":
    """None unless each call is there once, with its times in order."""
    from bargegym.model.limits import MAX_TIME

    if not all(0 <= visit.arrival <= visit.start <= visit.end <= MAX_TIME for visit in visits):
        return None
    try:
        return bargegym.Schedule.from_visits(instance, visits).kpis()
    except InputError:
        return None


def _print_kpis(kpis: "Kpis") -> None:
    figures = {name: value for name, value in kpis.items() if name != "waiting"}
    figures |= {f"waiting ({kind})": minutes for kind, minutes in kpis["waiting"].items()}
    for name, value in figures.items():
        print(f"{name:<24}{value:>12.2f}")


def import_(
    port: Annotated[
        Path, typer.Option(metavar="PORT.toml|xlsx|csv", help="The terminals and sailing times.")
    ],
    calls: Annotated[
        Path,
        typer.Option(
            metavar="CALLS.csv|xlsx",
            help="A row for each call: barge, arrival, due, terminal, moves or handling, and maybe closing.",
        ),
    ],
    output: OutputOption,
    sea_vessels: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE",
            help="A row for each: terminal, arrival, handling or departure, and maybe quays and name.",
        ),
    ] = None,
    sailing: Annotated[
        Path | None, typer.Option(metavar="FILE", help="A table of sailing times, in place of the port's.")
    ] = None,
    column: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME=HEADING",
            help="Which column of the calls is what, as in due=ETD, arrival=Day+Hour or moves=F. Repeatable.",
        ),
    ] = None,
    sea_column: Annotated[
        list[str] | None, typer.Option(metavar="NAME=HEADING", help="The same for the sea vessels.")
    ] = None,
    name: Annotated[str | None, typer.Option(help="The instance's name (default: the port's).")] = None,
    date_order: Annotated[
        str | None, typer.Option(metavar="day-first|month-first", help="How to read 03-04-2026.")
    ] = None,
    times: Annotated[
        str | None, typer.Option(metavar="minutes|dates", help="How to read a time such as 46083.")
    ] = None,
    decimal: Annotated[str | None, typer.Option(metavar=".|,", help="How to read 1.200.")] = None,
    encoding: Annotated[
        str | None, typer.Option(metavar="NAME", help="The code page of lists not in Unicode, like cp1250.")
    ] = None,
    sheet: Annotated[str | None, typer.Option(metavar="NAME", help="The sheet with the calls.")] = None,
    sea_sheet: Annotated[
        str | None, typer.Option(metavar="NAME", help="The sheet with the sea vessels.")
    ] = None,
    separate_visits: Annotated[
        bool,
        typer.Option("--separate-visits", help="A barge's other arrival time is always another visit."),
    ] = False,
    skip_hidden: Annotated[
        bool, typer.Option("--skip-hidden", help="Leave out a sheet's hidden rows.")
    ] = False,
    actual: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE",
            help="What really happened, if it is not among the calls: barge, terminal, start and end.",
        ),
    ] = None,
    actual_sheet: Annotated[
        str | None, typer.Option(metavar="NAME", help="The sheet with that list.")
    ] = None,
    actual_column: Annotated[
        list[str] | None, typer.Option(metavar="NAME=HEADING", help="As --column, for that list.")
    ] = None,
    planned_only: Annotated[
        bool, typer.Option("--planned-only", help="Ignore actual times, so that all goes to plan.")
    ] = False,
) -> None:
    """Make an instance from your own port, call list and sea vessels, and show how they were read."""
    for given in (port, calls, sea_vessels, sailing, actual):
        if given is not None and given.is_file() and output.is_file() and given.samefile(output):
            raise InputError(f"--output {output} is one of the files to import; name another")
    instance = bargegym.import_instance(
        port,
        calls,
        sea_vessels,
        name=name,
        date_order=date_order,
        times=times,
        decimal=decimal,
        encoding=encoding,
        sheet=sheet,
        sea_sheet=sea_sheet,
        separate_visits=separate_visits,
        sailing=sailing,
        columns=_choices("--column", column),
        sea_columns=_choices("--sea-column", sea_column),
        skip_hidden=skip_hidden,
        actual=actual,
        actual_sheet=actual_sheet,
        actual_columns=_choices("--actual-column", actual_column),
        planned_only=planned_only,
        report=lambda report: typer.echo(report, err=True),
    )
    _save(instance, output)


def _choices(option: str, pairs: list[str] | None) -> dict[str, str]:
    chosen: dict[str, str] = {}
    for name, equals, heading in (pair.partition("=") for pair in pairs or []):
        if not equals:
            raise InputError(f"{option} takes NAME=HEADING, as in arrival=ETA, not {name!r}")
        if chosen.setdefault(name, heading) != heading:
            raise InputError(f"{option} names {name!r} twice; join two columns as in {name}=One+Other")
    return chosen


def _save(instance: "bargegym.Instance", output: Path) -> None:
    bargegym.save_instance(instance, output)
    barges, calls, sea_vessels = map(len, instance.traffic)
    counts = f"{barges:,} barges, {calls:,} calls, {sea_vessels:,} sea vessels"
    dated = f"; minute 0 is Monday {instance.start_date}" if instance.start_date else ""
    typer.echo(f"wrote {output}: {counts}{dated}", err=True)
