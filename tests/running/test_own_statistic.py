"""A statistic from a file: here, in worker processes and on a cluster."""

import json
import sqlite3
import subprocess
import sys
import types
from contextlib import closing
from pathlib import Path

import numpy as np
import pytest

import jackreport as jr
from jackreport.analysis import load_statistic
from jackreport.analysis._study import _checkpoint
from jackreport.resampling._engine import _cluster

X = np.arange(20.0) ** 2
ESTIMATE = "estimate d.csv --column y --resamples 99 --statistic"
LOOPBACK = {"host": "127.0.0.1", "dashboard_address": None, "threads_per_worker": 1}


def scaled_mean(folder, factor):
    Path(folder).mkdir()
    Path(folder, "helper.py").write_text(f"def scale(x): return {factor} * x")
    Path(folder, "mine.py").write_text("import helper\ndef f(x): return helper.scale(x.mean())")
    return load_statistic(f"{folder}/mine.py:f")


def replicates(statistic, workers=None):
    return jr.bootstrap(X, statistic, seed=1, n_resamples=40, workers=workers).replicates


def test_exit_is_an_error(run):
    Path("u.py").write_text("import sys\ndef f(x): sys.exit(0)")
    code, _, said = run(f"{ESTIMATE} u.py:f")
    assert code == 2
    assert "calls exit()" in said


def test_prints_on_workers_stay_out_of_the_json():
    Path("late.py").write_text("K = 2")
    Path("u.py").write_text("def f(x):\n import late\n print('dbg')\n return late.K * x.mean()")
    words = [sys.executable, "-m", "jackreport", *f"{ESTIMATE} u.py:f --json --workers 2".split()]
    done = subprocess.run(words, capture_output=True, text=True, check=True)
    assert "failed_replicates" not in str(json.loads(done.stdout)["findings"])
    assert done.stderr.count("dbg") > 99


def test_each_file_takes_its_own_neighbour_to_the_workers():
    for factor in (2, 3):
        found = replicates(scaled_mean(f"times{factor}", factor), workers=2)
        assert np.allclose(found, factor * replicates("mean"))


def test_a_cluster_needs_no_copy_of_a_neighbour_and_names_a_missing_package(monkeypatch):
    from distributed import LocalCluster

    with LocalCluster(n_workers=1, **LOOPBACK) as cluster:
        statistic = scaled_mean("lab", 2)
        Path("lab").rename("elsewhere")
        assert np.allclose(replicates(statistic, cluster.scheduler_address), 2 * replicates("mean"))

        package = types.ModuleType("only_here")
        monkeypatch.setitem(sys.modules, "only_here", package)
        exec("def f(x): return x.mean()", vars(package))
        with pytest.raises(jr.DependencyError, match="No module named 'only_here'"):
            replicates(package.f, cluster.scheduler_address)


def test_a_cluster_without_workers_says_so(monkeypatch):
    from distributed import LocalCluster

    monkeypatch.setattr(_cluster, "_CHECK_SECONDS", 0.05)
    monkeypatch.setattr(_cluster, "_PATIENCE_SECONDS", 0.1)
    with (
        LocalCluster(n_workers=0, **LOOPBACK) as cluster,
        pytest.warns(jr.JackreportWarning, match="Waiting for a worker"),
        pytest.raises(jr.InputError, match="has no workers"),
    ):
        replicates("mean", cluster.scheduler_address)


def test_workers_end_when_their_parent_is_killed(survivors_of_killing):
    script = """
import os, time, jackreport as jr
parent = os.getpid()
def slow(x):
    if os.getpid() != parent:
        open("go", "w").close()
        time.sleep(600)
    return x.mean()
jr.bootstrap([1, 2, 4], slow, workers=2)
"""
    assert survivors_of_killing(subprocess.Popen([sys.executable, "-c", script])) == []


def test_a_locked_checkpoint_is_to_be_waited_for(monkeypatch):
    def study():
        settings = {"grid": {"n": [10]}, "methods": ["percentile"], "runs": 4, "n_resamples": 99}
        return jr.study("exponential", statistic="mean", seed=1, checkpoint="c.db", **settings)

    monkeypatch.setattr(_checkpoint, "_LOCK_SECONDS", 0.01)
    first = study()
    with closing(sqlite3.connect("c.db")) as other:
        other.execute("BEGIN EXCLUSIVE")
        with pytest.raises(jr.InputError, match=r"locked by another program.*again to resume"):
            study()
    assert study().table().equals(first.table())
