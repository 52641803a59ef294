"""Sixteen floats that a kernel works on at once, with whatever vector instructions the processor has.

`+`, `-` and `*` take vectors and numbers, and round as they would for single numbers. A set of *cells* is a
bit mask. In plain Python a vector is a NumPy array.
"""

import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba.core import types
from numba.extending import models, register_model
from numpy.typing import NDArray

from bargegym.compiling.instructions import compiled_as, declare
from bargegym.compiling.table_types import item_address, set_apart

CELLS = 16
Vector = NDArray[np.float64]

_FLOATS, _INDEX = ir.VectorType(ir.DoubleType(), CELLS), ir.IntType(32)
_BITS = 1 << np.arange(CELLS)


class _VectorType(types.Type):
    pass


register_model(_VectorType)(lambda manager, kind: models.PrimitiveModel(manager, kind, _FLOATS))
_VECTOR = _VectorType("vector")


def _shuffled(builder: Any, first: Any, second: Any, cells: Any) -> Any:
    return builder.shuffle_vector(first, second, ir.Constant(ir.VectorType(_INDEX, CELLS), list(cells)))


def _spread(builder: Any, value: Any) -> Any:
    if value.type == _FLOATS:
        return value
    blank = ir.Constant(ir.VectorType(value.type, CELLS), ir.Undefined)
    return _shuffled(builder, builder.insert_element(blank, value, _INDEX(0)), blank, [0] * CELLS)


def _operands(*given: Any) -> list[Any]:
    return [kind if kind == _VECTOR else types.float64 for kind in given]


def _on_cells(result: Any, generate: Callable[..., Any]) -> Callable[[Any], Any]:
    """For a function of vectors, which also takes a number for a vector that is full of it."""
    return compiled_as(
        lambda *given: result(*_operands(*given)),
        lambda builder, *values: generate(builder, *(_spread(builder, value) for value in values)),
    )


def _declare_operator(symbol: Any, instruction: str) -> None:
    def signature_for(*given: Any) -> Any:
        return _VECTOR(*_operands(*given)) if _VECTOR in given else None

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return getattr(builder, instruction)(*(_spread(builder, value) for value in values))

    declare(
        symbol,
        signature_for,
        lower,
        (_VectorType, _VectorType),
        (_VectorType, types.Float),
        (types.Float, _VectorType),
    )


for _symbol, _instruction in ((operator.add, "fadd"), (operator.sub, "fsub"), (operator.mul, "fmul")):
    _declare_operator(_symbol, _instruction)


@_on_cells(_VECTOR, lambda builder, vector: vector)
def full_of(value: float) -> Vector:
    return np.full(CELLS, float(value))


@_on_cells(_VECTOR, lambda builder, a, b: builder.select(builder.fcmp_ordered(">", a, b), a, b))
def larger(first: Vector | float, second: Vector | float) -> Vector:
    return np.maximum(first, second)


@_on_cells(_VECTOR, lambda builder, a, b: builder.select(builder.fcmp_ordered("<", a, b), a, b))
def smaller(first: Vector | float, second: Vector | float) -> Vector:
    return np.minimum(first, second)


def _above(builder: Any, first: Any, second: Any) -> Any:
    cells = builder.bitcast(builder.fcmp_ordered(">", first, second), ir.IntType(CELLS))
    return builder.zext(cells, ir.IntType(64))


@_on_cells(types.int64, _above)
def above(first: Vector | float, second: Vector | float) -> int:
    """The cells in which the first is greater."""
    return int(_BITS[first > second].sum())


def _where(builder: Any, cells: Any, inside: Any, outside: Any) -> Any:
    bits = ir.Constant(ir.VectorType(cells.type, CELLS), _BITS.tolist())
    flags = builder.icmp_signed("==", builder.and_(_spread(builder, cells), bits), bits)
    return builder.select(flags, _spread(builder, inside), _spread(builder, outside))


@compiled_as(lambda cells, *options: _VECTOR(types.int64, *_operands(*options)), _where)
def where(cells: int, inside: Vector | float, outside: Vector | float) -> Vector:
    return np.where(cells & _BITS, inside, outside).astype(float)


@_on_cells(_VECTOR, lambda builder, a, b, *options: builder.select(builder.fcmp_ordered(">", a, b), *options))
def where_above(
    first: Vector | float, second: Vector | float, inside: Vector | float, outside: Vector
) -> Vector:
    """The same as `where(above(first, second), inside, outside)`, in fewer instructions."""
    return np.where(first > second, inside, outside).astype(float)


@_on_cells(_VECTOR, lambda builder, a, b: _shuffled(builder, b, a, range(CELLS - 1, 2 * CELLS - 1)))
def shifted(vector: Vector, first: float) -> Vector:
    """Each value moves a cell on, to make room for a new first one."""
    return np.append(first, vector[:-1])


@compiled_as(types.float64(_VECTOR, types.int64), lambda builder, *values: builder.extract_element(*values))
def cell_of(vector: Vector, cell: int) -> float:
    return vector[cell]


def read_row(table: NDArray[np.float64], row: int) -> Vector:
    """A row of a table of floats with CELLS columns."""
    return table[row].copy()


def write_row(table: NDArray[np.float64], row: int, vector: Vector) -> None:
    table[row] = vector


def _read_or_write(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    table, (header, row, *vector) = signature.args[0], values
    address = builder.bitcast(
        item_address(context, builder, table, header, [row, row.type(0)]), _FLOATS.as_pointer()
    )
    if not vector:
        return set_apart(builder.load(address, align=8), table.name)
    set_apart(builder.store(vector[0], address, align=8), table.name)
    return context.get_dummy_value()


declare(read_row, lambda table, row: _VECTOR(table, types.int64), _read_or_write)
declare(write_row, lambda table, row, vector: types.none(table, types.int64, _VECTOR), _read_or_write)
