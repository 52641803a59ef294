"""Sphinx's settings for the site that make_site.py builds."""

import re
import textwrap
from typing import Any

from pygments.lexers.special import TextLexer
from sphinx.application import Sphinx

import bargegym

project = html_title = "bargegym"
release = bargegym.__version__
root_doc = "README"
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.autosummary", "sphinx.ext.napoleon"]

myst_heading_anchors = 6  # the anchors that GitHub makes
smartquotes_action = "D"  # dashes only: quotes stay as one types them in Python

default_role = "py:obj"  # `name` in a docstring is code, and a link if the reference has that name
add_module_names = autosummary_generate = False
autodoc_member_order = "bysource"
autodoc_preserve_defaults = True
autodoc_typehints = "description"
autodoc_typehints_description_target = "documented"
maximum_signature_line_length = 80
toc_object_entries_show_parents = "hide"
napoleon_numpy_docstring = False
napoleon_use_ivar = True

html_theme = "furo"
html_static_path = ["site.css"]
html_css_files = ["site.css"]
html_show_search_summary = False  # a browser refuses to fetch the excerpts when the site is opened as files
html_copy_source = html_show_copyright = html_use_index = html_domain_indices = False


_BLOCK = r"((?: {4}.*\n|\n)+)"
_GOOGLE_SECTIONS = "Args|Keyword Args|Attributes|Returns|Yields|Raises"


def _adapt(_app: Sphinx, kind: str, _name: str, _subject: Any, _options: Any, lines: list[str]) -> None:
    """Docstrings are plain text for `help`, with Markdown's `code`. Sphinx reads reStructuredText."""
    text = "\n".join(lines) + "\n"
    # An indented block below a paragraph is code.
    text = re.sub(r"^(\S.*\n\n)(?= {4})", r"\1.. code-block:: python\n\n", text, flags=re.M)
    # A section of our own, such as an environment's "Reward:", gets a heading.
    text = re.sub(
        rf"^(?!(?:{_GOOGLE_SECTIONS}):)(\w[\w ']*):\n(?= {{4}}){_BLOCK}",
        lambda section: f".. rubric:: {section[1]}\n\n{textwrap.dedent(section[2])}",
        text,
        flags=re.M,
    )
    # Napoleon would take the words before a first colon for a type, so give it an empty one.
    # A result's further lines lose their hanging indent.
    text = re.sub(
        r"^((?:Returns|Yields):\n {4})(.*\n)((?: {8}.*\n)*)",
        lambda result: f"{result[1]}: {result[2]}{textwrap.indent(textwrap.dedent(result[3]), '    ')}",
        text,
        flags=re.M,
    )
    if kind in ("property", "attribute") and lines and lines[0]:
        text = f": {text}"
    text = re.sub(r"(`[^`]+`)(\w?)|\|", _escaped, text)
    lines[:] = text.split("\n")


def _escaped(found: re.Match[str]) -> str:
    """A bar outside code, as in |x|, or code that runs into a letter, as in `Offer`s."""
    if not found[1]:
        return r"\|"
    return rf"{found[1]}\ {found[2]}" if found[2] else found[1]


def _keep_intervals_together(_app: Sphinx, _page: str, source: list[str]) -> None:
    """A narrow column of a table does not break the line around a ±."""
    source[0] = re.sub(r"^\|.*", lambda row: row[0].replace(" ± ", "&nbsp;±&nbsp;"), source[0], flags=re.M)


def setup(app: Sphinx) -> None:
    app.add_lexer("csv", TextLexer)
    app.connect("source-read", _keep_intervals_together)
    app.connect("autodoc-process-docstring", _adapt, priority=400)  # before Napoleon
