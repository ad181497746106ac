"""A real Dask scheduler and two workers, on loopback, in a folder that holds no deck."""

import json
import subprocess
from contextlib import ExitStack

import pytest

from tests.batch.support import files_in, make_decks, start, wait_until
from tests.building.support import with_record
from tests.support import DECKS

distributed = pytest.importorskip("distributed", reason="Dask is an extra")


@pytest.fixture
def cluster(tmp_path):
    elsewhere = tmp_path / "elsewhere"
    elsewhere.mkdir()
    contact = elsewhere / "scheduler.json"
    loopback = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")
    with ExitStack() as stack:

        def dask(*arguments):
            process = start("dask", *arguments, *loopback, cwd=elsewhere, stderr=subprocess.DEVNULL)
            stack.callback(process.wait)
            stack.callback(process.kill)
            return process

        scheduler = dask("scheduler", "--port", 0, "--scheduler-file", contact)
        wait_until(lambda: contact.exists() and contact.read_text().endswith("}"), scheduler)
        address = json.loads(contact.read_text())["address"]
        workers = [dask("worker", address, "--nthreads", 1, "--no-nanny") for _ in range(2)]
        with distributed.Client(address, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=120)
        yield address, workers


def test_a_cluster_gives_the_local_results_even_when_a_worker_is_killed(cluster, damage, tmp_path):
    address, workers = cluster
    with_record(make_decks(tmp_path / "in", 120), 0.02)
    (tmp_path / "in/bad.dck").write_text("no deck")
    assert damage("batch", "in", "--out", "local").status == 1
    assert damage("batch", "in", "--out", "whole", "--scheduler", address).status == 1
    assert files_in(tmp_path / "whole") == files_in(tmp_path / "local")

    study = DECKS / "aftershock-history.dck"
    assert damage("run", study, "--scheduler", address)[:2] == damage("run", study, "--jobs", 1)[:2]

    batch = start("damage_cli", "batch", "in", "--out", "broken", "--scheduler", address)
    wait_until((tmp_path / "broken/deck0010.out").exists, batch)
    workers[0].kill()
    assert not (tmp_path / "broken/summary.csv").exists()
    assert batch.wait(120) == 1
    assert files_in(tmp_path / "broken") == files_in(tmp_path / "local")
