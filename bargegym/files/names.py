"""Names as people type them."""

import re
import unicodedata
from collections.abc import Iterable, Mapping
from pathlib import Path

from bargegym.errors import InputError, unknown

_INVISIBLE = dict.fromkeys(
    map(ord, "\N{ZERO WIDTH SPACE}\N{BYTE ORDER MARK}\N{SOFT HYPHEN}\u200e\u200f\u2060")
)
_FORMULA = re.compile(r"'*[ =+\-@]")


def tidy(name: str) -> str:
    """Without stray spaces or invisible characters, and with accents in one form."""
    if not name.isascii():
        name = unicodedata.normalize("NFC", name.translate(_INVISIBLE))
    return " ".join(name.split())


def folded(name: str) -> str:
    """What all spellings of a name have in common."""
    return unicodedata.normalize("NFKC", tidy(name)).casefold()


def as_text(name: str) -> str:
    """With an apostrophe in front, if a spreadsheet would take the name for a formula, or trim it."""
    return f"'{name}" if _FORMULA.match(name) else name


def from_text(cell: str) -> str:
    """Undoes `as_text`."""
    return cell[1:] if cell.startswith("'") and _FORMULA.match(cell) else cell


def name_from_path(path: Path) -> str:
    return tidy("".join(filter(str.isprintable, path.stem)))[:200] or "unnamed"


class Names:
    """Finds a known name whatever its letter case and spacing. `codes` maps other words to names."""

    def __init__(self, what: str, names: Iterable[str], codes: Mapping[str, str] | None = None):
        self._what = what
        self._exact = dict.fromkeys(names)
        self._folded: dict[str, list[str]] = {}
        for name in self._exact:
            self._folded.setdefault(folded(name), []).append(name)
        for code, name in (codes or {}).items():
            self._folded.setdefault(folded(code), [name])

    def find(self, typed: str) -> str | None:
        for spelling in (typed, tidy(typed)):
            if spelling in self._exact:
                return spelling
        matches = self._folded.get(folded(typed), [])
        if len(matches) > 1:
            raise InputError(f"{self._what} {typed!r} could be {matches[0]!r} or {matches[1]!r}")
        return matches[0] if matches else None

    def require(self, typed: str) -> str:
        if (name := self.find(typed)) is None:
            raise unknown(self._what, tidy(typed)[:200], self._exact)
        return name
