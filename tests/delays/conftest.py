import pytest

from bargegym.cli import main


@pytest.fixture
def run(monkeypatch, capsys, tmp_path):
    """Runs a command in an empty folder. Returns the exit code and all that it printed."""

    def run(*words):
        monkeypatch.setattr("sys.argv", ["bargegym", *map(str, words)])
        with pytest.raises(SystemExit) as stopped:
            main()
        return stopped.value.code, "".join(capsys.readouterr())

    monkeypatch.chdir(tmp_path)
    return run
