"""How `learned` does on ports that it was not trained on: a table of docs/results.md."""

from typing import Any

from kept import CONSTANT_SLACK, Kept, percent, print_row

POLICIES = ("learned", "busy-first", CONSTANT_SLACK)
PORTS: dict[str, dict[str, Any]] = {
    "Triangle layout": {"layout": "triangle"},
    "Variable windows": {"window": "variable"},
    "γ = 10": {"gamma": 10},
    "Setting 2": {"scenario": "setting2"},
    "Setting 2, variable windows": {"scenario": "setting2", "window": "variable"},
}


def table(kept: Kept) -> None:
    print_row("Port", "Cost of `profiles`", *POLICIES)
    for name, options in PORTS.items():
        reference, *results = (kept.result(spec, days=100, **options) for spec in ("profiles", *POLICIES))
        print_row(name, f"{reference.mean():,.1f}", *(percent(result.share()) for result in results))


if __name__ == "__main__":
    Kept(__doc__, [table]).run()
