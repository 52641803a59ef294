"""The shipped results are what the code gives today. If not, run `python benchmarks/ladder.py`."""

import hashlib
import json

import pytest

from bargegym.benchmarking.ladder import LADDERS
from bargegym.benchmarking.shipped import BOUND, figures, instance_of, load_shipped, path_of, probe
from bargegym.evaluation.plugins import plugins
from docs.make_tables import with_tables
from tests.support.ports import CHECKOUT

each_task = pytest.mark.parametrize(
    ("ladder", "task"),
    [
        pytest.param(ladder, task, id=f"{ladder}-{task.name}")
        for ladder in LADDERS
        for task in LADDERS[ladder]
    ],
)


@each_task
def test_the_seeds_give_the_fingerprinted_instances(ladder, task):
    assert [instance_of(task, seed).fingerprint() for seed in task.seeds] == load_shipped(
        ladder, task
    ).fingerprints


def test_the_instances_of_v1_never_change():
    fingerprints = [load_shipped("v1", task).fingerprints for task in LADDERS["v1"]]
    assert hashlib.sha256(json.dumps(fingerprints).encode()).hexdigest()[:16] == "a62ab70515963bb0"


@each_task
def test_a_short_run_of_every_row_gives_what_it_gave(ladder, task):
    rows = json.loads(path_of(ladder, task).read_text())["rows"]
    assert {label: probe(task, label) for label in (BOUND, *task.baselines)} == {
        label: row["probe"] for label, row in rows.items()
    }


@each_task
def test_the_last_seed_gives_its_stored_figures(ladder, task):
    shipped, instance = load_shipped(ladder, task), instance_of(task, task.seeds[-1])
    assert figures(BOUND, instance)["cost"] == shipped.bounds[-1]
    for label in ("profiles", "learned", "swaps"):
        found, entry = figures(label, instance), shipped.entries[label]
        assert [found[kpi] for kpi in ("cost", "sojourn", "rebookings", "group")] == [
            *(entry.cost[-1], entry.sojourn[-1], entry.rebookings[-1], entry.group)
        ]


@each_task
def test_no_run_is_below_its_bound(ladder, task):
    shipped = load_shipped(ladder, task)
    for entry in shipped.entries.values():
        assert all(bound <= cost for bound, cost in zip(shipped.bounds, entry.cost, strict=True))


@each_task
def test_every_built_in_policy_is_a_baseline(ladder, task):
    built_in = {name for name, point in plugins("policies").items() if point.dist.name == "bargegym"}
    assert built_in - set(task.baselines) == {"offline-lns", "offline-cpsat"}  # the hindsight row; too small


def test_the_results_page_is_the_commands_table():
    page = (CHECKOUT / "docs" / "results.md").read_text(encoding="utf-8")
    assert "| Policy | Cost |" in page
    assert with_tables(page) == page, "run docs/make_tables.py"
