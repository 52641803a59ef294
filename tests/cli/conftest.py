import sys

import pytest

from bargegym.cli import main


@pytest.fixture
def run(monkeypatch, capsys, tmp_path):
    """Runs `bargegym` in this process, in an empty folder, and gives its stdout and stderr."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", list(sys.path))

    def run(*arguments, status=0):
        monkeypatch.setattr(sys, "argv", ["bargegym", *map(str, arguments)])
        with pytest.raises(SystemExit) as exit_info:
            main()
        captured = capsys.readouterr()
        assert exit_info.value.code == status, captured.err
        return captured

    return run
