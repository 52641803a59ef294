"""Local processes and Dask clusters behind one interface. Both are slow to start, so both are kept."""

import atexit
import contextlib
import logging
import os
import signal
import sys
import threading
import traceback
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from multiprocessing import resource_tracker
from typing import Any, NamedTuple

from joblib.externals import loky

from bargegym.errors import InputError, import_extra, text

IDLE_SECONDS = 300  # a local process that gets no task for this long exits
CONNECT_SECONDS = 10
THREAD_LIMITS = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS")


class Workers(NamedTuple):
    submit: Callable[..., Future[Any]]
    backlog: int  # how many tasks to have under way; a long run never holds all of its tasks as bytes


class _Pool(NamedTuple):
    executor: Any
    size: int
    surroundings: tuple[str, ...]  # what the processes took over at their start


_idle_pools: list[_Pool] = []
_clients: dict[str, Any] = {}


@contextlib.contextmanager
def local_processes(jobs: int, tasks: int) -> Iterator[Workers]:
    """At most `jobs` processes. A run that ends early, by an error or Ctrl-C, kills them."""
    most = loky.cpu_count() if jobs == -1 else jobs
    pool = _take_pool(min(most, tasks), most)
    submit = _interrupts_held()(pool.executor.submit)
    try:
        yield Workers(submit, 2 * pool.size)
    except BaseException:
        pool.executor.shutdown(kill_workers=True)
        raise
    _idle_pools.append(pool)


def _take_pool(fewest: int, most: int) -> _Pool:
    surroundings = (os.getcwd(), *sys.path)
    while _idle_pools:
        pool = _idle_pools.pop()
        if fewest <= pool.size <= most and pool.surroundings == surroundings:
            return pool
        pool.executor.shutdown()
    executor = loky.ProcessPoolExecutor(
        fewest,
        timeout=IDLE_SECONDS,
        initializer=signal.signal,  # Ctrl-C reaches every process, and is for this one to handle
        initargs=(signal.SIGINT, signal.SIG_IGN),
        env={name: os.environ.get(name, "1") for name in THREAD_LIMITS},
    )
    return _Pool(executor, fewest, surroundings)


@contextlib.contextmanager
def _interrupts_held() -> Iterator[None]:
    """Put off Ctrl-C, which would leave a task half sent. A process started meanwhile inherits the mask."""
    if sys.platform == "win32" or threading.current_thread() is not threading.main_thread():
        yield
        return
    resource_tracker.ensure_running()  # starting it later would reset the mask
    held = []
    handler = signal.signal(signal.SIGINT, lambda *_: held.append(True))  # other threads are not masked
    mask = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, mask)
        signal.signal(signal.SIGINT, handler)
        if held:
            signal.raise_signal(signal.SIGINT)


@contextlib.contextmanager
def cluster(address: str) -> Iterator[Workers]:
    """The workers of a Dask scheduler, which runs a lost worker's tasks again on the others."""
    client = _connect(text("scheduler", address))
    threads = sum(client.nthreads().values())
    if threads == 0:
        print(f"bargegym: waiting for a worker to join the scheduler at {address}.", file=sys.stderr)
    executor = client.get_executor(pure=False)
    logger = logging.getLogger("tornado.application")
    logger.removeFilter(_is_not_about_a_result)
    submit = _interrupts_held()(executor.submit)
    try:
        yield Workers(submit, max(4 * threads, 256))  # with work in hand for workers that join later
    except Exception:
        if client.status == "running":
            raise
        _disconnect(address)
        raise InputError(f"lost the Dask scheduler at {address!r}") from None
    finally:
        if client.status == "running":
            logger.addFilter(_is_not_about_a_result)
            executor.shutdown(wait=False)  # cancels what is left


def _is_not_about_a_result(record: logging.LogRecord) -> bool:
    """Dask logs a traceback for a task that is cancelled while its result is being fetched."""
    frames = traceback.walk_tb(record.exc_info[2]) if record.exc_info else ()
    return not any(frame.f_globals.get("__name__") == "distributed.cfexecutor" for frame, _ in frames)


def _connect(address: str) -> Any:
    distributed = import_extra("distributed", "cluster")
    if address in _clients and _clients[address].status != "running":
        _disconnect(address)
    if address not in _clients:
        try:
            _clients[address] = distributed.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError) as error:
            raise InputError(f"cannot reach a Dask scheduler at {address!r}: {error}") from None
        atexit.register(_disconnect, address)  # after Dask's own exit handlers, so that it runs before them
    return _clients[address]


def _disconnect(address: str) -> None:
    if address not in _clients:
        return
    logger = logging.getLogger("distributed.client")  # it logs a traceback if closed while it reconnects
    was_disabled, logger.disabled = logger.disabled, True
    try:
        _clients.pop(address).close()
    finally:
        logger.disabled = was_disabled
