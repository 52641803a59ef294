"""A timetable's two heaps of calls, each with the highest key on top."""

from bargegym.compiling.kernels import inline_kernel
from bargegym_baselines.offline.kernels.timetable import Timetable


@inline_kernel
def push(table: Timetable, heap: int, index: int, key: int) -> None:
    """Add a call, unless it is there already."""
    if table.marks[index].queued >> heap & 1:
        return
    table.marks[index].queued |= 1 << heap
    entries, position = table.heaps, table.heap_sizes[heap]
    table.heap_sizes[heap] += 1
    while position > 0 and entries[heap, position - 1 >> 1].key < key:
        entries[heap, position] = entries[heap, position - 1 >> 1]
        position = position - 1 >> 1
    entries[heap, position].key, entries[heap, position].call = key, index


@inline_kernel
def reaches(table: Timetable, heap: int, key: int) -> bool:
    """Whether some call has at least this key."""
    return table.heap_sizes[heap] > 0 and table.heaps[heap, 0].key >= key


@inline_kernel
def pop(table: Timetable, heap: int) -> int:
    table.heap_sizes[heap] -= 1
    entries, size = table.heaps, table.heap_sizes[heap]
    top, position, child = entries[heap, 0].call, 0, 1
    while child < size:
        child += child + 1 < size and entries[heap, child + 1].key > entries[heap, child].key
        if entries[heap, child].key <= entries[heap, size].key:
            break
        entries[heap, position] = entries[heap, child]
        position, child = child, 2 * child + 1
    entries[heap, position] = entries[heap, size]
    table.marks[top].queued &= ~(1 << heap)
    return top
