"""Batches on a Dask cluster that is sound, and on one that breaks."""

import signal
import subprocess
import sys
from contextlib import ExitStack, closing

import pytest

from damage_cli.workers.cluster import ClusterWorkers
from tests.batch.cluster import NO_PACKAGE, Cluster
from tests.batch.support import ENVIRONMENT, files_in, make_decks, start, wait_until
from tests.damage1980.support import with_record
from tests.support import DECKS

pytest.importorskip("distributed", reason="Dask is an extra")
pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("ignore:Mismatched versions")]

# The command, with its time limits cut to what a test can wait for.
IMPATIENT = """
import sys
from damage_cli.main import main
from damage_cli.workers import cluster
cluster.{limit} = 2
sys.exit(main())
"""
ANOTHER_DASK = """
from distributed import versions
installed = versions.get_package_info
versions.get_package_info = lambda names: installed(names) | {"distributed": "2099.1"}
"""
# As Dask 2024.8 answers a later client.
OLD_SCHEDULER = """
from distributed import Scheduler
identity = Scheduler.identity
Scheduler.identity = lambda self: identity(self)
"""


@pytest.fixture
def start_cluster(tmp_path):
    with ExitStack() as stack:
        yield lambda prelude="": Cluster(tmp_path / "elsewhere", stack, prelude)


@pytest.fixture
def local(damage, tmp_path):
    """The files of a local batch of the decks in the folder `in`."""
    with_record(make_decks(tmp_path / "in", 60), 0.02)
    (tmp_path / "in/bad.dck").write_text("no deck")
    assert damage("batch", "in", "--out", "local").status == 1
    return files_in(tmp_path / "local")


def batch_under_way(cluster, folder, limit="UNCHANGED"):
    arguments = ["batch", "in", "--out", "out", "--scheduler", cluster.address]
    command = [sys.executable, "-c", IMPATIENT.format(limit=limit), *arguments]
    batch = subprocess.Popen(command, env=ENVIRONMENT, text=True, stderr=subprocess.PIPE)
    wait_until((folder / "out/deck0003.out").exists, batch)
    return batch


def last_words(batch):
    try:
        notices = batch.communicate(timeout=60)[1]
    finally:
        batch.kill()
    assert batch.returncode == 1
    assert "Traceback" not in notices, notices
    assert "fault of the program" not in notices
    return notices


def test_workers_die_and_then_the_scheduler(start_cluster, local, damage, tmp_path):
    cluster = start_cluster()
    first, second = cluster.add_worker(), cluster.add_worker()
    study = DECKS / "aftershock-history.dck"
    on_cluster = damage("run", study, "--scheduler", cluster.address)
    assert on_cluster[:2] == damage("run", study, "--jobs", 1)[:2]

    batch = batch_under_way(cluster, tmp_path, "NO_WORKER_SECONDS")
    first.kill()
    wait_until((tmp_path / "out/deck0020.out").exists, batch)
    second.kill()
    *_, notice, cause = last_words(batch).splitlines()
    assert "has no worker; waiting up to 2 s" in notice
    assert cause.endswith("has had no worker for 2 s")
    assert not (tmp_path / "out/summary.csv").exists()

    cluster.add_worker()
    assert damage("batch", "in", "--out", "out", "--scheduler", cluster.address).status == 1
    assert files_in(tmp_path / "out") == local

    (tmp_path / "out").rename(tmp_path / "whole")
    batch = batch_under_way(cluster, tmp_path)
    cluster.scheduler.kill()
    assert last_words(batch).endswith("has stopped, or the connection to it was lost\n")


@pytest.mark.skipif(sys.platform == "win32", reason="a process is frozen by a POSIX signal")
def test_a_scheduler_that_hangs_is_given_up(start_cluster, local, tmp_path):
    cluster = start_cluster()
    cluster.add_worker()
    batch = batch_under_way(cluster, tmp_path, "CONNECT_SECONDS = cluster.ANSWER_SECONDS")
    cluster.scheduler.send_signal(signal.SIGSTOP)
    assert last_words(batch).endswith("has not answered for 2 s\n")


def test_late_workers_of_another_build_or_of_none_run_nothing(
    start_cluster, local, damage, tmp_path, monkeypatch
):
    cluster = start_cluster()
    fit = cluster.add_worker()
    connect = ClusterWorkers.__init__

    def connect_before_they_join(workers, address):
        connect(workers, address)
        cluster.add_worker(cluster.another_build())
        cluster.add_worker(NO_PACKAGE)

    with monkeypatch.context() as patch:
        patch.setattr(ClusterWorkers, "__init__", connect_before_they_join)
        ran = damage("batch", "in", "--out", "out", "--scheduler", cluster.address)
    assert files_in(tmp_path / "out") == local
    assert ran.err.count("is left out: it has another build of damage") == 1
    assert ran.err.count("is left out: it cannot load damage") == 1

    fit.terminate()
    fit.wait()
    ran = damage("batch", "in", "--out", "none", "--scheduler", cluster.address)
    assert ran.status == 1
    assert "every worker needs this same build of damage" in ran.err.splitlines()[-1]


def test_a_scheduler_needs_no_package_and_other_versions_are_named(
    start_cluster, local, damage, tmp_path
):
    cluster = start_cluster(NO_PACKAGE + ANOTHER_DASK)
    cluster.add_worker()
    ran = damage("batch", "in", "--out", "out", "--scheduler", cluster.address)
    assert "damage: versions differ: distributed is 2099.1 on the scheduler and " in ran.err
    assert files_in(tmp_path / "out") == local

    with closing(ClusterWorkers(cluster.address)) as workers, pytest.raises(ValueError, match="x"):
        list(workers.map(int, ["1", "x"]))  # a task's own error is not taken for a refusal


def test_a_scheduler_too_old_to_talk_to(start_cluster):
    arguments = ["run", DECKS / "tornado.dck", "--scheduler", start_cluster(OLD_SCHEDULER).address]
    (cause,) = last_words(start("damage_cli", *arguments, stderr=subprocess.PIPE)).splitlines()
    assert cause.endswith("expected the same version of Dask there as here")


def test_an_inventory_in_parts_gives_the_same_files_there(start_cluster, damage, tmp_path):
    cluster = start_cluster()
    cluster.add_worker()
    city = ("batch", DECKS / "templates/city.xlsx", "--template", "city", "--summary-only")
    assert damage(*city, "--out", "here").status == 0
    assert damage(*city, "--out", "there", "--scheduler", cluster.address).status == 0
    assert files_in(tmp_path / "there") == files_in(tmp_path / "here")
