"""Runs independent tasks in this process, on local cores, or on a Dask cluster."""

import contextlib
from collections.abc import Callable, Iterator, Sequence
from typing import Any, TypeVar

import joblib

from bargegym.errors import InputError, import_extra, whole_number

Result = TypeVar("Result")
MAX_JOBS = 1024


def run_tasks(
    function: Callable[..., Result],
    tasks: Sequence[tuple[Any, ...]],
    jobs: int = 1,
    scheduler: str | None = None,
) -> Iterator[tuple[int, Result]]:
    """Yield each task's index with `function(*task)`, as they finish. `jobs=-1` uses every core."""
    if jobs != -1:
        whole_number("jobs (or -1 for every core)", jobs, 1, MAX_JOBS)
    with _backend(scheduler):
        workers = -1 if scheduler else min(joblib.effective_n_jobs(jobs), max(len(tasks), 1))
        calls = (joblib.delayed(_indexed)(function, index, task) for index, task in enumerate(tasks))
        yield from joblib.Parallel(workers, return_as="generator_unordered", max_nbytes=None)(calls)


def _indexed(function: Callable[..., Result], index: int, task: tuple[Any, ...]) -> tuple[int, Result]:
    return index, function(*task)


@contextlib.contextmanager
def _backend(scheduler: str | None) -> Iterator[None]:
    if scheduler is None:
        yield
        return
    distributed = import_extra("distributed", "cluster")
    try:
        client = distributed.Client(scheduler, timeout=10)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot reach a Dask scheduler at {scheduler!r}: {error}") from None
    with client, joblib.parallel_config(backend="dask", client=client):
        yield
