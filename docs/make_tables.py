"""Rewrites the tables of observation features in the docs from their definition."""

import re
from pathlib import Path

from bargegym.envs import features

_GENERATED = re.compile(r"(<!-- generated: (\w+) -->\n).*?(<!-- end -->)", re.DOTALL)


def with_tables(page: str) -> str:
    return _GENERATED.sub(lambda match: match[1] + _table(match[2]) + match[3], page)


def _table(name: str) -> str:
    heading = "Barge feature" if name == "BARGE_FEATURES" else "Call feature"
    rows = [f"| `{each.name}` | {each.meaning} | {_encoding(each)} |" for each in getattr(features, name)]
    return "\n".join(["", f"| {heading} | Raw value x | Observed as |", "|---|---|---|", *rows, "", ""])


def _encoding(feature: features.Feature) -> str:
    if feature.linear:
        return "x" if feature.scale == 1 else f"min(x / {feature.scale}, 1)"
    return f"x / ({'abs(x)' if feature.signed else 'x'} + {feature.scale})"


if __name__ == "__main__":
    for path in Path(__file__).parent.glob("*.md"):
        path.write_text(with_tables(path.read_text(encoding="utf-8")), encoding="utf-8")
