"""Evaluations that are kept on disk, so that a long benchmark can be stopped and resumed."""

import argparse
import re
from pathlib import Path
from typing import Any

import numpy as np

import bargegym
from bargegym.evaluation.statistics import Estimate, relative_difference
from bargegym.files.atomic import write_text

IMAGES = Path(__file__).parents[1] / "docs" / "images"
TEST_SEEDS, VALIDATION_SEEDS = "0-29", "1000-1029"


class Kept:
    """Reads `--folder` and `--jobs`, and the names of the parts to run, from the command line."""

    def __init__(self, description: str | None, parts: list[str]):
        parser = argparse.ArgumentParser(description=description)
        parser.add_argument("parts", nargs="*", metavar="PART", help=f"of {', '.join(parts)}; default all")
        parser.add_argument(
            "--folder", type=Path, default=Path("runs/benchmarks"), help="empty it to start anew"
        )
        parser.add_argument("--jobs", type=int, default=-1)
        arguments = parser.parse_args()
        if unknown := set(arguments.parts) - set(parts):
            parser.error(f"there is no part {min(unknown)}")
        self.parts, self._folder, self._jobs = arguments.parts or parts, arguments.folder, arguments.jobs
        self._folder.mkdir(parents=True, exist_ok=True)

    def result(self, label: str, policy: Any = None, seeds: str = TEST_SEEDS, **options: Any) -> "Result":
        """The policy defaults to the one that the label names."""
        path = self._folder / (
            re.sub(r"[^\w=,.-]+", "_", f"{label} {seeds} {sorted(options.items())}") + ".json"
        )
        if not path.exists():
            made = bargegym.evaluate({label: policy or label}, seeds=seeds, jobs=self._jobs, **options)
            write_text(path, made.to_json())
        return Result(bargegym.load_evaluation(path), label)


class Result:
    def __init__(self, evaluation: bargegym.Evaluation, label: str):
        self._evaluation, self._label = evaluation, label
        self.costs = np.array([run["cost"] for run in evaluation.runs[label]])

    def mean(self, kpi: str = "cost") -> float:
        return self._evaluation.mean(self._label, kpi).mean

    def share(self, other: "Result | None" = None) -> Estimate:
        """The paired difference in cost from `profiles`, or from another result, as a share of that."""
        reference = (
            [run["cost"] for run in self._evaluation.reference] if other is None else other.costs.tolist()
        )
        return relative_difference(self.costs.tolist(), reference)


def percent(share: Estimate) -> str:
    return f"{share.mean:+.1%} ± {100 * share.half_width:.1f}".replace("-", "−")


def print_row(*cells: Any) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)
