"""Reads the small JSON and TOML files of training."""

from collections.abc import Iterable
from typing import Any

from bargegym.errors import InputError, located
from bargegym.files.atomic import PathLike
from bargegym.files.decoding import MEGABYTE, read_text
from bargegym.files.documents import refuse_other_format
from bargegym.files.parsing import parse_json, parse_toml

MAX_BYTES = 20 * MEGABYTE


def read_versioned(path: PathLike, what: str, newest: int, required: Iterable[str]) -> dict[str, Any]:
    written = read_text(path, MAX_BYTES)
    with located(str(path)):
        content = parse_json(written)
        refuse_other_format(content, newest)
        for key in required:
            if not isinstance(content, dict) or key not in content:
                raise InputError(f"this is not {what}: the key {key!r} is missing")
    return dict(content)


def read_toml(path: PathLike) -> dict[str, Any]:
    written = read_text(path, MAX_BYTES)
    with located(str(path)):
        return parse_toml(written)
