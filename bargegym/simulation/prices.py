"""What a minute's delay at a terminal is worth to the port: the rule behind `busy-first` and swaps.

Quay time that a busy terminal leaves unused is lost for good, so long calls there should be made early.
"""

from bargegym.compiling.kernels import inline_kernel, kernel
from bargegym.compiling.tables import Record
from bargegym.model.hours import DAY
from bargegym.simulation.port import Port

PRICE = 0.0006  # of a minute's delay, for each minute of handling and each unit of pressure


@inline_kernel
def load_of(terminal: Record) -> float:
    if terminal.utilisation >= 0:
        return terminal.utilisation
    # The past, which anyone can see; a half-busy day before minute 0 steadies the first hours.
    return (terminal.handled / terminal.quay_count + DAY / 2) / (terminal.clock + DAY)


@kernel
def update_prices(port: Port) -> None:
    """Only pressure above the port's mean has a price: among equal terminals, prices would only do harm.

    Prices stand from one arrival to the next, so that a trial compares like with like.
    """
    total, count = 0.0, len(port.terminals)
    for index in range(count):
        total += _pressure(port.terminals[index])
    for index in range(count):
        excess = _pressure(port.terminals[index]) - total / count
        port.terminals[index].price = PRICE * excess if excess > 1e-9 else 0.0


@inline_kernel
def price_calls(port: Port, urgency: float) -> None:
    """Give each call of the open request its price, times `urgency`."""
    for index in range(port.request.call_count):
        slot = port.slots[index]
        slot.urgency = urgency * port.terminals[slot.terminal].price * slot.handling


@inline_kernel
def _pressure(terminal: Record) -> float:
    """Quays × load⁶. Products, unlike powers, round alike on every platform."""
    load = min(load_of(terminal), 1.0)
    cube = load * load * load
    return terminal.quay_count * cube * cube
