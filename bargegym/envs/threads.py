"""Runs a kernel that releases the GIL over a range, on several threads."""

import functools
import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait

import joblib


def default_threads(lanes: int, lanes_per_thread: int) -> int:
    """Waking a thread costs about as much as a step, so each needs several lanes to pay."""
    return max(1, min(joblib.cpu_count(), lanes // lanes_per_thread))


def run_in_parts(run: Callable[[int, int], None], count: int, threads: int) -> None:
    """Call `run(first, end)` for equal parts of `range(count)`; this thread takes the first part."""
    if threads == 1:
        run(0, count)
        return
    pool = _pool(os.getpid(), threads - 1)
    others = [pool.submit(run, count * n // threads, count * (n + 1) // threads) for n in range(1, threads)]
    try:
        run(0, count // threads)
    finally:
        wait(others)
    for other in others:
        other.result()


@functools.cache
def _pool(process: int, workers: int) -> ThreadPoolExecutor:
    """One for each process, because a forked child inherits a pool without its threads."""
    return ThreadPoolExecutor(workers, thread_name_prefix="bargegym")
