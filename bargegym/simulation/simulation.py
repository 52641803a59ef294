"""The simulator as Python sees it: it issues requests and takes plans."""

from bargegym.errors import InputError
from bargegym.model.instance import Instance
from bargegym.model.schedule import TIMING, Schedule
from bargegym.simulation.building import build_port
from bargegym.simulation.entries import book_and_advance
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
        self.instance = checked_instance(instance)
        self._port = build_port(instance)
        book_and_advance(self._port)

    @property
    def request(self) -> Request | None:
        """The request that waits for a plan, or None once the port has drained."""
        if self._port.request.barge == NONE:
            return None
        return Request(self.instance, self._port, range(self._port.request.call_count))

    def submit(self, plan: Plan) -> None:
        """Book a plan's appointments, and run on to the next request."""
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
        return schedule_of(self.instance, self._port)

    def snapshot(self) -> Snapshot:
        """The present state, for look-ahead and tree search."""
        return Snapshot(self.instance, self._port)

    def restore(self, snapshot: Snapshot) -> None:
        """Go back, or forward, to a snapshot taken on the same instance."""
        if not isinstance(snapshot, Snapshot):
            raise InputError(f"restore takes what Simulation.snapshot gave, not {snapshot!r:.80}")
        snapshot._write_to(self.instance, self._port)


def checked_instance(instance: Instance) -> Instance:
    if not isinstance(instance, Instance):
        raise InputError(
            f"expected an Instance, from load_instance(path) or scenario.generate(seed), not {instance!r:.80}"
        )
    return instance


def schedule_of(instance: Instance, port: Port) -> Schedule:
    return Schedule(instance, port.timings.view("i8").copy().view(TIMING))
