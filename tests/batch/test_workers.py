"""Local workers, forked as on Linux and started afresh as on Windows and macOS."""

import os
import signal
import subprocess
import sys
from contextlib import closing

import psutil
import pytest

from damage_cli.workers import Lost, WorkerError
from damage_cli.workers.local import LocalWorkers
from tests.batch.support import ENVIRONMENT


def double_or_die(task):
    if task == "die":
        os._exit(3)
    return task * 2


def process_of(_):
    return os.getpid()


def test_they_keep_order_pass_errors_and_can_be_used_again():
    with closing(LocalWorkers(2)) as workers:
        large = [bytes([n]) * 2_000_000 for n in range(5)]
        assert list(workers.map(double_or_die, large)) == [each * 2 for each in large]
        with pytest.raises(TypeError):
            list(workers.map(double_or_die, [1, None, 3, 4]))
        with pytest.raises(WorkerError, match="died twice"):
            list(workers.map(double_or_die, [1, "die", 3]))
        outcomes = dict(workers.completed(double_or_die, ["die", 1]))
        assert isinstance(outcomes[0], Lost) and outcomes[1] == 2
        assert list(workers.map(double_or_die, range(100))) == list(range(0, 200, 2))


def test_a_worker_killed_while_idle_costs_nothing():
    with closing(LocalWorkers(1)) as workers:
        (first,) = workers.map(process_of, [0])
        psutil.Process(first).kill()
        (second,) = workers.map(process_of, [0])
    assert second != first and not psutil.pid_exists(second)


def die_while_replying(marker):
    """The first try is killed a moment after it returns far more than a pipe holds."""
    if not marker.exists():
        marker.touch()
        signal.setitimer(signal.ITIMER_PROF, 0.02)
    return bytes(100_000_000)


def test_a_worker_killed_while_it_replies_is_tried_again(tmp_path):
    with closing(LocalWorkers(1)) as workers:
        (reply,) = workers.map(die_while_replying, [tmp_path / "tried"])
    assert len(reply) == 100_000_000


def test_a_script_needs_no_main_guard_where_workers_are_not_forked(tmp_path):
    (tmp_path / "script.py").write_text(
        "from damage_cli.workers.local import LocalWorkers\n"
        "workers = LocalWorkers(2, may_fork=False)\n"
        "print(*workers.map(abs, [-1, -2, -3]))\n"
        "workers.close()\n"
    )
    command = [sys.executable, "script.py"]
    ran = subprocess.run(command, cwd=tmp_path, env=ENVIRONMENT, capture_output=True, text=True)
    assert (ran.stdout, ran.stderr) == ("1 2 3\n", "")


def test_workers_start_where_standard_error_is_redirected():
    script = (
        "import io, sys\n"
        "from damage_cli.workers.local import local_runtime\n"
        "sys.stderr = io.StringIO()\n"
        "with local_runtime(2) as runtime:\n"
        "    print(list(runtime.map(abs, [-1, -2])))\n"
    )
    ran = subprocess.run([sys.executable, "-c", script], env=ENVIRONMENT, capture_output=True)
    assert ran.stdout.strip() == b"[1, 2]"
