"""`pbpviz sweep` on a real Dask scheduler and workers, over loopback."""

import threading
import time

import pandas as pd
from distributed import LocalCluster

SWEEP = "sweep", "5d", "--method", "standard", "--updates", 3000, "--replicates", 3
SEEDED = ["x", "method", "replicate", "ess", "updates", "acceptance", "rhat"]


def points_in(folder):
    return pd.read_csv(folder / "results.csv")[SEEDED].sort_values(SEEDED[:3], ignore_index=True)


def test_a_cluster_that_loses_a_worker_gives_the_local_points(command, tmp_path):
    interrupted = []

    def kill_a_busy_worker():
        while not (tmp_path / "far" / "results.csv").exists():
            time.sleep(0.01)
        nanny = cluster.workers[0]
        interrupted.extend(cluster.scheduler.workers[nanny.worker_address].processing)
        nanny.process.process._process.kill()

    place = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(n_workers=2, threads_per_worker=1, silence_logs=50, **place) as cluster:
        killer = threading.Thread(target=kill_a_busy_worker, daemon=True)
        killer.start()
        far = command(*SWEEP, "--out", tmp_path / "far", "--scheduler", cluster.scheduler_address)
    assert (far.status, bool(interrupted)) == (0, True)
    assert command(*SWEEP, "--out", tmp_path / "near", "--workers", 1).status == 0
    assert len(points_in(tmp_path / "far")) == 15
    pd.testing.assert_frame_equal(*(points_in(tmp_path / name) for name in ("far", "near")))


def test_an_address_that_is_none_gets_a_message(command, tmp_path):
    outcome = command(*SWEEP, "--out", tmp_path, "--scheduler", "pigeon://127.0.0.1:1")
    assert outcome.status == 2
    assert "Cannot reach a Dask scheduler at pigeon://" in outcome.err


def test_a_worker_that_joins_later_is_checked_too(command, tmp_path):
    other = tmp_path / "site" / "pbpviz-0.0.1.dist-info"
    other.mkdir(parents=True)
    (other / "METADATA").write_text("Name: pbpviz\nVersion: 0.0.1\n")

    def join_once_work_waits():
        while not cluster.scheduler.tasks:
            time.sleep(0.01)
        cluster.scale(1)

    place = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    joining = f"import sys; sys.path.insert(0, {str(other.parent)!r})"
    with LocalCluster(
        n_workers=0, threads_per_worker=1, preload=[joining], silence_logs=50, **place
    ) as cluster:
        threading.Thread(target=join_once_work_waits, daemon=True).start()
        outcome = command(
            *SWEEP, "--out", tmp_path / "far", "--scheduler", cluster.scheduler_address
        )
    assert outcome.status == 2
    assert "A worker that joined later has pbpviz 0.0.1" in outcome.err
    assert not (tmp_path / "far" / "results.csv").exists()
