"""A full disk, or another refusal of the system, gives one line and loses nothing."""

import contextlib
import errno
import os
import subprocess
import sys
from concurrent.futures.process import BrokenProcessPool
from pathlib import Path
from unittest import mock

import pytest

import bargegym
from bargegym import InputError
from bargegym_agents import train
from bargegym_agents.training.curve import Board
from bargegym_agents.training.validation import Score

resource = pytest.importorskip("resource")
needs_full_device = pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs /dev/full")
EVALUATE = "evaluate --scenario small --days 2 --seeds 0"
TINY = {
    "environment": {"scenario": "small", "days": 3},
    "validation": {"days": 3, "seeds": "1000-1001"},
    "es": {"steps": 400, "rounds": 2, "pairs": 2, "hidden_units": 2},
}


@contextlib.contextmanager
def files_cut_at(size):
    """Writing past this size fails halfway, as it does on a full disk."""
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, limits[1]))
    try:
        with mock.patch.object(sys, "dont_write_bytecode", True):  # Python would keep half a .pyc file
            yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir() if path.is_file()}


@pytest.mark.parametrize(
    "line",
    [
        "generate --scenario small --days 2 -o instance.json",
        "import --port port.toml --calls calls.csv -o instance.json",
        f"{EVALUATE} --policy profiles --schedule schedule.csv",
    ],
)
def test_a_command_that_runs_out_of_room_keeps_the_old_file(run, tmp_path, line):
    assert run(line)[0] == 0
    before = contents(tmp_path)
    with files_cut_at(100):
        code, printed = run(line)
    assert code == 2
    assert printed.splitlines()[-1] == f"error: cannot write {line.split()[-1]}: File too large"
    assert contents(tmp_path) == before


@needs_full_device
@pytest.mark.parametrize("buffering", [1, -1])
def test_a_full_standard_output_is_an_error_after_the_files_are_written(run, buffering):
    with open("/dev/full", "w", buffering) as full, contextlib.redirect_stdout(full):
        code, printed = run(f"{EVALUATE} --policy profiles --json --schedule out.csv")
    assert code == 2
    assert printed.splitlines()[-1] == "error: cannot write to standard output: No space left on device"
    assert bargegym.check("out.csv", bargegym.make_scenario("small", days=2).generate(0)) == []


@needs_full_device
@pytest.mark.parametrize(
    ("line", "status", "errors"),
    [
        ("--version >/dev/full", 2, "error: cannot write to standard output: No space left on device\n"),
        ("--help >/dev/full 2>&1", 2, ""),
        ("--version >&-", 0, ""),
    ],
)
def test_the_exit_status_holds_to_the_end_of_the_process(line, status, errors):
    command = ["sh", "-c", f'"$0" -m bargegym {line}', sys.executable]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert (done.returncode, done.stderr) == (status, errors)


@needs_full_device
def test_progress_that_cannot_be_shown_stops_nothing(run):
    line = f"{EVALUATE} --policy profiles --json"
    with open("/dev/full", "w", 1) as full, contextlib.redirect_stderr(full):
        code, printed = run(line)
    assert code == 0
    assert '"profiles"' in printed


def test_a_reader_that_has_left_ends_a_command_quietly(run):
    reading, writing = os.pipe()
    os.close(reading)
    with open(writing, "w") as pipe, contextlib.redirect_stdout(pipe):
        assert run("check schedule.csv --instance instance.json") == (1, "")


def test_a_name_outside_the_code_page_of_the_output_is_escaped(run):
    Path("schedule.csv").rename("Дунай.csv")
    with open("report", "w", encoding="cp1252") as report, contextlib.redirect_stdout(report):
        assert run("check Дунай.csv --instance instance.json")[0] == 0
    assert Path("report").read_text().startswith("\\u0414")


def test_a_path_that_the_system_refuses_is_one_line(run):
    code, printed = run(f"import --port {'x' * 999} --calls calls.csv -o out.json")
    assert (code, printed.count("\n")) == (2, 1)
    assert "name too long" in printed


def test_a_policys_own_mistake_keeps_its_traceback_but_a_full_disk_is_one_line(run, write, monkeypatch):
    source = "def missing(request):\n    open('nowhere')\n"
    source += f"def full(request):\n    raise OSError({errno.ENOSPC}, 'No space', 'my.log')\n"
    monkeypatch.syspath_prepend(write("failing_policies.py", source).parent)
    with pytest.raises(FileNotFoundError):
        run(f"{EVALUATE} --policy failing_policies:missing")
    code, printed = run(f"{EVALUATE} --policy failing_policies:full")
    assert (code, printed.splitlines()[-1]) == (2, "error: my.log: No space")


@pytest.mark.parametrize(("error", "words"), [(MemoryError, "out of memory"), (BrokenProcessPool, "died")])
def test_a_lack_of_memory_is_one_line(run, monkeypatch, error, words):
    monkeypatch.setattr(bargegym, "evaluate", mock.Mock(side_effect=error))
    code, printed = run(EVALUATE)
    assert (code, printed.count("\n")) == (2, 1)
    assert words in printed


def test_training_that_ran_out_of_room_goes_on_to_the_same_result(tmp_path):
    train(tmp_path / "whole", config=TINY)
    for size in (100, 2000, 10_000):
        with files_cut_at(size), pytest.raises(InputError, match=r"cannot write .*: File too large"):
            train(tmp_path / "broken", config=TINY)
    train(tmp_path / "broken", config=TINY)
    assert contents(tmp_path / "broken") == contents(tmp_path / "whole")


def test_tensorboards_log_has_each_score_and_only_warns_when_it_fails(tmp_path):
    from tensorboard.backend.event_processing.event_accumulator import EventAccumulator
    from tensorboard.util.tensor_util import make_ndarray

    scores = [Score(steps, 50.0 - steps, -0.1, None) for steps in range(3)]
    board = Board(tmp_path)
    board.show(scores[:1])
    board.show(scores[:2])
    with pytest.warns(UserWarning, match="goes on without this log"), files_cut_at(10):
        board.show(scores)
    log = EventAccumulator(str(tmp_path / "tensorboard")).Reload()
    costs = [(event.step, make_ndarray(event.tensor_proto)) for event in log.Tensors("validation/cost")]
    assert costs == [(0, 50), (1, 49)]
    assert log.SummaryMetadata("validation/cost").plugin_data.plugin_name == "scalars"
