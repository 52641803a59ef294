"""Solves a small instance exactly, with OR-Tools CP-SAT."""

import concurrent.futures
import time
from typing import Any

import numpy as np

from bargegym.model.cost import cost_of
from bargegym.model.instance import Instance
from bargegym.model.schedule import Schedule
from bargegym_baselines.offline.conversion import best_schedule, empty_port, make_timetable
from bargegym_baselines.offline.cpsat_model import PortModel
from bargegym_baselines.offline.monitor import Monitor

POLL_SECONDS = 0.05


def solve(
    instance: Instance, monitor: Monitor, incumbent: Schedule, *, effort: float, seed: int
) -> tuple[Schedule, dict[str, Any]]:
    """Improve on a schedule in which no call starts later than it need, or prove it optimal."""
    port = empty_port(instance)
    problem = PortModel(instance, port, incumbent)
    solver = problem.cp.CpSolver()
    # One worker and a budget of deterministic time give the same result on any machine.
    solver.parameters.num_workers = 1
    solver.parameters.max_deterministic_time = effort
    solver.parameters.random_seed = seed % 2**31
    solver.parameters.catch_sigint_signal = False
    status = _watch(solver, problem.model, monitor, effort)

    best = incumbent
    if status in (problem.cp.OPTIMAL, problem.cp.FEASIBLE):
        quays = [
            next(quay for quay, used in call.on_quay.items() if solver.value(used)) for call in problem.calls
        ]
        starts = [solver.value(call.start) for call in problem.calls]
        found = best_schedule(instance, port, make_timetable(port, np.array(quays), np.array(starts)))
        best = min(found, incumbent, key=_rank)
    elif status != problem.cp.UNKNOWN:
        raise RuntimeError(f"CP-SAT found the model {solver.status_name(status)}, which is a bug in bargegym")
    bound = problem.total_cost(solver.best_objective_bound) / len(port.barges)
    return best, {"bound": bound, "optimal": status == problem.cp.OPTIMAL}


def _watch(solver: Any, model: Any, monitor: Monitor, effort: float) -> Any:
    """Solve on another thread, so that this one can take Ctrl-C."""
    started = time.process_time()
    with concurrent.futures.ThreadPoolExecutor(1) as pool:
        solving = pool.submit(solver.solve, model)
        try:
            # CP-SAT does not tell how much effort it has spent, so progress goes by processor time.
            while monitor.goes_on(min((time.process_time() - started) / effort, 0.99)) and not _ends(solving):
                pass
        finally:
            while not solving.done():  # a request to stop is lost if the search has yet to begin
                solver.stop_search()
                _ends(solving)
    return solving.result()


def _ends(solving: concurrent.futures.Future[Any]) -> bool:
    return bool(concurrent.futures.wait([solving], POLL_SECONDS).done)


def _rank(schedule: Schedule) -> tuple[float, int]:
    outcomes = schedule.outcomes()
    late, overdue = outcomes["project_tardiness"].sum(), outcomes["activity_tardiness"].sum()
    cost = cost_of(schedule.instance.rules.gamma, late, overdue)
    return float(cost), int((outcomes["project_tardiness"] > 0).sum())
