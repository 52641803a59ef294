import pytest

from tests.support.ports import CHECKOUT
from tests.support.processes import run_python

EXAMPLES = sorted((CHECKOUT / "examples").glob("*.py"))


def test_there_are_examples_to_run():
    assert EXAMPLES


@pytest.mark.parametrize("example", EXAMPLES, ids=lambda path: path.name)
def test_an_example_runs_from_an_empty_folder_and_has_something_to_show(example, tmp_path):
    output, _ = run_python(example, "--quick", cwd=tmp_path, MPLBACKEND="Agg")
    assert output.strip() or any(tmp_path.iterdir())
