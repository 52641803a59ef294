"""The threads that step a batch together."""

import functools
import os
import time
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor

import joblib
import numba

from bargegym.envs.board import Board
from bargegym.envs.rounds import CALLER, Rounds, open_round
from bargegym.simulation.port import NONE

PATIENCE = 16_000  # looks, which take about half a millisecond
NAP = 5e-5  # seconds


def default_threads(lanes: int, lanes_per_thread: int) -> int:
    """Waking a thread costs about as much as a step, so each needs several lanes to pay."""
    return max(1, min(joblib.cpu_count(), lanes // lanes_per_thread))


class Crew:
    """`work(rounds, thread)` steps lanes for as long as that thread gets any.

    After an exception, such as Ctrl-C, helpers may still be at work, and the crew is of no more use. So
    `work` must keep alive all that it writes to.
    """

    def __init__(self, board: Board, threads: int, work: Callable[[Rounds, int], None]):
        threads = 1 if numba.config.DISABLE_JIT else threads  # plain Python has no indivisible steps
        self.process, self._board, self._work = os.getpid(), board, work
        lanes = len(board.lanes)
        self._rounds = Rounds(latest=1, taken=lanes, done=lanes, threads=threads, is_idle=threads)
        self._rounds.threads[:], self._rounds.is_idle[:] = (0, lanes, NONE), True
        self._rounds.settings.patience = PATIENCE if 1 < threads <= joblib.cpu_count() else 0
        self._helpers: dict[int, Future[None]] = {}

    def step(self, chores: list[Callable[[], None]]) -> None:
        """Play a round. This thread does the chores while the helpers begin, and then joins them."""
        open_round(self._rounds.address, self._board.address)
        try:
            self._wake_helpers()
            for chore in chores:
                chore()
            self._work(self._rounds, CALLER)
            while not self._rounds.is_idle[CALLER]:
                time.sleep(NAP)
                for helper in self._helpers.values():
                    if helper.done():
                        helper.result()  # raises what it raised
                self._work(self._rounds, CALLER)
        except BaseException:
            _pool.cache_clear()  # Ctrl-C can leave one of the pool's own locks held
            raise

    def _wake_helpers(self) -> None:
        for thread, is_idle in enumerate(self._rounds.is_idle.tolist()):
            if is_idle:
                self._rounds.is_idle[thread] = False
                pool = _pool(self.process, len(self._rounds.is_idle) - 1)
                self._helpers[thread] = pool.submit(self._work, self._rounds, thread)


@functools.cache
def _pool(process: int, workers: int) -> ThreadPoolExecutor:
    """One for each process, because a forked child inherits a pool without its threads."""
    return ThreadPoolExecutor(workers, thread_name_prefix="bargegym")
