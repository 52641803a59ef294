"""Rows and columns that are left out, and the warnings about those that may matter."""

import re
from collections.abc import Iterable, Iterator

from bargegym.files.importing.arrangement import Source
from bargegym.files.importing.headings import ACTUAL_TIMES, NAME_COLUMNS
from bargegym.files.importing.notes import announce
from bargegym.files.importing.samples import Samples
from bargegym.files.tables.body import Body
from bargegym.files.tables.columns import key_of
from bargegym.files.tables.dates import looks_like_date
from bargegym.files.tables.header import Header
from bargegym.files.tables.marks import HIDDEN, PARTLY_STRUCK, STRUCK
from bargegym.files.tables.numbers import is_number
from bargegym.files.tables.shorthand import is_cancelled, is_yes
from bargegym.files.tables.table import Row

_LOADING = re.compile("load|disch|laden|lossen|loschen")


def meant_rows(rows: Iterable[Row], body: Body, remarks: dict[int, str], skip_hidden: bool) -> list[Row]:
    """Without cancelled rows. `remarks` describes, by row, a cell that speaks of cancelling."""
    marks, source = body.header.grid.marks, body.header.grid.source
    kept, withdrawn = [], []
    for row in rows:
        mark = marks.get(row.number)
        if mark == HIDDEN and skip_hidden:
            body.skipped[row.number] = HIDDEN
        elif mark == STRUCK or (row.number in remarks and _is_off(row)) or is_yes(row.cells.get("cancelled")):
            body.skipped[row.number] = reason = STRUCK if mark == STRUCK else "cancelled"
            withdrawn.append(f"{source}: row {row.number} is {reason}, and skipped")
        else:
            kept.append(row)
    announce(withdrawn)
    for mark, advice in ((HIDDEN, "; give --skip-hidden to leave such rows out"), (PARTLY_STRUCK, "")):
        marked = (row for row in kept if marks.get(row.number) == mark)
        announce(f"{source}: row {row.number} is {mark}, but is read{advice}" for row in marked)
    advice = f"if that column says which rows are off, give {body.header.columns.option} status=HEADING"
    announce(
        f"{source}: row {row.number}, {remarks[row.number]}, but the row is read; {advice}"
        for row in kept
        if row.number in remarks
    )
    return kept


def _is_off(row: Row) -> bool:
    return any(is_cancelled(cell) for name, cell in row.cells.items() if name not in NAME_COLUMNS)


def ignored_positions(samples: Samples, sources: dict[str, Source]) -> list[int]:
    used = {at for source in sources.values() for at in source.used}
    return sorted(at for at, values in samples.values.items() if values and at not in used)


def doubts_about_ignored(header: Header, samples: Samples, sources: dict[str, Source]) -> Iterator[str]:
    """Python shows no report unless it is asked to, so an ignored column that looks useful gets a warning."""
    columns, option = header.columns, header.columns.option
    settled = {claim.name for name in columns.chosen if (claim := columns.claim(name))}
    lacking = [name for name in columns.optional if name not in {*sources, *settled, "name"}]
    dates_alone = [
        name
        for name in columns.times
        if name in sources and not sources[name].is_clock and samples.has_dates_alone(sources[name].used[0])
    ]
    counts = [at for name in ("moves", "load", "discharge") if name in sources for at in sources[name].used]
    claims = {claim.position: claim.name for claim in header.claims}
    for at in ignored_positions(samples, sources):
        title, key = header.title(at), key_of(header.headings[at])
        if (claim := columns.claim(title)) and claim.name in settled and at not in claims:
            continue  # the user left it out, or chose another
        ignored = f"{header.grid.source}: column {title!r} is ignored"
        has_times = samples.mostly(at, looks_like_date) or samples.has_clocks(at)
        may_be = [name for name in lacking if name in key or claims.get(at) == name]
        if "closing" in lacking and has_times and (at not in claims or "deadline" in key):
            may_be.append("closing")
        is_part = bool(_LOADING.search(key)) and "moves" not in sources if key else at - 1 in counts
        if claims.get(at) in ACTUAL_TIMES and claims[at] not in sources:
            yield f"{ignored}, because it has no times of day"
        elif dates_alone and samples.has_clocks(at):
            name, date = dates_alone[0], header.title(sources[dates_alone[0]].used[0])
            joined = f"{option} '{name}={date}+{title}'"
            yield f"{ignored}, and {name} has no time of day; to join them, give {joined}"
        elif may_be:
            yield f"{ignored}; if it is {may_be[0]!r}, give {option} '{may_be[0]}={title}'"
        elif counts and is_part and samples.mostly(at, is_number):
            parts = "+".join(map(header.title, [*counts, at]))
            yield f"{ignored}; if it holds moves too, give {option} 'moves={parts}'"
