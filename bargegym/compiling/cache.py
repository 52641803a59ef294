"""The on-disk cache of machine code: one file for each entry, signature and processor.

Damaged machine code crashes the process that loads it, so a file starts with a checksum of its key and its
content. There is no index that could disagree with the files, so neither reading nor writing needs a lock.
"""

import contextlib
import functools
import hashlib
import os
import pickle
import secrets
import tempfile
from pathlib import Path
from typing import Any

import cloudpickle
import numba
import platformdirs
from numba.core import compiler

from bargegym.compiling.notices import in_brief, say_once
from bargegym.compiling.sources import source_digest

_CHECKSUM_BYTES = hashlib.sha256().digest_size


@functools.cache
def _folders() -> tuple[list[Path], Path | None]:
    """The folders to read, and the one to write: the chosen folder or, if it is read-only, the user's."""
    chosen = os.environ.get("BARGEGYM_CACHE_DIR") or getattr(numba.config, "CACHE_DIR", None)
    tried = []
    for name in filter(None, (chosen, platformdirs.user_cache_dir("bargegym"))):
        with contextlib.suppress(OSError):
            tried.append(folder := Path(name).absolute())
            folder.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
            return tried, folder
    return tried, None


class CachedCode:
    """The place of one compiled entry in the cache. Whatever goes wrong with it costs only a compile."""

    def __init__(self, dispatcher: Any, signature: tuple[Any, ...]):
        self._dispatcher, self._signature = dispatcher, signature
        module = dispatcher.py_func.__module__
        self._subfolder = f"{module}-{source_digest(module)}"
        self._readable, self._writable = _folders()

    @property
    def lock_path(self) -> Path | None:
        """None if no folder is writable."""
        return self._writable and self._writable / f"{self._subfolder}.lock"

    def load(self) -> bool:
        """Give the dispatcher its code, if the cache has it whole."""
        try:
            content = self._read()
            if content is None:
                return False
            signature, parts = pickle.loads(content)
            if signature != self._signature:
                return False
            context = self._dispatcher.targetctx
            context.refresh()
            result = compiler.CompileResult._rebuild(context, *parts)
            context.insert_user_function(result.entry_point, result.fndesc, [result.library])
            self._dispatcher.stats.cache_hits[signature] += 1
            self._dispatcher.add_overload(result)
        except Exception as error:
            say_once(f"cannot load cached kernels with Numba {numba.__version__} ({in_brief(error)})")
            return False
        return True

    def save(self) -> None:
        """Store the code that the dispatcher has compiled."""
        if self._writable is None:
            return
        try:
            result = self._dispatcher.overloads[self._signature]
            if result.library.has_dynamic_globals:
                raise ValueError("the code holds an address of this process")
            content = cloudpickle.dumps((self._signature, result._reduce()))
            _replace(self._writable / self._name, self._checksum(content) + content)
        except Exception as error:
            reason = getattr(error, "strerror", None) or in_brief(error)
            say_once(f"cannot cache kernels in {self._writable} ({reason}), so the next run compiles too")

    def _read(self) -> bytes | None:
        for folder in self._readable:
            with contextlib.suppress(OSError):
                stored = (folder / self._name).read_bytes()
                checksum, content = stored[:_CHECKSUM_BYTES], stored[_CHECKSUM_BYTES:]
                if checksum == self._checksum(content):
                    return content
        return None

    @functools.cached_property
    def _name(self) -> str:
        function = self._dispatcher.py_func
        key = (
            function.__qualname__,
            function.__code__.co_firstlineno,
            function.__code__.co_code,
            [cloudpickle.dumps(cell.cell_contents) for cell in function.__closure__ or ()],
            [(kind, getattr(kind, "fields", None)) for kind in self._signature],  # with the tables' layout
            self._dispatcher.targetctx.codegen().magic_tuple(),  # the processor and its features
        )
        digest = hashlib.sha256(repr(key).encode()).hexdigest()[:20]
        return f"{self._subfolder}/{function.__name__}-{digest}.nbc"

    def _checksum(self, content: bytes) -> bytes:
        return hashlib.sha256(self._name.encode() + content).digest()


def _replace(path: Path, content: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    temporary = path.with_name(f".{secrets.token_hex(8)}")
    try:
        temporary.write_bytes(content)
        temporary.replace(path)
    finally:
        temporary.unlink(missing_ok=True)
