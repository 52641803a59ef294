"""docs/make_site.py, on a checkout of a few pages. `make docs` builds the real site."""

import pytest

from tests.support.ports import CHECKOUT
from tests.support.processes import run_python

BUILD = """
import sys
from pathlib import Path

import make_site

sys.exit(make_site.build(Path(sys.argv[1]), Path(sys.argv[1], "site"), {}))
"""


def build(checkout, page, status):
    files = {
        "README.md": "# Home\n\n[a section](docs/new.md#a-title)\n",
        "CONTRIBUTING.md": "# Contributing\n",
        "docs/new.md": f"# A title\n\n{page}\n",
        "examples/data/run.py": "the_source_of_run = 1\n",
    }
    for name, text in files.items():
        (checkout / name).parent.mkdir(parents=True, exist_ok=True)
        (checkout / name).write_text(text)
    return run_python("-c", BUILD, checkout, cwd=CHECKOUT / "docs", status=status)[1]


def test_a_new_page_is_in_the_menu_and_its_links_to_source_files_lead_to_pages(tmp_path):
    build(tmp_path, "[a folder](../examples/data)", status=0)
    site = {path.relative_to(tmp_path / "site").as_posix(): path for path in tmp_path.rglob("*.html")}
    assert 'href="docs/new.html#a-title"' in site["index.html"].read_text("utf-8")
    assert 'href="docs/new.html">A title' in site["CONTRIBUTING.html"].read_text("utf-8")
    assert 'href="../examples/data.html"' in site["docs/new.html"].read_text("utf-8")
    assert 'href="data/run.py.html"' in site["examples/data.html"].read_text("utf-8")
    assert "the_source_of_run" in site["examples/data/run.py.html"].read_text("utf-8")


@pytest.mark.parametrize(
    ("page", "named"),
    [
        ("[a](gone.py) [b](../README.md#no-section) ![c](gone.png)", ["gone.py", "no-section", "gone.png"]),
        ("![a badge](https://example.invalid/badge.svg)", ["without a network", "badge.svg"]),
    ],
    ids=["broken links", "a remote picture"],
)
def test_a_faulty_page_fails_the_build(tmp_path, page, named):
    errors = build(tmp_path, page, status=1)
    assert [each for each in named if each not in errors] == []
