"""Test against a real `dask scheduler` and two `dask worker` processes, on the loopback address alone."""

import json
import math
import socket
import subprocess
import sys
import time
from contextlib import ExitStack
from types import SimpleNamespace

import pandas as pd
import pytest

import microsim
from microsim import stochastic
from microsim.runs.parallel import cluster as on_dask
from microsim.runs.parallel.pool import finished_tasks

LOOPBACK = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    distributed, folder = pytest.importorskip("distributed"), tmp_path_factory.mktemp("dask")
    with ExitStack() as stack:

        def start(*arguments):
            process = stack.enter_context(subprocess.Popen([sys.executable, "-m", "dask", *arguments], cwd=folder))
            stack.callback(process.kill)
            return process

        scheduler = start("scheduler", *LOOPBACK, "--port", "0", "--scheduler-file", "scheduler.json")
        while not (file := folder / "scheduler.json").exists() or not file.read_bytes().endswith(b"}"):
            assert scheduler.poll() is None
            time.sleep(0.1)
        address = json.loads(file.read_bytes())["address"]
        options = ("--nthreads", "1", "--no-nanny", "--memory-limit", "3GB", "--local-directory", ".")
        workers = [start("worker", address, *LOOPBACK, *options, "--name", str(number)) for number in range(2)]
        client = stack.enter_context(distributed.Client(address, set_as_default=False))
        client.wait_for_workers(2, timeout=120)
        yield SimpleNamespace(address=address, workers=workers, client=client)


def test_shards_are_the_same_as_on_local_cores(cluster):
    options = {"agents": 3000, "until": 2030, "shards": 3}
    local, remote = microsim.run(**options), microsim.run(**options, scheduler=cluster.address)
    pd.testing.assert_frame_equal(remote.fund, local.fund, check_exact=True)
    pd.testing.assert_frame_equal(remote.distribution, local.distribution, check_exact=True)


def test_a_users_rules_travel_to_the_workers(cluster, small, tmp_path):
    (file := tmp_path / "mine.py").write_text("def contribution(person):\n    return 0.0\n")
    scenario = microsim.load_scenario(rules=file)
    file.unlink()
    remote = stochastic(scenario, runs=2, scheduler=cluster.address, **small)
    pd.testing.assert_frame_equal(remote.runs, stochastic(scenario, runs=2, workers=1, **small).runs)
    fund = microsim.run(scenario, shards=2, scheduler=cluster.address, agents=2000, until=2030).fund.iloc[-1]
    assert fund["contributions"] == pytest.approx(fund["lump_sum_contributions"], abs=1e-6 * fund["payroll"])


def test_futures_are_the_same_though_a_worker_is_killed_at_work(cluster, reference_folder, small, tables, tmp_path):
    def kill_a_busy_worker(done, total):
        if 3 <= done < total and all(worker.poll() is None for worker in cluster.workers):
            known = cluster.client.scheduler_info()["workers"]
            for address, tasks in cluster.client.processing().items():
                if tasks:
                    (worker := cluster.workers[int(known[address]["name"])]).kill()
                    worker.wait()
                    return

    futures = stochastic(runs=6, variance_pairs=2, scheduler=cluster.address, progress=kill_a_busy_worker, **small)
    futures.save(tmp_path, report=False)
    assert len(cluster.client.nthreads()) == 1
    assert tables(tmp_path) == tables(reference_folder)


def test_a_worker_of_another_version_is_refused(cluster, monkeypatch):
    other = on_dask.fingerprint() | {"the version of china-pension-microsim": "0.0"}
    monkeypatch.setattr(on_dask, "fingerprint", lambda files=(): other)
    with pytest.raises(microsim.InputError, match="differs in the version of china-pension-microsim"):
        roots(scheduler=cluster.address)


def test_a_task_too_large_for_the_workers_is_refused(cluster):
    with pytest.raises(microsim.InputError, match=r"needs about 5\.0 GB.*can use 2\.4 GB"):
        roots(scheduler=cluster.address, task_bytes=5e9)


def test_a_scheduler_that_does_not_answer_gets_a_message_and_leaves_nothing(monkeypatch, small, tmp_path):
    pytest.importorskip("distributed")
    monkeypatch.setattr(on_dask, "_CONNECT_SECONDS", 0.2)
    with socket.socket() as closed, pytest.raises(microsim.InputError, match="no Dask scheduler answers"):
        closed.bind(("127.0.0.1", 0))
        stochastic(runs=2, scheduler=f"tcp://127.0.0.1:{closed.getsockname()[1]}", checkpoint=tmp_path / "out", **small)
    assert not list(tmp_path.iterdir())


def test_without_dask_the_message_names_the_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(microsim.InputError, match=r"\.\[cluster\]"):
        roots(scheduler="tcp://127.0.0.1:9")


def roots(**options):
    with finished_tasks(math.sqrt, [1, 4], **options) as finished:
        return dict(finished)
