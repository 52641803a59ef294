"""Which failures a command reports in one line. A bug keeps its traceback, above all one in a policy."""

import errno
import sys
import traceback
from concurrent.futures import BrokenExecutor

from bargegym.errors import InputError, MissingExtraError

_OF_THE_MACHINE = {"ENOSPC", "EDQUOT", "EFBIG", "EROFS", "EIO", "ESTALE", "EMFILE", "ENFILE", "ENOMEM"}
_OUR_PACKAGES = {"bargegym", "bargegym_agents", "bargegym_baselines"}


def one_line(error: Exception) -> str | None:
    if isinstance(error, InputError | MissingExtraError):
        return str(error)
    if isinstance(error, MemoryError):
        return "out of memory; try fewer days, seeds or jobs"
    if isinstance(error, BrokenExecutor):
        return "a worker process died, perhaps for lack of memory; try fewer jobs, or --jobs 1 to see why"
    if isinstance(error, OSError) and error.strerror and (_is_of_the_machine(error) or _is_ours(error)):
        return error.strerror if error.filename is None else f"{error.filename}: {error.strerror}"
    return None


def _is_of_the_machine(error: OSError) -> bool:
    return errno.errorcode.get(error.errno or 0) in _OF_THE_MACHINE


def _is_ours(error: OSError) -> bool:
    """Whether our own call of the standard library failed. A worker's error has its traceback as a cause."""
    frames = traceback.walk_tb(error.__traceback__)
    packages = [frame.f_globals.get("__name__", "").partition(".")[0] for frame, _ in frames]
    callers = [package for package in packages if package not in sys.stdlib_module_names]
    return error.__cause__ is None and callers[-1] in _OUR_PACKAGES
