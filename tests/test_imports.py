"""Imports run one way: agents -> baselines -> bargegym, and envs -> simulation -> model."""

import ast
import graphlib

import pytest

import bargegym
import bargegym_agents
import bargegym_baselines
from tests.support.ports import CHECKOUT
from tests.support.processes import run_python

LEARNING = ("torch", "stable_baselines3", "sb3_contrib")
ABOVE_SIMULATION = ("bargegym.envs", "bargegym.evaluation", "bargegym.plots")
FORBIDDEN = {
    "bargegym": (*LEARNING, "bargegym_baselines", "bargegym_agents", "bargegym.cli"),
    "bargegym/model": (
        *ABOVE_SIMULATION,
        "bargegym.simulation",
        "bargegym.scenarios",
        "bargegym.files",
        "numba",
    ),
    "bargegym/compiling": (*ABOVE_SIMULATION, "bargegym.simulation", "bargegym.model"),
    "bargegym/simulation": ABOVE_SIMULATION,
    "bargegym/scenarios": (*ABOVE_SIMULATION, "bargegym.simulation"),
    "bargegym/evaluation/checker": ("bargegym.simulation", "bargegym.envs"),
    "baselines": (*LEARNING, "bargegym_agents", "bargegym.cli"),
    "agents": ("bargegym.cli",),
}


def imports(source):
    """Every imported name, inside functions too."""
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def forbidden_in(source, forbidden):
    return [
        name for name in imports(source) if f"{name}.".startswith(tuple(f"{each}." for each in forbidden))
    ]


@pytest.mark.parametrize("folder", FORBIDDEN)
def test_a_layer_imports_nothing_from_above_it(folder):
    command_line = {*(CHECKOUT / "bargegym" / "cli").rglob("*.py"), CHECKOUT / "bargegym" / "__main__.py"}
    paths = set((CHECKOUT / folder).rglob("*.py")) - command_line
    assert paths
    found = {path: forbidden_in(path.read_bytes(), FORBIDDEN[folder]) for path in paths}
    assert {path: names for path, names in found.items() if names} == {}


def test_the_scan_finds_imports_in_any_form():
    source = "import torchlike, torch.nn\ndef late():\n    from bargegym import cli, check"
    assert forbidden_in(source, FORBIDDEN["bargegym"]) == ["torch.nn", "bargegym.cli"]


def our_modules():
    """The source of each module, by its name."""
    sources = {}
    for package in ("bargegym", "baselines/bargegym_baselines", "agents/bargegym_agents"):
        for path in (CHECKOUT / package).rglob("*.py"):
            name = ".".join(path.relative_to((CHECKOUT / package).parent).with_suffix("").parts)
            sources[name.removesuffix(".__init__")] = path.read_bytes()
    return sources


def circle_among(sources):
    """Some modules that import each other in a circle, if there are any."""
    graph = {
        module: {name if name in sources else name.rpartition(".")[0] for name in imports(source)}
        for module, source in sources.items()
    }
    try:
        graphlib.TopologicalSorter(graph).prepare()
    except graphlib.CycleError as error:
        return set(error.args[1])
    return set()


def test_no_modules_import_each_other_in_a_circle():
    sources = our_modules()
    assert {"bargegym", "bargegym.errors", "bargegym_baselines", "bargegym_agents"} <= set(sources)
    assert circle_among(sources) == set()


def test_a_circle_is_found_through_functions_and_type_checking_blocks():
    sources = {
        "port.a": "def late():\n    from port import b",
        "port.b": "if TYPE_CHECKING:\n    from port.c import Name",
        "port.c": "import numpy, port.a",
        "port.d": "import port.a",
    }
    assert circle_among(sources) == {"port.a", "port.b", "port.c"}
    assert circle_among(sources | {"port.c": "import numpy"}) == set()


def loaded_after(script):
    output, _ = run_python("-c", f"{script}\nimport sys\nprint(*sys.modules)")
    return set(output.split())


def test_playing_an_environment_loads_neither_a_learner_nor_the_other_packages():
    loaded = loaded_after("import gymnasium\ngymnasium.make('bargegym:BargePort-v0', days=1).reset()")
    assert "numba" in loaded
    assert loaded & {*FORBIDDEN["bargegym"], "matplotlib", "ortools", "pettingzoo"} == set()


def test_the_command_line_loads_nothing_heavy_until_a_command_runs():
    assert (
        loaded_after("import bargegym.cli") & {*LEARNING, "numba", "scipy", "matplotlib", "ortools"} == set()
    )


@pytest.mark.parametrize("package", [bargegym, bargegym_baselines, bargegym_agents], ids=lambda p: p.__name__)
def test_every_public_name_exists_and_is_in_the_docs(package):
    page = (CHECKOUT / "docs/api.md").read_text(encoding="utf-8")
    assert [name for name in package.__all__ if not hasattr(package, name) or f"`{name}`" not in page] == []
