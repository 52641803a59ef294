"""Runs a kernel that releases the GIL over a range, on several threads."""

import functools
import itertools
import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

import joblib


def default_threads(lanes: int, lanes_per_thread: int) -> int:
    """Waking a thread costs about as much as a step, so each needs several lanes to pay."""
    return max(1, min(joblib.cpu_count(), lanes // lanes_per_thread))


def run_in_parts(run: Callable[[int, int], None], count: int, threads: int) -> None:
    """Call `run(first, end)` for equal parts of `range(count)`; this thread takes the first part.

    After an exception, such as Ctrl-C, other parts may still be running.
    """
    if threads == 1:
        run(0, count)
        return
    pool = _pool(os.getpid(), threads - 1)
    ends = [count * part // threads for part in range(1, threads + 1)]
    try:
        others = [pool.submit(run, first, end) for first, end in itertools.pairwise(ends)]
        run(0, ends[0])
        for other in others:
            other.result()
    except BaseException:
        _pool.cache_clear()  # Ctrl-C can leave one of the pool's own locks held
        raise


@functools.cache
def _pool(process: int, workers: int) -> ThreadPoolExecutor:
    """One for each process, because a forked child inherits a pool without its threads."""
    return ThreadPoolExecutor(workers, thread_name_prefix="bargegym")
