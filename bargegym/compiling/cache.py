"""The on-disk cache of machine code.

Numba keys its own cache on the defining file alone, so a changed callee, constant or record layout in another
file would leave stale code. Here the key is the content of that file and of all that it imports from the
project, directly or not.
"""

import ast
import contextlib
import functools
import hashlib
import os
import sys
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numba
import numpy as np
import platformdirs
from numba.core import caching

PROJECT_PREFIX = "bargegym"


@functools.cache
def cache_folder() -> Path | None:
    """The first writable of the chosen folder and the user's cache folder; None compiles in each process."""
    chosen = os.environ.get("BARGEGYM_CACHE_DIR") or numba.config.CACHE_DIR
    for folder in filter(None, (chosen, platformdirs.user_cache_dir("bargegym"))):
        with contextlib.suppress(OSError):
            Path(folder).mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
            return Path(folder)
    return None


@functools.cache
def source_digest(module: str) -> str:
    """A digest of a module's source, the project sources that it imports, and the compiler's settings."""
    settings = numba.__version__, np.__version__, numba.config.BOUNDSCHECK, int(numba.config.OPT)
    digest = hashlib.sha256(repr(settings).encode())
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


class _Locator(caching._CacheLocator):
    def __init__(self, function: Callable[..., Any], source: str):
        self._py_file = source
        self._module = function.__module__
        self._line = function.__code__.co_firstlineno

    @classmethod
    def from_function(cls, function: Callable[..., Any], source: str) -> "_Locator":
        return cls(function, source)

    def get_cache_path(self) -> str:
        return os.path.join(str(cache_folder()), f"{self._module}-{source_digest(self._module)}")

    def get_source_stamp(self) -> str:
        return source_digest(self._module)

    def get_disambiguator(self) -> str:
        return str(self._line)


class _Results(caching.CompileResultCacheImpl):
    _locator_classes = (_Locator,)


class SourceKeyedCache(caching.FunctionCache):
    """Numba's function cache with the key above. A damaged or full cache costs a compile, not an error."""

    _impl_class = _Results

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            return super().load_overload(signature, context)
        except Exception:  # a truncated file can fail in any way while it is decoded
            with contextlib.suppress(OSError):
                self.flush()
            return None

    def save_overload(self, signature: Any, result: Any) -> None:
        with contextlib.suppress(OSError):
            super().save_overload(signature, result)
