import shutil
from pathlib import Path

import pytest

from bargegym.cli import main


@pytest.fixture
def format1():
    """Files of the first format. Every release must read them as they are: never edit them."""
    return Path(__file__).parents[1] / "fixtures" / "format1"


@pytest.fixture
def write(tmp_path):
    def write(name, content):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return write


@pytest.fixture
def run(monkeypatch, capsys, tmp_path, format1):
    """Runs a command line in a folder with the fixtures. Returns the exit code and all that it printed."""

    def run(line):
        monkeypatch.setattr("sys.argv", ["bargegym", *line.split()])
        with pytest.raises(SystemExit) as stopped:
            main()
        return stopped.value.code, "".join(capsys.readouterr())

    shutil.copytree(format1, tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    return run
