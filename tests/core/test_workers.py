"""The same replicates on any number of threads, processes or cluster workers."""

import os
import signal
import subprocess
import sys
import time

import numpy as np
import psutil
import pytest

import jackreport as jr
from jackreport.resampling._engine import _passes

X = np.random.default_rng(1).normal(size=2001)


@pytest.mark.parametrize("statistic", ["mean", "sd", "kurtosis", "median"])
def test_threads_and_batch_size_change_nothing(statistic, monkeypatch):
    serial = jr.bootstrap(X, statistic, seed=5, n_resamples=700, workers=1).replicates
    monkeypatch.setattr(_passes, "BATCH_DRAWS", 7000)
    threaded = jr.bootstrap(X, statistic, seed=5, n_resamples=700, workers=3).replicates
    assert (threaded == serial).all()


def test_a_lambda_runs_in_other_processes_with_fewer_threads():
    def statistic(x):
        return [x.mean(), os.getpid(), int(os.environ.get("OPENBLAS_NUM_THREADS", 0))]

    serial, parallel = (
        jr.bootstrap(
            np.arange(1, 21), lambda x: statistic(x), seed=5, n_resamples=99, workers=count
        ).replicates.to_numpy()
        for count in (1, 3)
    )
    assert (parallel[:, 0] == serial[:, 0]).all()
    assert os.getpid() not in parallel[:, 1]
    assert 1 <= parallel[:, 2].max() <= max(1, os.cpu_count() // 3, serial[0, 2])


def test_a_dask_cluster_survives_a_killed_worker(tmp_path):
    from distributed import Client, LocalCluster

    fatal = jr.bootstrap(X, "mean", seed=5, n_resamples=200).resample(100)
    killed = tmp_path / "killed"

    def statistic(x):
        if (x == fatal).all() and not killed.exists():
            killed.write_text(str(os.getpid()))
            psutil.Process().kill()
        return x.std()

    options = {"n_workers": 2, "threads_per_worker": 1, "dashboard_address": None}
    with LocalCluster(host="127.0.0.1", **options) as cluster, Client(cluster) as client:
        boot = jr.bootstrap(X, statistic, seed=5, n_resamples=200, workers=client)
        fast = jr.bootstrap(X, "sd", seed=5, n_resamples=200, workers=cluster.scheduler_address)
    assert int(killed.read_text()) != os.getpid()
    assert (boot.replicates == jr.bootstrap(X, np.std, seed=5, n_resamples=200).replicates).all()
    assert (fast.replicates == jr.bootstrap(X, "sd", seed=5, n_resamples=200).replicates).all()


@pytest.mark.skipif(sys.platform == "win32", reason="sends a POSIX signal")
def test_ctrl_c_stops_hours_of_compiled_work():
    script = """
import signal, numpy as np, jackreport as jr
signal.signal(signal.SIGINT, signal.default_int_handler)
x = np.arange(1e6)
jr.bootstrap(x, "mean", n_resamples=2)
print(flush=True)
jr.bootstrap(x, "mean", n_resamples=10**7)
"""
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, "-c", script], **pipes) as child:
        try:
            child.stdout.readline()
            time.sleep(0.5)
            child.send_signal(signal.SIGINT)
            assert "KeyboardInterrupt" in child.communicate(timeout=60)[1]
        finally:
            child.kill()


def test_a_terminal_sees_a_bar_and_a_pipe_does_not(capsys, monkeypatch):
    from jackreport import _progress

    monkeypatch.setattr(_progress, "_DELAY_SECONDS", 0)
    monkeypatch.delenv("JACKREPORT_PROGRESS", raising=False)
    jr.bootstrap(X, np.std, n_resamples=50)
    assert capsys.readouterr().err == ""
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    jr.bootstrap(X, np.std, n_resamples=50)
    assert "Resampling [" in capsys.readouterr().err
