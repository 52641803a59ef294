"""The tables of docs/results.md: the shipped policies against `profiles` on the test seeds."""

import argparse
from typing import Any

import bargegym

SHIPPED = ["learned", "learned-ppo", "learned-slack", "learned-rotation"]
CONSTANT_SLACK = "profiles:slack=delta:240/gamma:60"  # what constant_slack.py finds
TEST = {"seeds": "0-29", "days": 100}
TRANSFERS: dict[str, dict[str, Any]] = {
    "Triangle layout": {"layout": "triangle"},
    "Variable windows": {"window": "variable"},
    "γ = 10": {"gamma": 10},
    "Setting 2": {"scenario": "setting2"},
    "Setting 2, variable windows": {"scenario": "setting2", "window": "variable"},
}


def print_row(name: str, evaluation: bargegym.Evaluation) -> None:
    shares = [evaluation.relative_difference(policy) for policy in evaluation.runs]
    cells = [f"{share.mean:+.1%} ± {100 * share.half_width:.1f}" for share in shares]
    print(f"| {name} | {evaluation.mean('profiles').mean:.1f} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("more", nargs="*", help="other policies for Setting 3, such as runs with other seeds")
    parser.add_argument("--jobs", type=int, default=-1)
    arguments = parser.parse_args()

    policies = [*SHIPPED, CONSTANT_SLACK]
    print(bargegym.evaluate(["profiles", *policies, *arguments.more], **TEST, jobs=arguments.jobs))
    print(bargegym.evaluate(["profiles", *policies], seeds="0-29", jobs=arguments.jobs))
    print(bargegym.evaluate(policies, days=10, gap=True))
    print(f"| Port | Cost of profiles | {' | '.join(policies)} |")
    for name, options in TRANSFERS.items():
        print_row(name, bargegym.evaluate(policies, **TEST, **options, jobs=arguments.jobs))
