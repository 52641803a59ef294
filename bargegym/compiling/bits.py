"""A processor instruction for kernels that loop over a set held as a bit mask."""

from collections.abc import Callable
from typing import Any

from numba.cpython.unsafe.numbers import trailing_zeros
from numba.extending import overload


def lowest_bit(mask: int) -> int:
    """The position of the lowest bit that is set."""
    return (int(mask) & -int(mask)).bit_length() - 1


@overload(lowest_bit, strict=False)
def _compiled(mask: Any) -> Callable[[Any], Any]:
    return lambda mask: trailing_zeros(mask)
