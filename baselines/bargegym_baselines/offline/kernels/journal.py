"""Keeping or undoing a change to a timetable, in time proportional to its size."""

from bargegym.compiling.kernels import inline_kernel, kernel
from bargegym.compiling.tables import Record
from bargegym.simulation.cost import cost_of
from bargegym.simulation.port import Port
from bargegym_baselines.offline.kernels.timetable import BEST, KEPT, NOW, Timetable


@inline_kernel
def touch(table: Timetable, index: int) -> Record:
    """A node that is about to change."""
    if not table.marks[index].saved:
        table.marks[index].saved = 1
        table.saved[table.state.saved_count] = index
        table.originals[table.state.saved_count] = table.nodes[index]
        table.state.saved_count += 1
    return table.nodes[index]


@inline_kernel
def objective(port: Port, total: Record) -> float:
    return cost_of(port.rules.gamma, total.project_tardiness, total.activity_tardiness)


@inline_kernel
def is_better(port: Port, total: Record, other: Record) -> bool:
    """By the objective, then by the number of late barges."""
    cost, other_cost = objective(port, total), objective(port, other)
    return cost < other_cost or (cost == other_cost and total.late_barges < other.late_barges)


@kernel
def undo(table: Timetable) -> None:
    for position in range(table.state.saved_count):
        index = table.saved[position]
        table.nodes[index] = table.originals[position]
        table.marks[index].saved = 0
        table.cursors[table.nodes[index].quay] = index
    table.state.saved_count = 0
    table.totals[NOW] = table.totals[KEPT]


@kernel
def keep(port: Port, table: Timetable) -> None:
    """Make the change final, and note the timetable if it is the best so far."""
    state = table.state
    for position in range(state.saved_count):
        mark = table.marks[table.saved[position]]
        mark.saved = 0
        if not mark.changed:
            mark.changed = 1
            table.changed[state.changed_count] = table.saved[position]
            state.changed_count += 1
    state.saved_count = 0
    table.totals[KEPT] = table.totals[NOW]
    if not is_better(port, table.totals[BEST], table.totals[NOW]):
        table.totals[BEST] = table.totals[NOW]
        for position in range(state.changed_count):
            index = table.changed[position]
            table.best[index] = table.nodes[index]
            table.marks[index].changed = 0
        state.changed_count = 0
