"""What the compiler tells the user."""

import contextlib
import functools
import sys
from collections.abc import Iterator

import numba

from bargegym.errors import MissingExtraError

TESTED_NUMBA = "numba>=0.61,<0.69"


@functools.cache
def say_once(message: str) -> None:
    with contextlib.suppress(OSError):  # a log on a full disk must not stop the run
        print(f"bargegym: {message}.", file=sys.stderr, flush=True)


def in_brief(error: Exception) -> str:
    """Numba's errors run to dozens of lines."""
    first_line = str(error).strip().partition("\n")[0]
    return f"{type(error).__name__}: {first_line:.160}"


@contextlib.contextmanager
def refusing_this_numba() -> Iterator[None]:
    """Around code that can fail only if Numba has changed something that has no substitute."""
    try:
        yield
    except Exception as error:
        raise MissingExtraError(
            f"bargegym cannot compile with Numba {numba.__version__} ({in_brief(error)}); "
            f'run: pip install "{TESTED_NUMBA}"'
        ) from None
