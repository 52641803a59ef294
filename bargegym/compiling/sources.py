"""What machine code was made from.

Numba keys its own cache on the defining file alone, so a changed callee, constant or record layout in another
file would leave stale code. Here the key is the content of that file and of all that it imports from the
project, directly or not.
"""

import ast
import functools
import hashlib
import sys
from collections.abc import Iterator
from pathlib import Path

import llvmlite
import numba
import numpy as np

PROJECT_PREFIX = "bargegym"

_SETTINGS = (
    sys.implementation.cache_tag,
    getattr(sys, "abiflags", ""),
    numba.__version__,
    llvmlite.__version__,
    np.__version__,
    numba.config.BOUNDSCHECK,
    int(numba.config.OPT),
)


@functools.cache
def source_digest(module: str) -> str:
    """A digest of a module's source, the project sources that it imports, and the compiler's settings."""
    digest = hashlib.sha256(repr(_SETTINGS).encode())
    sources = {Path(str(sys.modules[module].__file__))}
    waiting = list(sources)
    while waiting:
        found = _imported_sources(waiting.pop(), module.partition(".")[0]) - sources
        sources |= found
        waiting += found
    for content in sorted(source.read_bytes() for source in sources):
        digest.update(content)
    return digest.hexdigest()[:20]


@functools.cache
def _imported_sources(source: Path, own_package: str) -> frozenset[Path]:
    found = set()
    for name in _imported_names(ast.parse(source.read_bytes())):
        package, *parts = name.split(".")
        folders = getattr(sys.modules.get(package), "__path__", [])
        if (package.startswith(PROJECT_PREFIX) or package == own_package) and folders:
            path = Path(folders[0], *parts)
            found |= {file for file in (path.with_suffix(".py"), path / "__init__.py") if file.is_file()}
    return frozenset(found)


def _imported_names(tree: ast.Module) -> Iterator[str]:
    # A kernel sees only module globals, so imports inside functions cannot reach it.
    for node in tree.body:
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and node.module:
            yield node.module
            yield from (f"{node.module}.{alias.name}" for alias in node.names)
