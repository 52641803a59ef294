import json
import subprocess
import sys
import time

import pytest

from tests.support.loopback import LOOPBACK_GUARD

LOOPBACK_ONLY = ["--host", "127.0.0.1", "--dashboard-address", "127.0.0.1:0", "--no-dashboard"]
DASK = f"{LOOPBACK_GUARD}\nfrom dask.__main__ import main\nmain()"


class Cluster:
    """A scheduler and its workers, started with the commands of docs/cluster.md."""

    def __init__(self, folder):
        self.folder = folder
        self.processes = []
        self.address = None

    def start_scheduler(self):
        file = self.folder / "scheduler.json"
        scheduler = self._start("scheduler", "--port", "0", "--scheduler-file", str(file))
        _wait_until(lambda: file.exists() and file.read_text().rstrip().endswith("}"))
        self.address = json.loads(file.read_text())["address"]
        return scheduler

    def start_workers(self, count):
        before = self.log().count("Registered to")
        options = ["--nthreads", "1", "--no-nanny", "--local-directory", str(self.folder)]
        workers = [self._start("worker", self.address, *options) for _ in range(count)]
        _wait_until(lambda: self.log().count("Registered to") == before + count)
        return workers

    def log(self):
        return (self.folder / "log").read_text()

    def stop(self):
        for process in self.processes:
            process.kill()
            process.wait()

    def _start(self, *arguments):
        with (self.folder / "log").open("a") as log:
            command = [sys.executable, "-c", DASK, *arguments, *LOOPBACK_ONLY]
            self.processes.append(subprocess.Popen(command, cwd=self.folder, stdout=log, stderr=log))
        return self.processes[-1]


def _wait_until(condition):
    deadline = time.monotonic() + 180
    while not condition():
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.02)


@pytest.fixture(scope="session")
def wait_until():
    return _wait_until


@pytest.fixture(scope="session")
def cluster(tmp_path_factory):
    """Two workers, which tests leave alive."""
    started = Cluster(tmp_path_factory.mktemp("cluster"))
    try:
        started.start_scheduler()
        started.start_workers(2)
        yield started
    finally:
        started.stop()


@pytest.fixture
def own_cluster(tmp_path):
    """Nothing started yet, for tests that break it."""
    empty = Cluster(tmp_path)
    yield empty
    empty.stop()


@pytest.fixture(params=["processes", "cluster"])
def elsewhere(request):
    """The keywords that send tasks to other processes."""
    if request.param == "processes":
        return {"jobs": 2}
    return {"scheduler": request.getfixturevalue("cluster").address}
