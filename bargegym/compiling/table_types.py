"""How kernels read and write tables.

These types do less than Numba's arrays and records: no slices, and no negative indices. In return an access
is a few instructions, and LLVM is told that different fields and tables never overlap.
"""

import operator
from typing import Any

import numba
from llvmlite import ir
from numba.core import cgutils, types
from numba.core.imputils import lower_constant
from numba.core.types.containers import BaseTuple, UniTuple
from numba.core.typing.templates import AbstractTemplate, AttributeTemplate, infer_global
from numba.extending import (
    NativeValue,
    infer_getattr,
    lower_builtin,
    lower_getattr_generic,
    lower_setattr_generic,
    models,
    register_model,
    type_callable,
    unbox,
)

HEADER_WORDS = 3  # for each table: its address, its rows and its columns
_WORD = ir.IntType(64)


class TablesType(types.Type):
    """A pointer to the header of some tables. `fields` has the name, dtype and dimensions of each."""

    def __init__(self, name: str, fields: tuple[tuple[str, Any, int], ...]):
        self.fields = fields
        self.members = {
            field: TableType(f"{name}.{field}", place, dtype, dimensions)
            for place, (field, dtype, dimensions) in enumerate(fields)
        }
        super().__init__(name)

    @property
    def key(self) -> Any:
        return self.name, self.fields


class TableType(types.Type):
    """The same pointer, for one of the tables."""

    def __init__(self, name: str, place: int, dtype: Any, dimensions: int):
        self.place, self.dtype, self.dimensions = place, dtype, dimensions
        self.item = _RowType(dtype) if dtype.names else _widened(dtype)
        super().__init__(name)

    @property
    def key(self) -> Any:
        return self.name, self.place, self.dtype, self.dimensions


class _RowType(types.Type):
    """A pointer to a record."""

    def __init__(self, dtype: Any):
        self.dtype = dtype
        super().__init__(f"row({','.join(name + dtype[name].char for name in dtype.names)})")


for _kind in (TablesType, TableType, _RowType):
    register_model(_kind)(models.OpaqueModel)


def _widened(dtype: Any) -> Any:
    """Narrow integers only save room: a kernel sees 64 bits."""
    return types.int64 if dtype.kind == "i" else numba.from_dtype(dtype)


def _header_word(builder: Any, table: TableType, header: Any, word: int) -> Any:
    place = _WORD(HEADER_WORDS * table.place + word)
    value = builder.load(builder.gep(builder.bitcast(header, _WORD.as_pointer()), [place], inbounds=True))
    value.set_metadata("invariant.load", builder.module.add_metadata([]))
    return value


def item_address(context: Any, builder: Any, table: TableType, header: Any, indices: list[Any]) -> Any:
    """Where a row or a cell is, given an index of 64 bits for each dimension."""
    if context.enable_boundscheck:
        for axis, index in enumerate(indices):
            cgutils.do_boundscheck(context, builder, index, _header_word(builder, table, header, 1 + axis))
    first = builder.inttoptr(_header_word(builder, table, header, 0), cgutils.voidptr_t)
    if not indices:
        return first
    position = indices[-1]
    if len(indices) == 2:
        position = builder.add(builder.mul(indices[0], _header_word(builder, table, header, 2)), position)
    return builder.gep(first, [builder.mul(position, _WORD(table.dtype.itemsize))], inbounds=True)


def set_apart(access: Any, name: str) -> Any:
    """Tell LLVM that a load or a store can overlap only with others of this name."""
    add = access.module.add_metadata
    kind = add([name, add(["bargegym"]), _WORD(0)])
    access.set_metadata("tbaa", add([kind, kind, _WORD(0)]))
    return access


def _load(context: Any, builder: Any, address: Any, dtype: Any, name: str) -> Any:
    stored = numba.from_dtype(dtype)
    model = context.data_model_manager[stored]
    data = builder.load(builder.bitcast(address, model.get_data_type().as_pointer()), align=1)
    return context.cast(builder, model.from_data(builder, set_apart(data, name)), stored, _widened(dtype))


def _store(context: Any, builder: Any, address: Any, dtype: Any, name: str, value: Any, kind: Any) -> None:
    stored = numba.from_dtype(dtype)
    data = context.data_model_manager[stored].as_data(builder, context.cast(builder, value, kind, stored))
    set_apart(builder.store(data, builder.bitcast(address, data.type.as_pointer()), align=1), name)


