"""Reads the small JSON and TOML files of training."""

import json
import tomllib
from collections.abc import Callable, Iterable
from typing import Any

from bargegym.errors import InputError, located
from bargegym.files.atomic import PathLike
from bargegym.files.decoding import MEGABYTE, decode, read_bytes
from bargegym.files.documents import refuse_other_format

MAX_BYTES = 20 * MEGABYTE


def read_versioned(path: PathLike, what: str, newest: int, required: Iterable[str]) -> dict[str, Any]:
    content = _read(path, json.loads, "JSON")
    with located(str(path)):
        refuse_other_format(content, newest)
        for key in required:
            if not isinstance(content, dict) or key not in content:
                raise InputError(f"this is not {what}: the key {key!r} is missing")
    return dict(content)


def read_toml(path: PathLike) -> dict[str, Any]:
    return dict(_read(path, tomllib.loads, "TOML"))


def _read(path: PathLike, parse: Callable[[str], Any], language: str) -> Any:
    written = decode(read_bytes(path, MAX_BYTES), str(path))
    try:
        return parse(written)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path} is not valid {language}: {error}") from None
