"""Refuses TOML on which Python's parser would spend gigabytes: its cost is in the keys, not in the length."""

import re

from bargegym.errors import InputError

MAX_KEY_PARTS = 10  # the cost of a dotted key grows with the square of its parts
MAX_KEYS = 100_000  # each part counts, and takes up to a kilobyte
MAX_WORD = 1_000  # characters of a number or a bare key

# Text that is left open runs to where the parser would give up, so that nothing is scanned twice.
_TEXT_OR_COMMENT = re.compile(
    r'"""(?:[^"\\]++|\\[\s\S]|"(?!""))*+"{0,5}'
    r"|'''(?:[^']++|'(?!''))*+'{0,5}"
    r'|"(?:[^"\\\n]++|\\.)*+"?'
    r"|'[^'\n]*+'?"
    r"|#.*"
)
_NAME = r"[^\n=,\[\]{}]*+"
_KEY = re.compile(rf"(?:^|[{{,]){_NAME}=|^[ \t]*+\[++{_NAME}\]", re.MULTILINE)
_LONG_KEY = re.compile(rf"\.(?:[^\n=,\[\]{{}}.]*+\.){{{MAX_KEY_PARTS - 1}}}")
_LONG_WORD = re.compile(rf"\b\w{{{MAX_WORD + 1}}}")


def refuse_costly_toml(written: str) -> None:
    bare = _TEXT_OR_COMMENT.sub(lambda text: " " + "\n" * text[0].count("\n"), written)
    for pattern, problem in (
        (_LONG_KEY, f"a dotted key has more than the limit of {MAX_KEY_PARTS} parts"),
        (_LONG_WORD, f"a number or key has more than the limit of {MAX_WORD:,} characters"),
    ):
        if found := pattern.search(bare):
            line = bare.count("\n", 0, found.start()) + 1
            raise InputError(f"line {line}: {problem}")
    if sum(key[0].count(".") + 1 for key in _KEY.finditer(bare)) > MAX_KEYS:
        raise InputError(f"it has more than the limit of {MAX_KEYS:,} keys")
