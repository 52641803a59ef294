"""The modules of `evaluation` import each other in one direction, for annotations too."""

import graphlib

from tests.support.ports import CHECKOUT
from tests.test_imports import imports


def test_no_import_runs_in_a_circle():
    needs = {
        f"bargegym.evaluation.{path.stem}": {name.rpartition(".")[0] for name in imports(path.read_bytes())}
        for path in (CHECKOUT / "bargegym/evaluation").glob("*.py")
    }
    order = list(graphlib.TopologicalSorter(needs).static_order())
    assert order.index("bargegym.evaluation.tables") < order.index("bargegym.evaluation.results")
