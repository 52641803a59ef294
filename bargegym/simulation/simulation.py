"""The simulator as Python sees it: it issues requests and takes plans."""

from typing import Self

from bargegym.errors import InputError
from bargegym.model.instance import Instance
from bargegym.model.schedule import TIMING, Schedule
from bargegym.simulation.building import build_port
from bargegym.simulation.entries import book_and_advance
from bargegym.simulation.locking import PortLock
from bargegym.simulation.plan import Plan
from bargegym.simulation.port import NONE, Port
from bargegym.simulation.request import Request, refuse_misfit
from bargegym.simulation.snapshot import Snapshot


class Simulation:
    """A running port, paused whenever a barge needs a plan.

    simulation = Simulation(instance)
    while request := simulation.request:
        simulation.submit(request.best_plan())
    print(simulation.schedule().kpis())
    """

    def __init__(self, instance: Instance):
        self._instance = checked_instance(instance)
        self._port, self._lock = build_port(instance), PortLock()
        book_and_advance(self._port)

    @property
    def instance(self) -> Instance:
        """The instance being played. It holds the future, so a fair policy does not read it."""
        return self._instance

    @property
    def request(self) -> Request | None:
        """The request that waits for a plan, or None once the port has drained."""
        with self._lock:
            if self._port.request.barge == NONE:
                return None
            return Request(self.instance, self._port, range(self._port.request.call_count), self._lock)

    def submit(self, plan: Plan) -> None:
        """Book a plan's appointments, and run on to the next request."""
        with self._lock:
            port, count = self._port, int(self._port.request.call_count)
            if port.request.barge == NONE:
                raise InputError("every barge is planned already")
            refuse_misfit(plan, count, self.instance.barge_names[port.request.barge])
            port.rotation[:count] = plan.order
            if plan.slack is not None:
                port.slots["slack"][:count] = plan.slack
            book_and_advance(port)

    def schedule(self) -> Schedule:
        """What has happened so far."""
        with self._lock:
            return schedule_of(self.instance, self._port)

    def snapshot(self) -> Snapshot:
        """The present state, for look-ahead and tree search."""
        with self._lock:
            return Snapshot(self.instance, self._port)

    def restore(self, snapshot: Snapshot) -> None:
        """Go back, or forward, to a snapshot taken on the same instance."""
        if not isinstance(snapshot, Snapshot):
            raise InputError(f"restore takes what Simulation.snapshot gave, not {snapshot!r:.80}")
        with self._lock:
            snapshot._write_to(self.instance, self._port)

    def __copy__(self) -> Self:
        """A copy runs on by itself: one that shared the port would move the original."""
        twin = object.__new__(type(self))
        with self._lock:
            twin.__dict__.update(self.__dict__, _port=self._port.copy(), _lock=PortLock())
        return twin


def checked_instance(instance: Instance) -> Instance:
    if not isinstance(instance, Instance):
        raise InputError(
            f"expected an Instance, from load_instance(path) or scenario.generate(seed), not {instance!r:.80}"
        )
    return instance


def schedule_of(instance: Instance, port: Port) -> Schedule:
    return Schedule(instance, port.timings.view("i8").copy().view(TIMING))
