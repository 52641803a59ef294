"""Saves what a trial can change, so that it can be undone without copying the port."""

from bargegym.compiling.kernels import inline_kernel, kernel
from bargegym.compiling.tables import Record
from bargegym.simulation.agenda import next_event, set_next_event
from bargegym.simulation.port import NONE, Port
from bargegym.simulation.swaps.broker import Broker


@kernel
def save_members(port: Port, broker: Broker, count: int) -> None:
    """Save the first `count` members' open calls, and the terminals of those that they will cancel."""
    journal = broker.journal
    for index in range(journal.terminals):
        broker.is_saved[broker.touched[index].terminal] = False
    journal.terminals = journal.bookings = journal.calls = 0
    journal.next_ask = port.state.next_ask
    for index in range(count):
        member = broker.members[index]
        broker.saved_voyages[index] = port.voyages[member.barge]
        member.first_saved = journal.calls
        call, is_cancelled = port.voyages[member.barge].next_call, False
        while call != NONE:
            broker.saved_calls[journal.calls] = call
            broker.saved_timings[journal.calls] = port.timings[call]
            broker.saved_terms[journal.calls] = port.terms[call]
            journal.calls += 1
            is_cancelled |= call == member.first
            if is_cancelled and not broker.is_saved[port.calls[call].terminal]:
                _save_terminal(port, broker, port.terminals[port.calls[call].terminal])
            call = port.terms[call].next
        member.end_saved = journal.calls


@kernel
def undo(port: Port, broker: Broker, count: int) -> None:
    """Put back what `save_members` saved."""
    port.state.next_ask = broker.journal.next_ask
    for index in range(count):
        port.voyages[broker.members[index].barge] = broker.saved_voyages[index]
    for index in range(broker.journal.calls):
        call = broker.saved_calls[index]
        port.timings[call], port.terms[call] = broker.saved_timings[index], broker.saved_terms[index]
    for index in range(broker.journal.terminals):
        saved = broker.touched[index]
        port.terminals[saved.terminal] = broker.saved_terminals[saved.terminal]
        terminal = port.terminals[saved.terminal]
        for quay in range(terminal.first_quay, terminal.first_quay + terminal.quay_count):
            port.quays[quay] = broker.saved_quays[quay]
        for offset in range(terminal.booking_count):
            port.bookings[terminal.first_booking + offset] = broker.saved_bookings[
                saved.first_booking + offset
            ]
        if saved.event != next_event(port, terminal):
            set_next_event(port, terminal, saved.event)


@inline_kernel
def has_new_plan(port: Port, broker: Broker, member: Record) -> bool:
    """Whether any of a member's appointments differs from the saved one."""
    for index in range(member.first_saved, member.end_saved):
        old, new = broker.saved_timings[index], port.timings[broker.saved_calls[index]]
        if old.latest_arrival != new.latest_arrival or old.latest_departure != new.latest_departure:
            return True
    return False


@inline_kernel
def _save_terminal(port: Port, broker: Broker, terminal: Record) -> None:
    journal = broker.journal
    saved = broker.touched[journal.terminals]
    saved.terminal, saved.event, saved.first_booking = (
        terminal.index,
        next_event(port, terminal),
        journal.bookings,
    )
    broker.is_saved[terminal.index] = True
    broker.saved_terminals[terminal.index] = terminal
    for quay in range(terminal.first_quay, terminal.first_quay + terminal.quay_count):
        broker.saved_quays[quay] = port.quays[quay]
    for offset in range(terminal.booking_count):
        broker.saved_bookings[journal.bookings + offset] = port.bookings[terminal.first_booking + offset]
    journal.terminals += 1
    journal.bookings += terminal.booking_count
