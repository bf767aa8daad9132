import json
import os
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import BrokenExecutor, ThreadPoolExecutor
from contextlib import suppress
from functools import partial

import pandas as pd
import psutil
import pytest
from distributed import Client, LocalCluster

from ionotrend.core import InputError, run_study
from ionotrend.core.parallel.pool import Pool, local_workers
from ionotrend.core.simulation import studies
from ionotrend.dashboard.commands.main import main

STUDY = {"study": "mean", "runs": 60, "sizes": [32], "seed": 3}


@pytest.fixture(scope="module")
def expected():
    with ThreadPoolExecutor(1) as executor:
        return run_study(**STUDY, executor=executor).to_frame()


def test_an_interrupted_study_resumes(tmp_path, expected):
    def interrupt(done, total):
        if done == 10:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        run_study(**STUDY, progress=interrupt, checkpoint=tmp_path / "kept")
    with (tmp_path / "kept").open("a") as stream:
        stream.write("[29,[[0.1")  # as a kill would leave it
    counts = []
    resumed = run_study(**STUDY, progress=lambda done, total: counts.append(done), checkpoint=tmp_path / "kept")
    assert counts == list(range(11, 31))
    pd.testing.assert_frame_equal(resumed.to_frame(), expected)
    with pytest.raises(InputError, match="not a checkpoint of this study"):
        run_study(**STUDY | {"seed": 4}, checkpoint=tmp_path / "kept")


def test_dask_gives_the_same_numbers_though_a_worker_dies(expected, capsys):
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "silence_logs": 60}
    with LocalCluster(n_workers=2, threads_per_worker=1, **options) as cluster, Client(cluster) as client:
        victim, killed = next(iter(client.run(os.getpid).values())), []

        def kill_midway(done, total):
            if done == 5:
                os.kill(victim, signal.SIGTERM if os.name == "nt" else signal.SIGKILL)
                killed.append(victim)

        found = run_study(**STUDY, executor=client.get_executor(pure=False), progress=kill_midway).to_frame()
        assert killed
        pd.testing.assert_frame_equal(found, expected)
        command = f"simulate --study mean --runs 60 --sizes 32 --seed 3 --json --scheduler {cluster.scheduler_address}"
        assert main(command.split()) == 0
    assert [row["error"] for row in json.loads(capsys.readouterr().out)] == pytest.approx(expected["error"].tolist())


@pytest.fixture
def pool():
    yield (made := Pool())
    made.stop()


def test_threads_share_one_pool_of_workers(pool):
    workers = set()
    threads = [
        threading.Thread(target=lambda: workers.add(pool.submit(os.getpid).result()))
        for _ in range(local_workers() + 2)
    ]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert 1 <= len(workers) <= local_workers()


def test_stopping_ends_running_and_cancelled_work_and_refuses_more(pool, caplog):
    pool.submit(int).result()
    endless = [pool.submit(partial(time.sleep, 3600)) for _ in range(4 * local_workers() + 4)]
    assert endless[-1].cancel()
    pool.stop()
    assert all(future.exception(timeout=60) for future in endless[:-1])
    assert "have been stopped" in str(pool.submit(int).exception())
    assert not caplog.records


def test_the_pool_recovers_from_a_dead_worker(pool):
    assert isinstance(pool.submit(partial(os._exit, 1)).exception(), BrokenExecutor)
    assert pool.submit(int).result() == 0


@pytest.mark.parametrize("study", ["mean", "components", "size", "power"])
def test_a_run_that_cannot_be_fitted_is_counted_and_left_out(study, monkeypatch):
    plan, failures = studies._plan, [InputError("Wild weights.")]

    def failing_plan(*arguments):
        def measure(network, random):
            if failures:
                raise failures.pop()
            return [1.0] * len(cases)

        cases = plan(*arguments)[0]
        return cases, measure

    monkeypatch.setattr(studies, "_plan", failing_plan)
    with ThreadPoolExecutor(1) as executor:
        result = run_study(study, 4, sizes=[32], executor=executor)
        assert result.runs == 3
        assert result.warnings == ("Left out 1 of 4 runs, which could not be fitted: Wild weights.",)
        failures.append(InputError("Wild weights."))
        with pytest.raises(InputError, match="No run could be fitted: Wild weights"):
            run_study(study, 1, sizes=[32], executor=executor)


@pytest.mark.skipif(sys.platform == "win32", reason="It needs SIGKILL.")
def test_workers_end_when_their_parent_is_killed():
    script = (
        "import os, sys; from ionotrend.core.parallel.pool import LOCAL_POOL\n"
        "print(LOCAL_POOL.submit(os.getpid).result(), flush=True); sys.stdin.read()"
    )
    with subprocess.Popen([sys.executable, "-c", script], stdin=subprocess.PIPE, stdout=subprocess.PIPE) as parent:
        worker = psutil.Process(int(parent.stdout.readline()))
        parent.kill()
    with suppress(psutil.NoSuchProcess):
        for _ in range(600):
            if worker.status() == psutil.STATUS_ZOMBIE:
                break
            time.sleep(0.1)
        assert worker.status() == psutil.STATUS_ZOMBIE
