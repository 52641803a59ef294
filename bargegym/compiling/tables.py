"""Named NumPy tables that share one buffer.

A kernel receives the whole set as a single pointer and reads `port.calls[c].handling`, as Python does. That
keeps calls between kernels cheap, and makes a copy, a pickle or a snapshot a matter of one buffer.
"""

import math
import weakref
from typing import Any, ClassVar, Self, TypeVar

import numba
import numpy as np
from llvmlite import ir
from numba.core import cgutils, types
from numba.core.imputils import lower_constant
from numba.core.typing.templates import AttributeTemplate
from numba.extending import (
    NativeValue,
    infer_getattr,
    lower_builtin,
    lower_getattr_generic,
    models,
    register_model,
    type_callable,
    typeof_impl,
    unbox,
)
from numpy.typing import DTypeLike

Record = Any  # one row of a table, with its fields as attributes

_HEADER_WORDS = 3  # for each table: its offset in bytes, its rows and its columns
_ALIGNMENT = 64


def record(*integers: str, floats: tuple[str, ...] = ()) -> np.dtype[Any]:
    """A row of 64-bit fields."""
    return np.dtype([(name, np.int64) for name in integers] + [(name, np.float64) for name in floats])


class Table:
    """Declares a table of 1 or 2 dimensions, or a single record with 0."""

    def __init__(self, dtype: DTypeLike, dimensions: int = 1):
        plain = np.dtype(dtype)
        self.dtype = np.dtype((np.record, plain)) if plain.names else plain
        self.dimensions = dimensions

    def __get__(self, tables: object, owner: type) -> Any:
        return self  # an instance finds its array first, in its own attributes


class _TablesClass(type):
    """Lets a kernel name a class of tables, in `tables_at`."""


class Tables(metaclass=_TablesClass):
    """Subclass with `Table` attributes, and construct with the shape of each. All tables start as zeros."""

    declared: ClassVar[dict[str, Table]]
    _numba_type_: ClassVar["_TablesType"]

    def __init_subclass__(cls) -> None:
        cls.declared = {name: table for name, table in vars(cls).items() if isinstance(table, Table)}
        fields = tuple((name, numba.from_dtype(t.dtype), t.dimensions) for name, t in cls.declared.items())
        cls._numba_type_ = _TablesType(f"{cls.__module__}.{cls.__name__}", fields)

    def __init__(self, **shapes: int | tuple[int, int]):
        header: list[int] = []
        size = 8 * _HEADER_WORDS * len(self.declared)
        for name, table in self.declared.items():
            shape: Any = shapes[name] if table.dimensions else 1
            rows, columns = shape if table.dimensions == 2 else (shape, 1)
            size = _ALIGNMENT * math.ceil(size / _ALIGNMENT)
            header += [size, rows, columns]
            size += int(rows * columns) * table.dtype.itemsize
        buffer = np.zeros(size, np.uint8)
        buffer[: 8 * len(header)].view(np.int64)[:] = header
        self._attach(buffer)

    def copy(self) -> Self:
        twin = object.__new__(type(self))
        twin._attach(self.buffer.copy())
        return twin

    def __getstate__(self) -> bytes:
        return self.buffer.tobytes()

    def __setstate__(self, state: bytes) -> None:
        self._attach(np.frombuffer(state, np.uint8).copy())

    def _attach(self, buffer: np.ndarray[Any, Any]) -> None:
        self.buffer = buffer
        self.address = buffer.ctypes.data
        header = np.ndarray((len(self.declared), _HEADER_WORDS), np.int64, buffer).tolist()
        self.offsets = {name: offset for name, (offset, _, _) in zip(self.declared, header, strict=True)}
        for (name, table), (offset, *shape) in zip(self.declared.items(), header, strict=True):
            array = np.ndarray(shape[: max(table.dimensions, 1)], table.dtype, buffer, offset)
            setattr(self, name, array if table.dimensions else array[0])
        if numba.config.DISABLE_JIT:
            _by_address[self.address] = self


AnyTables = TypeVar("AnyTables", bound=Tables)
_by_address: weakref.WeakValueDictionary[int, Any] = weakref.WeakValueDictionary()


def tables_at(address: int, kind: type[AnyTables]) -> AnyTables:
    """In a kernel: the tables of a class at an address. Their owner must keep them alive."""
    return _by_address[address]


class _TablesType(types.Type):
    def __init__(self, name: str, fields: tuple[tuple[str, Any, int], ...]):
        self.fields = fields
        super().__init__(name)

    @property
    def key(self) -> Any:
        return self.name, self.fields

    def field(self, name: str) -> tuple[int, Any] | None:
        for index, (field, dtype, dimensions) in enumerate(self.fields):
            if field == name:
                return index, types.Array(dtype, dimensions, "C") if dimensions else dtype
        return None


register_model(_TablesType)(models.OpaqueModel)
typeof_impl.register(_TablesClass)(lambda tables_class, context: tables_class._numba_type_)


@infer_getattr
class _TableAttribute(AttributeTemplate):
    key = _TablesType

    def generic_resolve(self, tables: _TablesType, name: str) -> Any:
        found = tables.field(name)
        return found and found[1]


@lower_getattr_generic(_TablesType)
def _load_table(context: Any, builder: Any, tables: Any, base: Any, name: str) -> Any:
    index, kind = tables.field(name)
    header = builder.bitcast(base, ir.IntType(64).as_pointer())
    offset, *shape = (
        builder.load(cgutils.gep_inbounds(builder, header, _HEADER_WORDS * index + word))
        for word in range(_HEADER_WORDS)
    )
    for word in (offset, *shape):
        word.set_metadata("invariant.load", builder.module.add_metadata([]))
    data = builder.gep(base, [offset], inbounds=True)
    if not isinstance(kind, types.Array):
        return builder.bitcast(data, context.get_value_type(kind))
    array = context.make_array(kind)(context, builder)
    item = context.get_constant(types.intp, context.get_abi_sizeof(context.get_data_type(kind.dtype)))
    strides = [item] if kind.ndim == 1 else [builder.mul(item, shape[1]), item]
    data = builder.bitcast(data, array.data.type)
    context.populate_array(
        array, data=data, shape=shape[: kind.ndim], strides=strides, itemsize=item, meminfo=None
    )
    return array._getvalue()


@lower_constant(_TablesType)
def _class_as_constant(context: Any, builder: Any, kind: Any, tables_class: Any) -> Any:
    return context.get_constant_null(kind)  # only its type is used, by tables_at


@unbox(_TablesType)
def _unbox_tables(kind: Any, tables: Any, c: Any) -> Any:
    address = c.pyapi.object_getattr_string(tables, "address")
    pointer = c.pyapi.long_as_voidptr(address)
    c.pyapi.decref(address)
    return NativeValue(pointer, is_error=c.pyapi.c_api_error())


# Not an inlined overload: after one, Numba drops stores to arrays that it cannot trace to an argument.
@type_callable(tables_at)
def _type_tables_at(context: Any) -> Any:
    return lambda address, kind: kind


@lower_builtin(tables_at, types.Integer, _TablesType)
def _pointer_to(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    return builder.inttoptr(arguments[0], context.get_value_type(signature.return_type))
