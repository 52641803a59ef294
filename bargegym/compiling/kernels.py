"""The decorators that make kernels.

Kernels allocate nothing and work only on the tables they are given, so they are compiled without reference
counting. `NUMBA_DISABLE_JIT=1` runs them as plain Python, and `NUMBA_BOUNDSCHECK=1` checks every index.
"""

import contextlib
import functools
import sys
from collections.abc import Callable, Iterator
from typing import Any, TypeVar, cast

import filelock
import numba
from numba.core import registry, types

from bargegym.compiling.cache import SourceKeyedCache, cache_folder, source_digest
from bargegym.compiling.pipelines import EntryPipeline, InnerPipeline

Function = TypeVar("Function", bound=Callable[..., Any])

_OPTIONS = {"nopython": True, "_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}


def entry(function: Function) -> Function:
    """A kernel that Python calls. It is cached on disk and releases the GIL."""
    if numba.config.DISABLE_JIT:
        return function
    source_digest(function.__module__)  # now, or a later change to the files would label this older code
    return cast(
        Function, _Entry(function, targetoptions=_OPTIONS | {"nogil": True}, pipeline_class=EntryPipeline)
    )


def kernel(function: Function) -> Function:
    """A kernel that other kernels call. Called from Python, it runs as plain Python."""
    return _inner(function, _OPTIONS)


def inline_kernel(function: Function) -> Function:
    """A small kernel on a hot path, which is compiled into its callers."""
    return _inner(function, _OPTIONS | {"forceinline": True})


def _inner(function: Function, options: dict[str, Any]) -> Function:
    if not numba.config.DISABLE_JIT:
        dispatcher = _Kernel(
            function, targetoptions=options | {"no_cpython_wrapper": True}, pipeline_class=InnerPipeline
        )
        # Numba types a global by this attribute, and holds the dispatcher only weakly.
        function.__dict__.update(_numba_type_=types.Dispatcher(dispatcher), _dispatcher=dispatcher)
    return function


class _Kernel(registry.CPUDispatcher):
    def get_call_template(self, arguments: tuple[Any, ...], keywords: dict[str, Any]) -> Any:
        # Otherwise each constant argument compiles a copy of its own.
        return super().get_call_template(tuple(map(types.misc.unliteral, arguments)), keywords)


class _Entry(registry.CPUDispatcher):
    def compile(self, signature: Any) -> Any:
        folder = cache_folder()
        if folder is None:
            _announce("no cache folder is writable, so each process does; set BARGEGYM_CACHE_DIR to one")
            return super().compile(signature)
        self._cache = _AnnouncingCache(self.py_func)
        with _lock(f"{self._cache.cache_path}.lock"):
            return super().compile(signature)


class _AnnouncingCache(SourceKeyedCache):
    def load_overload(self, signature: Any, context: Any) -> Any:
        loaded = super().load_overload(signature, context)
        if loaded is None:
            _announce("the result is cached for later runs")
        return loaded


@contextlib.contextmanager
def _lock(path: str) -> Iterator[None]:
    """Workers that start together on a cold cache wait for one compile, instead of all doing it."""
    with contextlib.ExitStack() as held:
        with contextlib.suppress(OSError, NotImplementedError):  # some network file systems have no locks
            held.enter_context(filelock.FileLock(path))
        yield


@functools.cache
def _announce(outlook: str) -> None:
    print(f"bargegym: compiling kernels, which takes up to half a minute; {outlook}.", file=sys.stderr)
