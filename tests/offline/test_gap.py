"""The bound and the gap in `evaluate`."""

import json

import numpy as np
import pytest
from typer.testing import CliRunner

from bargegym import InputError, Policy, evaluate, make_scenario
from bargegym.cli import app
from bargegym.evaluation.loading import load_evaluation
from bargegym.evaluation.statistics import share_closed
from bargegym_baselines import OfflineLns, Profiles, lower_bound
from bargegym_baselines.offline import suite

SOLVER = "offline-lns:iterations=300"
SMALL = {"scenario": "small", "days": 3, "seeds": "1000-1002"}


@pytest.fixture(scope="module")
def evaluation():
    return evaluate(["yes-no", "profiles"], gap=SOLVER, **SMALL)


def test_the_gap_runs_from_profiles_to_the_off_line_result(evaluation):
    instances = [make_scenario("small", days=3).generate(seed) for seed in (1000, 1001, 1002)]
    offline = np.mean([OfflineLns(iterations=300).run(instance).kpis()["cost"] for instance in instances])
    profiles, yes_no = evaluation.mean("profiles").mean, evaluation.mean("yes-no").mean
    assert evaluation.gap_closed("yes-no").mean == pytest.approx((profiles - yes_no) / (profiles - offline))
    assert (evaluation.gap_closed("profiles"), evaluation.gap_closed(SOLVER)) == ((0, 0), (1, 0))
    assert evaluation.bounds == [lower_bound(instance) for instance in instances]


def test_there_is_no_share_of_a_gap_that_is_not_there():
    assert share_closed([1, 2], [3, 3], [3, 3]) is None
    assert share_closed([1, 2], [3, 3], [4, 5]) is None
    assert share_closed([8, 16], [10, 20], [2, 4]) == (0.25, 0)


def test_the_tables_and_the_saved_form_hold_both(evaluation, tmp_path):
    assert f"{SOLVER} *" in str(evaluation)
    assert "lower bound" in str(evaluation)
    (tmp_path / "saved.json").write_text(evaluation.to_json())
    assert load_evaluation(tmp_path / "saved.json").to_json() == evaluation.to_json()


def test_the_shipped_results_spare_the_solve(monkeypatch):
    monkeypatch.setattr(OfflineLns, "run", lambda *_: pytest.fail("it solved again"))
    arguments = ["evaluate", "--days", "10", "--seeds", "2,5", "--policy", "yes-no", "--gap", "--json"]
    printed = json.loads(CliRunner().invoke(app, arguments, catch_exceptions=False).stdout)
    stored = [suite.load_suite()["instances"][seed] for seed in (2, 5)]
    assert [run["cost"] for run in printed["yardstick"]["runs"]] == [
        entry["runs"]["offline-lns"]["cost"] for entry in stored
    ]
    assert printed["bound"]["costs"] == [entry["bound"] for entry in stored]
    assert list(printed["policies"]) == ["yes-no"]
    assert printed["policies"]["yes-no"]["gap_closed"]["mean"] < 0


def test_the_bound_comes_without_a_solve_and_only_when_asked_for():
    with_bound = evaluate("profiles", bound=True, **SMALL)
    assert 0 < with_bound.lower_bound().mean < with_bound.mean("profiles").mean
    with pytest.raises(InputError, match="gap=True"):
        with_bound.gap_closed("profiles")
    with pytest.raises(InputError, match="bound=True"):
        evaluate("profiles", **SMALL).lower_bound()


def test_the_far_end_of_the_gap_must_be_clairvoyant():
    with pytest.raises(InputError, match="needs a clairvoyant policy"):
        evaluate("profiles", gap="yes-no", **SMALL)


class StoppedOnSecondSeed(Policy):
    clairvoyant = True

    def __init__(self, raises):
        self.raises = raises

    def run(self, instance):
        schedule = Profiles().run(instance)
        if instance.name.endswith("1001"):
            if self.raises:
                raise KeyboardInterrupt
            schedule.details["interrupted"] = True
        return schedule


@pytest.mark.parametrize(("raises", "seeds"), [(False, [1000, 1001]), (True, [1000])])
def test_after_ctrl_c_the_result_holds_the_seeds_that_are_done(raises, seeds):
    stopped = evaluate({"solver": StoppedOnSecondSeed(raises), "after": "yes-no"}, bound=True, **SMALL)
    assert [run["seed"] for run in stopped.runs["after"]] == stopped.settings["seeds"] == seeds
    assert "Interrupted" in str(stopped)


def test_a_solve_that_ran_out_of_time_is_noted():
    evaluation = evaluate("profiles", gap="offline-lns:time_limit=0.001", days=5, seeds=[0])
    assert "ran out of time in 1 of 1 solves" in str(evaluation)
