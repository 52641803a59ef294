"""The replications of a part's cases, and ways to slice them."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bargegym.evaluation.statistics import estimate
from bargegym_baselines.study.case import Case
from bargegym_baselines.study.measures import Measures

Sample = NDArray[np.float64]  # a value for each seed, so that differences between samples are paired
Row = dict[str, Any]


class Runs:
    """Each case with its measures, seed by seed."""

    def __init__(self, results: Sequence[tuple[Case, Sequence[Measures]]]):
        self.results = results

    def __bool__(self) -> bool:
        return bool(self.results)

    def where(self, **labels: Any) -> "Runs":
        """The cases that have these labels."""
        return Runs([result for result in self.results if labels.items() <= result[0].labels.items()])

    def values(self, label: str) -> list[Any]:
        """The values that a label takes, in the order of the cases."""
        return list(dict.fromkeys(case.labels[label] for case, _ in self.results))

    def sample(self, measure: str, **labels: Any) -> Sample:
        """For each seed, a measure's mean over the cases with these labels."""
        return self.where(**labels)._stacked(measure).mean(axis=0)

    def per_barge(self, measure: str) -> NDArray[np.float64]:
        """A measure that is summed by rotation length, pooled over cases and seeds; NaN without a barge."""
        sums, barges = (self._stacked(name).sum(axis=(0, 1)) for name in (measure, "by_length.barges"))
        return (sums.T / np.where(barges > 0, barges, np.nan)).T

    def table(self) -> list[Row]:
        """A row for each case: its labels, each measure with its 95% half-width, and how to run it."""
        rows = []
        for case, replications in self.results:
            row = dict(case.labels)
            for name, value in replications[0].items():
                if not isinstance(value, list):
                    row |= with_interval(name, np.array([each[name] for each in replications]))
            rows.append(
                row | {"replications": case.replications, "scenario": case.scenario, "policy": case.policy}
            )
        return rows

    def _stacked(self, measure: str) -> NDArray[np.float64]:
        if not self.results:
            raise LookupError(f"no case to take {measure} from")
        return np.array([[each[measure] for each in replications] for _, replications in self.results], float)


def with_interval(name: str, sample: Sample) -> Row:
    """Two columns of a table: the mean, and the half-width of its 95% interval."""
    mean, half_width = estimate(sample.tolist())
    return {name: mean, f"{name}_ci": half_width}
