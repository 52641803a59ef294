import csv
import json
import signal

import pytest
from typer.testing import CliRunner

import bargegym
from bargegym.cli import app
from bargegym_baselines import reproduce
from bargegym_baselines.offline.monitor import Monitor
from bargegym_baselines.study import run

TINY = {"replications": 2, "days": 5}


def rows(path):
    with path.open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def tables(output, part):
    return {path.name: path.read_bytes() for path in (output / "quick" / part).glob("*.csv")}


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    output = tmp_path_factory.mktemp("study")
    return output, reproduce(output, **TINY)


def count_replications(monkeypatch, stop_after=None):
    done, replicate = [], run.replicate

    def counting(case, seed):
        if len(done) == stop_after:
            raise KeyboardInterrupt
        done.append(case)
        return replicate(case, seed)

    monkeypatch.setattr(run, "replicate", counting)
    return done


def test_every_figure_of_the_paper_has_a_picture_and_a_table(study):
    output, _ = study
    expected = {f"figures-{first:02}-{first + 1}" for first in range(9, 21, 2)}
    for suffix in ("png", "csv"):
        assert {path.stem for path in output.glob(f"quick/*/figures-*.{suffix}")} == expected
    assert len(rows(output / "quick/setting2/table-7.csv")) == 28
    assert json.loads((output / "quick/budget/settings.json").read_text())["days"] == 5


def test_the_findings_are_returned_as_they_are_written(study):
    output, findings = study
    written = {row["name"]: row for path in output.glob("quick/*/findings.csv") for row in rows(path)}
    assert len(written) == len(findings) > 30
    assert written == {finding.name: finding._asdict() for finding in findings}


@pytest.mark.parametrize("control", ["yes/no", "option 2", "off-line"])
def test_evaluate_gives_the_numbers_of_a_row(study, control):
    row = next(row for row in rows(study[0] / "quick/setting3/cases.csv") if row["control"] == control)
    evaluation = bargegym.evaluate(row["policy"], scenario=row["scenario"], seeds="0-1")
    mean, half_width = evaluation.mean(row["policy"], "sojourn")
    assert (float(row["sojourn"]), float(row["sojourn_ci"])) == pytest.approx((mean, half_width), abs=0.051)


def test_another_reading_is_its_variant_in_the_sensitivity_and_has_its_own_folder(study, tmp_path):
    reproduce(tmp_path, parts="setting2", reading="single-mooring", **TINY)
    own = [row["ours"] for row in rows(tmp_path / "quick-single-mooring/setting2/table-7.csv")]
    variants = rows(study[0] / "quick/assumptions/table-7.csv")
    assert own == [row["ours"] for row in variants if "none of it counted" in row["variant"]]
    assert own != [row["ours"] for row in rows(study[0] / "quick/setting2/table-7.csv")]


def test_a_stopped_run_resumes_to_the_same_tables(study, tmp_path, monkeypatch):
    command = ["reproduce", "-o", str(tmp_path), "--part", "rotations", "--replications", "2", "--days", "5"]
    with monkeypatch.context() as patch:
        count_replications(patch, stop_after=5)
        stopped = CliRunner().invoke(app, command)
    assert stopped.exit_code == 130
    assert "run it again" in stopped.stderr

    done = count_replications(monkeypatch)
    resumed = CliRunner().invoke(app, command)
    assert resumed.exit_code == 0
    assert "Verdicts:" in resumed.stdout
    assert len(done) == 14 - 5
    assert tables(tmp_path, "rotations") == tables(study[0], "rotations")


def test_another_budget_runs_the_off_line_solver_again_and_nothing_else(tmp_path, monkeypatch):
    findings = reproduce(tmp_path, parts="setting3", schedules=0, **TINY)
    assert not any("offline" in finding.name for finding in findings)
    done = count_replications(monkeypatch)
    reproduce(tmp_path, parts="setting3", schedules=18, **TINY)
    assert [case.policy for case in done] == ["offline:schedules=18,passes=1"] * 8


def test_a_solve_that_ctrl_c_cut_short_is_not_kept(tmp_path, monkeypatch):
    goes_on = Monitor.goes_on

    def press_ctrl_c(monitor, done):
        signal.raise_signal(signal.SIGINT)
        return goes_on(monitor, done)

    monkeypatch.setattr(Monitor, "goes_on", press_ctrl_c)
    with pytest.raises(KeyboardInterrupt):
        reproduce(tmp_path, parts="budget", **TINY)
    kept = {json.loads(path.read_text())["policy"] for path in (tmp_path / "replications").iterdir()}
    assert kept == {"profiles:planner=paper,slack=30"}


def test_two_jobs_give_the_same_tables(study, tmp_path):
    reproduce(tmp_path, parts=["closing"], jobs=2, **TINY)
    assert tables(tmp_path, "closing") == tables(study[0], "closing")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"mode": "ful"}, "did you mean 'full'"),
        ({"parts": "seting2"}, "did you mean 'setting2'"),
        ({"parts": []}, "parts is empty"),
        ({"parts": 3}, "unknown part 3"),
        ({"replications": 1}, "replications must be"),
        ({"days": float("nan")}, "days must be"),
        ({"schedules": -1}, "schedules must be"),
        ({"reading": "single"}, "unknown reading"),
        ({"jobs": 0}, "jobs"),
        ({"parts": "budget", "schedules": 0}, "needs schedules above 0"),
    ],
)
def test_bad_options_are_refused_before_anything_is_written(tmp_path, options, message):
    with pytest.raises(bargegym.InputError, match=message):
        reproduce(tmp_path / "out", **options)
    assert not (tmp_path / "out").exists()


def test_an_output_that_is_a_file_is_refused_at_once(tmp_path):
    (tmp_path / "taken").touch()
    with pytest.raises(bargegym.InputError, match="cannot write to the folder"):
        reproduce(tmp_path / "taken")
