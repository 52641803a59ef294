import os
import socket
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import psutil
import pytest

import bargegym
from bargegym import InputError, MissingExtraError
from bargegym.evaluation import workers
from bargegym.evaluation.parallel import run_tasks

STUDY = {"scenario": "small", "days": 4, "seeds": range(8)}


def policy_that_hangs_once(marker):
    """The first process to run the study's middle seed writes its id to `marker`, and never returns."""
    middle = bargegym.make_scenario("small", days=STUDY["days"]).generate(4).fingerprint()

    class Hanging(bargegym.Policy):
        def run(self, instance):
            if instance.fingerprint() == middle and not marker.exists():
                marker.write_text(str(os.getpid()))
                time.sleep(120)
            return bargegym.make_policy("profiles:slack=0").run(instance)

    return Hanging()


def test_killing_a_worker_in_mid_run_loses_no_replication(own_cluster, tmp_path, wait_until):
    own_cluster.start_scheduler()
    by_id = {str(worker.pid): worker for worker in own_cluster.start_workers(2)}
    marker = tmp_path / "in-mid-run"
    policies = {"hanging": policy_that_hangs_once(marker), "random": "random", "yes-no": "yes-no"}

    def kill_in_mid_run():
        wait_until(lambda: marker.exists() and marker.read_text())
        by_id[marker.read_text()].kill()

    with ThreadPoolExecutor(1) as thread:
        killing = thread.submit(kill_in_mid_run)
        on_cluster = bargegym.evaluate(policies, scheduler=own_cluster.address, **STUDY)
        killing.result()

    assert [run["seed"] for run in on_cluster.runs["hanging"]] == list(STUDY["seeds"])
    assert on_cluster.to_json() == bargegym.evaluate(policies, jobs=1, **STUDY).to_json()
    assert on_cluster.to_json() == bargegym.evaluate(policies, jobs=2, **STUDY).to_json()


def test_schedules_come_back_from_workers(elsewhere):
    here, there = (
        bargegym.evaluate("random", keep_schedules=True, **STUDY, **way) for way in ({}, elsewhere)
    )
    assert len(there.schedules) == len(STUDY["seeds"])
    assert all(there.schedules[key].visits() == kept.visits() for key, kept in here.schedules.items())


def test_the_cluster_of_these_tests_listens_on_loopback_only(cluster):
    sockets = [
        each for process in cluster.processes for each in psutil.Process(process.pid).net_connections()
    ]
    assert {each.laddr.ip for each in sockets if each.status == psutil.CONN_LISTEN} == {"127.0.0.1"}


def test_later_calls_reuse_the_connection(cluster):
    list(run_tasks(abs, [(1,)], scheduler=cluster.address))
    connections = cluster.log().count("Receive client connection")
    list(run_tasks(abs, [(1,)], scheduler=cluster.address))
    assert cluster.log().count("Receive client connection") == connections > 0


def test_a_module_that_the_workers_lack_is_named(cluster, tmp_path, monkeypatch):
    (tmp_path / "only_here.py").write_text("def plan(request):\n    return request.best_plan()\n")
    monkeypatch.syspath_prepend(tmp_path)
    with pytest.raises(InputError, match="a worker cannot import 'only_here'"):
        bargegym.evaluate("only_here:plan", scheduler=cluster.address, **STUDY)


def test_a_run_waits_for_a_first_worker_and_reports_a_lost_scheduler(own_cluster, capsys, caplog, wait_until):
    scheduler = own_cluster.start_scheduler()
    with ThreadPoolExecutor(1) as thread:
        try:
            run = thread.submit(dict, run_tasks(abs, [(-1,)], scheduler=own_cluster.address))
            wait_until(lambda: "waiting for a worker" in capsys.readouterr().err)
            own_cluster.start_workers(1)
            assert run.result(timeout=120) == {0: 1}

            marker = own_cluster.folder / "started"
            hang = run_tasks(lambda: (marker.touch(), time.sleep(600)), [()], scheduler=own_cluster.address)
            run = thread.submit(dict, hang)
            wait_until(marker.exists)
        finally:
            scheduler.kill()
        with pytest.raises(InputError, match="lost the Dask scheduler"):
            run.result(timeout=120)
    assert "Traceback" not in caplog.text


def test_an_address_where_nothing_listens_is_one_error(monkeypatch):
    monkeypatch.setattr(workers, "CONNECT_SECONDS", 0.3)
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{reserved.getsockname()[1]}"
        with pytest.raises(InputError, match=f"cannot reach a Dask scheduler at '{address}'"):
            bargegym.evaluate(scheduler=address, **STUDY)


@pytest.mark.parametrize("address", ["", 8786, "127.0.0.1:port", "pigeon://127.0.0.1:1"])
def test_a_malformed_address_is_one_error(address):
    with pytest.raises(InputError, match="scheduler"):
        bargegym.evaluate(scheduler=address, **STUDY)


def test_without_the_extra_the_error_gives_the_install_command(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(MissingExtraError, match=r'pip install "\.\[cluster\]"'):
        bargegym.evaluate(scheduler="tcp://127.0.0.1:1", **STUDY)
