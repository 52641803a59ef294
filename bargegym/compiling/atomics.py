"""What kernels on several threads need to share work."""

import platform
from typing import Any

import numpy as np
from llvmlite import ir
from numba.core import cgutils, types
from numpy.typing import NDArray

from bargegym.compiling.instructions import compiled_as, declare
from bargegym.compiling.table_types import item_address


def raise_to(table: NDArray[np.int64], row: int, value: int) -> int:
    """Raise a number to at least `value` in one indivisible step, and return what it was.

    A thread that finds the new value also sees all that the raising thread wrote before.
    """
    old = table[row]
    table[row] = max(old, value)
    return old


def _raise_to(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    header, row, value = values
    address = item_address(context, builder, signature.args[0], header, [row])
    return builder.atomic_rmw("max", builder.bitcast(address, value.type.as_pointer()), value, "seq_cst")


declare(raise_to, lambda table, row, value: types.int64(table, types.int64, types.int64), _raise_to)


def _pause(builder: Any) -> Any:
    if platform.machine() in ("x86_64", "AMD64"):
        kind = ir.FunctionType(ir.VoidType(), [])
        builder.call(cgutils.get_or_insert_function(builder.module, kind, "llvm.x86.sse2.pause"), [])
    return cgutils.voidptr_t(None)


@compiled_as(types.none(), _pause)
def pause() -> None:
    """In a loop that waits: leave the core to a thread that shares it."""
