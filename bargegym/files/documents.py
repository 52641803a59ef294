"""What instance JSON and port TOML have in common. The model's constructors check the values."""

import dataclasses
from collections.abc import Callable, Iterable
from typing import Any, TypeVar

from bargegym.errors import InputError, located, unknown
from bargegym.model.rules import Rules
from bargegym.model.terminal import Terminal
from bargegym.specs import keywords_of

Item = TypeVar("Item")
TERMINAL_KEYS = [entry.name for entry in dataclasses.fields(Terminal) if entry.name != "name"]


def refuse_other_format(document: Any, newest: int) -> None:
    """Comes before all other checks, because a newer format has keys that are unknown here."""
    version = document.get("format", newest) if isinstance(document, dict) else newest
    if type(version) is not int or version < 1:
        raise InputError(f"format must be {newest}, not {version!r:.60}")
    if version > newest:
        raise InputError(f"format {version} is newer than this bargegym reads ({newest}); upgrade bargegym")


def keyed(value: Any, required: Iterable[str], optional: Iterable[str] = ()) -> dict[str, Any]:
    """An object with just these keys. A null counts as left out."""
    valid = [*required, *optional]
    if not isinstance(value, dict):
        raise InputError(f"expected keys such as {valid[0]!r} with their values, not {value!r:.60}")
    for key in value:
        if key not in valid:
            raise unknown("key", key[:200], valid)
    for key in required:
        if value.get(key) is None:
            raise InputError(f"the key {key!r} is missing")
    return {key: entry for key, entry in value.items() if entry is not None}


def listed(what: str, value: Any) -> list[Any]:
    if not isinstance(value, list):
        raise InputError(f"{what} must be a list, not {value!r:.60}")
    return value


def each(what: str, value: Any, build: Callable[[Any], Item]) -> list[Item]:
    """Build every entry of a list; an error says which one."""
    built = []
    for index, entry in enumerate(listed(what, value)):
        with located(f"{what}[{index}]"):
            built.append(build(entry))
    return built


def read_rules(value: Any) -> Rules:
    with located("rules"):
        return Rules(**keyed(value, [], keywords_of(Rules)))


def read_terminal(entry: Any) -> Terminal:
    keys = keyed(entry, ["name"], TERMINAL_KEYS)
    if not isinstance(keys.get("open", ""), str):
        listed("open", keys["open"])
    listed("closed", keys.get("closed", []))
    return Terminal(**keys)


def read_sailing(value: Any) -> list[list[int]]:
    for origin, row in enumerate(listed("sailing", value)):
        for destination, minutes in enumerate(listed(f"sailing[{origin}]", row)):
            if type(minutes) is not int:
                raise InputError(
                    f"sailing[{origin}][{destination}] must be whole minutes, not {minutes!r:.60}"
                )
    return value
