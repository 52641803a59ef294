"""A processor instruction for kernels that loop over a set held as a bit mask."""

from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba.extending import intrinsic, overload


def lowest_bit(mask: int) -> int:
    """The position of the lowest bit that is set."""
    return (int(mask) & -int(mask)).bit_length() - 1


@intrinsic
def _trailing_zeros(typing_context: Any, mask: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.cttz(arguments[0], ir.IntType(1)(0))

    return mask(mask), generate


@overload(lowest_bit, strict=False)
def _compiled(mask: Any) -> Callable[[Any], Any]:
    return lambda mask: _trailing_zeros(mask)
