import dataclasses
from pathlib import Path

import pytest

import bargegym
from bargegym_baselines.study.case import Case
from bargegym_baselines.study.store import Store, case_key

CASE = Case({}, "setting3:days=30", "offline:schedules=17", 3)
MEASURES = {"cost": 0.1 + 0.2, "by_length.barges": [1, 2]}


def test_a_replication_comes_back_exactly(tmp_path):
    Store(tmp_path).save("key", 4, CASE, MEASURES)
    assert Store(tmp_path).load("key", 4) == MEASURES
    assert Store(tmp_path).load("key", 5) is None


def test_format_1_still_opens():
    assert Store(Path(__file__).parent / "fixtures").load("format1", 4) == MEASURES


@pytest.mark.parametrize(
    "damage",
    [
        lambda data: data[:-20],
        lambda data: b"",
        lambda data: b"[]",
        lambda data: b"\xff\xfe",
        lambda data: data.replace(b"[1, 2]", b"[1, 3]"),
        lambda data: data.replace(b'"format": 1', b'"format": 2'),
    ],
)
def test_a_damaged_replication_counts_as_missing(tmp_path, damage):
    Store(tmp_path).save("key", 0, CASE, MEASURES)
    (path,) = tmp_path.iterdir()
    path.write_bytes(damage(path.read_bytes()))
    assert Store(tmp_path).load("key", 0) is None


def test_a_renamed_replication_counts_as_missing(tmp_path):
    Store(tmp_path).save("key", 0, CASE, MEASURES)
    (tmp_path / "key-seed0.json").rename(tmp_path / "key-seed1.json")
    assert Store(tmp_path).load("key", 1) is None


@pytest.mark.parametrize(
    "change",
    [
        {"scenario": "setting3:days=100"},
        {"scenario": "setting3:days=30,gamma=10"},
        {"scenario": "setting3:days=30,layout=triangle"},
        {"scenario": "setting3:days=30,closed_hours=8"},
        {"scenario": "setting3:days=30,sea_share=0.3"},
        {"policy": "offline:schedules=34"},
        {"quay_factor": 2},
        {"announced": True},
    ],
)
def test_whatever_decides_a_replication_changes_its_key(change):
    assert case_key(dataclasses.replace(CASE, **change)) != case_key(CASE)


def test_a_release_has_other_keys_only_if_it_changes_results(monkeypatch):
    before = case_key(CASE)
    monkeypatch.setattr(bargegym, "__version__", "99.0")
    assert case_key(CASE) == before
    monkeypatch.setattr("bargegym_baselines.study.store.RESULTS_SINCE", "99.0")
    assert case_key(CASE) != before


def test_the_same_case_written_otherwise_has_the_same_key():
    assert case_key(Case({"a": 1}, "setting3:layout=line,days=30.0", CASE.policy, 30)) == case_key(CASE)
