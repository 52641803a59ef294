"""How the files were read."""

import datetime
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from bargegym.files.importing.listing import Listing
from bargegym.files.importing.omissions import ignored_positions
from bargegym.files.importing.stays import Stay
from bargegym.files.tables.choices import letter_of
from bargegym.model.instance import Instance

_ROWS_SHOWN = 20


class ListReport(NamedTuple):
    """How one list was read. `ImportReport` describes the fields."""

    source: str
    header_row: int
    rows: int
    columns: dict[str, list[str]]
    units: dict[str, str]
    ignored: dict[str, str]
    skipped: dict[int, str]


@dataclass(frozen=True, repr=False)
class ImportReport:
    """How `import_instance` read its lists. Print it to see what `bargegym import` shows.

    Args:
        lists: One entry for each list, the calls first. It has the `source` (file and sheet), the
            `header_row`, the number of `rows` that were read, the headings that gave each of the `columns`,
            their `units`, the first value of each filled column that was `ignored`, and the reason for each
            row that was `skipped`, by its number.
        example: One barge as it was understood.
    """

    lists: tuple[ListReport, ...]
    example: str

    def __repr__(self) -> str:
        return "\n".join([*(line for listed in self.lists for line in _lines(listed)), self.example])


def make_report(lists: Sequence[Listing], stays: Sequence[Stay], instance: Instance) -> ImportReport:
    """The example is the first barge, or one with a closing time or several calls if there is any."""

    def interest(index: int) -> tuple[bool, bool]:
        work = stays[index].work.values()
        return any(each.closing is not None for each in work), len(work) > 1

    index = max(range(len(stays)), key=interest)
    return ImportReport(tuple(map(_list_report, lists)), "\n".join(_example(index, stays[index], instance)))


def _list_report(listing: Listing) -> ListReport:
    header = listing.header

    def title(at: int) -> str:
        heading = header.headings[at]
        if heading and header.headings.count(heading) == 1:
            return heading
        return f"{heading} (column {letter_of(at)})" if heading else f"column {letter_of(at)}"

    units = {name: source.unit for name, source in listing.sources.items() if source.unit} | listing.units
    return ListReport(
        listing.source,
        header.number,
        sum(row.number not in listing.skipped for row in listing.rows),
        {name: [*map(title, source.used)] for name, source in listing.sources.items()},
        units,
        {
            title(at): str(listing.samples.values[at][0])
            for at in ignored_positions(listing.samples, listing.sources)
        },
        dict(sorted(listing.skipped.items())),
    )


def _lines(listed: ListReport) -> Iterator[str]:
    yield f"{listed.source}: {listed.rows:,} row(s) read below the header in row {listed.header_row}"
    width = max(map(len, ["ignored", *listed.columns]))
    for name, headings in listed.columns.items():
        unit = f", in {listed.units[name]}" if name in listed.units else ""
        yield f"  {name:<{width}}  from {' + '.join(map(repr, headings))}{unit}"
    for heading, value in listed.ignored.items():
        yield f"  {'ignored':<{width}}  {heading[:60]!r}, with values such as {value[:40]!r}"
    by_reason = defaultdict(list)
    for number, reason in listed.skipped.items():
        by_reason[reason].append(str(number))
    for reason, numbers in by_reason.items():
        more = f" and {len(numbers) - _ROWS_SHOWN:,} more" if len(numbers) > _ROWS_SHOWN else ""
        rows = f"row{'s' * (len(numbers) > 1)} {', '.join(numbers[:_ROWS_SHOWN])}{more}"
        yield f"  {'skipped':<{width}}  {rows}: {reason}"


def _example(index: int, stay: Stay, instance: Instance) -> Iterator[str]:
    def time(minute: int) -> str:
        if instance.start_date is None:
            return f"minute {minute}"
        midnight = datetime.datetime.combine(instance.start_date, datetime.time())
        moment = midnight + datetime.timedelta(minutes=minute)
        return f"{moment:%a} {moment.day} {moment:%b %Y %H:%M}"

    barge = instance.barges[index]
    yield f"For example, {barge.name} (row {stay.row.number}):"
    yield f"  enters the port {time(barge.arrival)}, and should have left {time(barge.due)}"
    for call, work in zip(barge.calls, stay.work.values(), strict=True):
        facts = [f"{work.moves} moves"] if work.moves else []
        facts.append(f"{call.handling} min")
        facts += [] if call.closing is None else [f"closing {time(call.closing)}"]
        facts += [] if call.actual_handling is None else [f"really took {call.actual_handling} min"]
        yield f"  {call.terminal}: {', '.join(facts)}"
