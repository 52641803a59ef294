"""From text to plain values, with errors that say where the syntax is wrong."""

import json
import re
import tomllib
import unicodedata
from collections import Counter
from collections.abc import Callable
from typing import Any

from bargegym.errors import InputError
from bargegym.files.toml_limits import refuse_costly_toml

_UNREADABLE = "it is nested too deeply or has an endless number"


def whole_if_possible(written: str) -> int | float:
    """Programs write whole minutes as 60.0."""
    value = float(written)
    return int(value) if value.is_integer() and abs(value) < 2**53 else value


def parse_json(
    written: str, parse_float: Callable[[str], Any] = float, parse_int: Callable[[str], Any] = int
) -> Any:
    try:
        return json.loads(
            written, parse_float=parse_float, parse_int=parse_int, object_pairs_hook=_without_repeats
        )
    except json.JSONDecodeError as error:
        raise InputError(f"line {error.lineno}, column {error.colno}: not valid JSON: {error.msg}") from None
    except InputError:
        raise
    except (RecursionError, ValueError):
        raise InputError(_UNREADABLE) from None


def parse_toml(written: str) -> dict[str, Any]:
    refuse_costly_toml(written)
    try:
        return tomllib.loads(unicodedata.normalize("NFC", written), parse_float=whole_if_possible)
    except tomllib.TOMLDecodeError as error:
        line = re.search(r"at line (\d+)", str(error))
        shown = ": " + written.split("\n")[int(line[1]) - 1].strip()[:100] if line else ""
        raise InputError(f"not valid TOML: {error}{shown}") from None
    except (RecursionError, ValueError):
        raise InputError(_UNREADABLE) from None


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    keys = dict(pairs)
    if len(keys) < len(pairs):
        repeated = Counter(key for key, _ in pairs).most_common(1)[0][0]
        raise InputError(f"the key {repeated!r:.60} is given twice in {keys!r:.80}")
    return keys