@infer_getattr
class _TableOfTables(AttributeTemplate):
    key = TablesType

    def generic_resolve(self, tables: TablesType, name: str) -> Any:
        table = tables.members.get(name)
        return table.item if table is not None and table.dimensions == 0 else table


@lower_getattr_generic(TablesType)
def _table(context: Any, builder: Any, tables: Any, header: Any, name: str) -> Any:
    table = tables.members[name]
    return header if table.dimensions else item_address(context, builder, table, header, [])


@infer_getattr
class _FieldOfRow(AttributeTemplate):
    key = _RowType

    def generic_resolve(self, row: _RowType, name: str) -> Any:
        return _widened(row.dtype[name]) if name in row.dtype.names else None


def _field(builder: Any, row: Any, address: Any, name: str) -> tuple[Any, Any, str]:
    dtype, offset = row.dtype.fields[name]
    return builder.gep(address, [_WORD(offset)], inbounds=True), dtype, f"{row.name}.{name}"


@lower_getattr_generic(_RowType)
def _get_field(context: Any, builder: Any, row: Any, address: Any, name: str) -> Any:
    return _load(context, builder, *_field(builder, row, address, name))


@lower_setattr_generic(_RowType)
def _set_field(context: Any, builder: Any, signature: Any, arguments: Any, name: str) -> None:
    (row, kind), (address, value) = signature.args, arguments
    _store(context, builder, *_field(builder, row, address, name), value, kind)


def _index_type(table: Any, index: Any) -> Any:
    parts = tuple(index) if isinstance(index, BaseTuple) else (index,)
    is_whole = all(isinstance(part, types.Integer) for part in parts)
    if isinstance(table, TableType) and is_whole and len(parts) == table.dimensions:
        return types.int64 if table.dimensions == 1 else UniTuple(types.int64, 2)
    return None


@infer_global(operator.getitem)
class _GetItem(AbstractTemplate):
    def generic(self, arguments: Any, keywords: Any) -> Any:
        table, index = arguments[0], _index_type(*arguments)
        return None if index is None else table.item(table, index)


@infer_global(operator.setitem)
class _SetItem(AbstractTemplate):
    def generic(self, arguments: Any, keywords: Any) -> Any:
        table, index = arguments[0], _index_type(*arguments[:2])
        return None if index is None else types.none(table, index, table.item)


def _indexed(context: Any, builder: Any, table: Any, header: Any, index: Any) -> Any:
    indices = [index] if table.dimensions == 1 else cgutils.unpack_tuple(builder, index)
    return item_address(context, builder, table, header, indices)


@lower_builtin(operator.getitem, TableType, types.Any)
def _get_item(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    table = signature.args[0]
    address = _indexed(context, builder, table, *arguments)
    return address if table.dtype.names else _load(context, builder, address, table.dtype, table.name)


@lower_builtin(operator.setitem, TableType, types.Any, types.Any)
def _set_item(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    table, value = signature.args[0], arguments[2]
    address = _indexed(context, builder, table, *arguments[:2])
    if table.dtype.names:
        cgutils.raw_memcpy(builder, address, value, _WORD(table.dtype.itemsize), 1)
    else:
        _store(context, builder, address, table.dtype, table.name, value, table.item)
    return context.get_dummy_value()


@type_callable(len)
def _type_len(context: Any) -> Any:
    return lambda table: types.int64 if isinstance(table, TableType) else None


@lower_builtin(len, TableType)
def _rows(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    return _header_word(builder, signature.args[0], arguments[0], 1)


@lower_constant(TablesType)
def _class_as_constant(context: Any, builder: Any, kind: Any, tables_class: Any) -> Any:
    return context.get_constant_null(kind)  # only its type is used, by tables_at


@unbox(TablesType)
def _unbox_tables(kind: Any, tables: Any, c: Any) -> Any:
    address = c.pyapi.object_getattr_string(tables, "address")
    pointer = c.pyapi.long_as_voidptr(address)
    c.pyapi.decref(address)
    return NativeValue(pointer, is_error=c.pyapi.c_api_error())
