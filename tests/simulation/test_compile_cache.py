"""The cache of machine code, tried on a throw-away package whose one kernel compiles in a moment."""

import shutil

import pytest

from tests.support.processes import finish, start_python

KERNELS = "from bargegym.compiling.kernels import entry, kernel\n"
SOURCES = {
    "__init__.py": "",
    "constants.py": "FACTOR = 3\n",
    "callee.py": KERNELS
    + "from toy.constants import FACTOR\n@kernel\ndef scale(x):\n    return FACTOR * x\n",
    "main.py": KERNELS + "from toy.callee import scale\n@entry\ndef answer(x):\n    return scale(x) + 1\n",
    "unrelated.py": "",
}


def start(folder, before_call="", **variables):
    script = f"from toy.main import answer\n{before_call}\nprint(answer(10), len(answer.stats.cache_hits))"
    usual = {"BARGEGYM_CACHE_DIR": folder / "cache", "NUMBA_CACHE_DIR": None, "NUMBA_DISABLE_JIT": None}
    return start_python("-B", "-c", script, cwd=folder, **usual | variables)


def outcome(process):
    """The kernel's answer, and whether it was compiled; a process that compiles must say so."""
    output, errors = finish(process)
    answer, hits = map(int, output.split())
    assert ("compiling kernels" in errors) == (hits == 0)
    return answer, "cached" if hits else "compiled"


def edit(folder, name, old, new):
    path = folder / "toy" / name
    path.write_text(path.read_text().replace(old, new))


def write_package(folder):
    (folder / "toy").mkdir()
    for name, source in SOURCES.items():
        (folder / "toy" / name).write_text(source)
    return folder


@pytest.fixture(scope="module")
def first_use(tmp_path_factory):
    folder = write_package(tmp_path_factory.mktemp("first_use"))
    return folder, [outcome(process) for process in [start(folder) for _ in range(3)]]


@pytest.fixture
def warm(first_use, tmp_path):
    return shutil.copytree(first_use[0], tmp_path / "copy")


def test_of_workers_that_start_together_on_a_cold_cache_one_compiles(first_use):
    assert sorted(first_use[1]) == [(31, "cached"), (31, "cached"), (31, "compiled")]


def test_neither_a_move_nor_a_change_in_a_file_that_is_not_imported_recompiles(warm):
    edit(warm, "unrelated.py", "", "changed = True")
    assert outcome(start(warm)) == (31, "cached")
    assert not list((warm / "toy").rglob("*.nb?"))  # so a read-only install works


@pytest.mark.parametrize(
    ("name", "old", "new", "answer"), [("callee.py", "* x", "+ x", 14), ("constants.py", "3", "4", 41)]
)
def test_a_changed_callee_or_constant_in_another_file_recompiles(warm, name, old, new, answer):
    edit(warm, name, old, new)
    assert outcome(start(warm)) == (answer, "compiled")


def test_a_source_that_changes_under_a_running_process_does_not_poison_the_cache(warm):
    update = "import pathlib; pathlib.Path('toy/constants.py').write_text('FACTOR = 5')"
    assert outcome(start(warm, before_call=update))[0] == 31
    assert outcome(start(warm))[0] == 51


@pytest.mark.parametrize("suffix", [".nbi", ".nbc"])
def test_a_damaged_cache_costs_one_compile(warm, suffix):
    (path,) = (warm / "cache").rglob(f"*{suffix}")
    path.write_bytes(path.read_bytes()[: path.stat().st_size // 2])
    assert [outcome(start(warm)) for _ in range(2)] == [(31, "compiled"), (31, "cached")]


@pytest.mark.parametrize("home_is_writable", [True, False])
def test_an_unwritable_folder_falls_back_to_the_users_cache_and_then_to_none(tmp_path, home_is_writable):
    # Nobody can make a folder inside a file, whereas root ignores permissions.
    blocked = write_package(tmp_path) / "toy" / "unrelated.py"
    home = tmp_path / "home" if home_is_writable else blocked
    output, errors = finish(
        start(tmp_path, BARGEGYM_CACHE_DIR=blocked / "cache", HOME=home, XDG_CACHE_HOME=None)
    )
    assert output.split() == ["31", "0"]
    assert ("no cache folder is writable" in errors) != home_is_writable
    assert bool(list(tmp_path.rglob("*.nbc"))) == home_is_writable
