"""What the readers of stored results share. They pass over keys that they do not need."""

from typing import Any

from bargegym.errors import InputError
from bargegym.files.parsing import parse_json

LARGEST = 1e30


def parse_results(written: str) -> Any:
    return parse_json(written, parse_int=_parse_int)


def _parse_int(digits: str) -> int | float:
    """An endless whole number becomes infinity, which the checks refuse as out of range."""
    return int(digits) if len(digits) < 30 else float(digits)


def required(keys: Any, key: str) -> Any:
    if not isinstance(keys, dict):
        raise InputError(f"expected keys such as {key!r} with their values, not {keys!r:.60}")
    if key not in keys:
        raise InputError(f"the key {key!r} is missing")
    return keys[key]


def section(keys: Any, key: str) -> dict[str, Any]:
    found = required(keys, key)
    if not isinstance(found, dict):
        raise InputError(f"{key} must hold keys with their values, not {found!r:.60}")
    return found
