"""Local workers where processes are spawned, as on Windows and macOS."""

import multiprocessing.connection
import os
import subprocess
import sys
from contextlib import closing

import pytest

from damage_cli.workers import pool
from damage_cli.workers.local import LocalWorkers
from tests.support import DECKS, ROOT

SPAWNING = """
import types
import damage_cli.workers.pool
damage_cli.workers.pool.sys = types.SimpleNamespace(platform="darwin")
"""


def run_script(folder, text):
    (folder / "script.py").write_text(SPAWNING + text)
    environment = os.environ | {"PYTHONPATH": str(ROOT)}
    command = [sys.executable, "script.py"]
    return subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)


@pytest.mark.slow
def test_a_script_with_no_main_guard_is_told_of_it_once(tmp_path):
    deck = str(DECKS / "aftershock-study.dck")
    ran = run_script(tmp_path, f"damage_cli.run({deck!r}, jobs=2)")
    assert ran.returncode == 1
    assert 'if __name__ == "__main__":' in ran.stderr.splitlines()[-1]
    assert ran.stderr.count("Traceback") == 1  # the script's own, and none of a worker


def test_a_script_with_the_guard_shares_its_work(tmp_path):
    work = """
from damage_cli.workers.local import local_runtime
if __name__ == "__main__":
    with local_runtime(2) as runtime:
        print(*runtime.map(abs, [-1, -2, -3]))
"""
    ran = run_script(tmp_path, work)
    assert (ran.stdout, ran.stderr) == ("1 2 3\n", "")


def process_of(number):
    return number, os.getpid()


def test_more_workers_than_windows_can_wait_on_at_once(monkeypatch):
    def wait_as_windows_does(handles, timeout=None):
        if len(handles) > 63:
            raise ValueError(f"need at most 63 handles, got a sequence of length {len(handles)}")
        return multiprocessing.connection.wait(handles, timeout)

    monkeypatch.setattr(pool, "wait", wait_as_windows_does)
    with closing(LocalWorkers(70)) as workers:
        numbers, processes = zip(*workers.map(process_of, range(200)), strict=True)
    assert numbers == tuple(range(200))
    assert len(set(processes)) == 70
