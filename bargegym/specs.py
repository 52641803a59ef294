"""The `name:key=value,key=value` notation that names scenarios and policies."""

import inspect
from collections.abc import Callable, Iterable, Mapping
from typing import Any

from bargegym.errors import InputError, UnknownKeywordError, suggestion, unknown


def parse_options(listed: str) -> dict[str, Any]:
    """`key=value,key=value` as a dictionary of numbers, booleans and text."""
    options: dict[str, Any] = {}
    for item in listed.split(",") if listed.strip() else ():
        key, equals, value = (part.strip() for part in item.partition("="))
        key = key.replace("-", "_")
        if not (key and equals and value):
            raise InputError(f"option {item!r} must be written key=value")
        if key in options:
            raise InputError(f"option {key!r} is given twice")
        options[key] = _typed(value)
    return options


def keywords_of(function: Callable[..., Any]) -> list[str]:
    named = (inspect.Parameter.KEYWORD_ONLY, inspect.Parameter.POSITIONAL_OR_KEYWORD)
    return [name for name, entry in inspect.signature(function).parameters.items() if entry.kind in named]


def refuse_unknown_options(options: Mapping[str, Any], valid: Iterable[str]) -> None:
    names = list(valid)
    for key in options:
        if key not in names:
            raise unknown("option", key, names)


def refuse_unknown_keywords(callee: str, keywords: Mapping[str, Any], valid: list[str]) -> None:
    for key in keywords:
        if key not in valid:
            raise UnknownKeywordError(
                f"{callee} got an unexpected keyword argument {key!r}; {suggestion(key, valid)}"
            )


def _typed(value: str) -> int | float | bool | str:
    for kind in (int, float):
        try:
            return kind(value)
        except ValueError:
            continue
    return {"true": True, "false": False}.get(value.lower(), value)
