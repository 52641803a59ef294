import os
import stat
import subprocess
import sys

import pytest

from bargegym import InputError
from bargegym.files.atomic import replacing, write_text

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs links, pipes and permission bits")


def test_a_failure_leaves_the_old_file_and_nothing_else(write):
    def fail_halfway(path):
        with replacing(path) as temporary:
            assert temporary.suffix == ".png"
            temporary.write_text("half")
            raise KeyboardInterrupt

    path = write("plot.png", "old")
    with pytest.raises(KeyboardInterrupt):
        fail_halfway(path)
    assert path.read_text() == "old"
    assert list(path.parent.iterdir()) == [path]


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("nowhere/a.json", "does not exist"),
        ("", "is a folder"),
        ("new/", "is a folder"),
        ("x" * 999, "cannot"),
    ],
)
def test_a_bad_target_is_named(tmp_path, name, words):
    with pytest.raises(InputError, match=words):
        write_text(f"{tmp_path}/{name}", "text")
    assert list(tmp_path.iterdir()) == []


@posix_only
def test_permissions_are_the_usual_ones_or_those_of_the_old_file(tmp_path, write):
    write_text(tmp_path / "new", "text")
    assert (tmp_path / "new").stat().st_mode == write("plain", "text").stat().st_mode
    (tmp_path / "new").chmod(0o640)
    write_text(tmp_path / "new", "again")
    assert stat.S_IMODE((tmp_path / "new").stat().st_mode) == 0o640


@posix_only
def test_a_link_is_followed_and_kept(tmp_path, write):
    link, real = tmp_path / "link.csv", write("real.csv", "old")
    link.symlink_to(real)
    write_text(link, "new")
    assert link.is_symlink()
    assert real.read_text() == "new"


@posix_only
def test_a_pipe_is_written_to_and_stays_a_pipe(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    with open(os.open(pipe, os.O_RDONLY | os.O_NONBLOCK), "rb") as reader:
        write_text(pipe, "text")
        assert reader.read() == b"text"
    assert pipe.is_fifo()


@posix_only
def test_standard_output_keeps_its_order_when_it_goes_to_a_file(tmp_path):
    code = "from bargegym.files.atomic import write_text; print(1); write_text('/dev/stdout', '2'); print(3)"
    with (tmp_path / "log").open("w") as log:
        subprocess.run([sys.executable, "-c", code], stdout=log, check=True)
    assert (tmp_path / "log").read_text() == "1\n23\n"
