"""Worker processes on this machine, started only when there is work to share.

An executor fails all its tasks when one of its processes dies. So each process has an executor
of its own and one task at a time, and its death costs only that task. An executor also waits for
ever on a reply that a death cut short, so outcomes travel in files and only their names in replies.
"""

import os
import pickle
import shutil
import signal
import sys
import tempfile
import threading
import time
from collections.abc import Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Future, wait
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from typing import Any, NamedTuple

from damage_cli.workers import Function, Lost, Workers
from solver.runtime import SERIAL, Progress, Runtime

MAX_WORKERS = 256
_PARENT_CHECK_SECONDS = 0.1


def available_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return min(len(os.sched_getaffinity(0)), MAX_WORKERS)
    return min(os.cpu_count() or 1, MAX_WORKERS)


class _Running(NamedTuple):
    executor: Any
    number: int
    task: Any
    is_retry: bool


class LocalWorkers(Workers):
    share_disk = True

    def __init__(self, count: int, may_fork: bool = True) -> None:
        """A forked worker starts with the modules and kernels that this process has loaded, but
        also with its memory. Only Linux forks safely."""
        if not 1 <= count <= MAX_WORKERS:
            raise ValueError(f"jobs is {count}; expected 1 to {MAX_WORKERS}")
        self._count, self._forks = count, may_fork and sys.platform == "linux"
        self._idle: list[Any] = []
        self._running: dict[Future[Any], _Running] = {}
        self._replies: str | None = None
        """The temporary folder for outcomes."""

    def completed(self, function: Function, tasks: Iterable[Any]) -> Iterator[tuple[int, Any]]:
        try:
            for number, task in enumerate(tasks):
                finished: list[tuple[int, Any]] = []
                while len(self._running) == self._count:
                    finished += self._collect(function)
                # The freed worker gets its next task before the caller sees its last outcome.
                self._submit(function, number, task)
                yield from finished
            while self._running:
                yield from self._collect(function)
        finally:
            if self._running:
                self.close()

    def close(self) -> None:
        for executor in (*self._idle, *(each.executor for each in self._running.values())):
            executor.shutdown(kill_workers=True)
        if self._replies:
            shutil.rmtree(self._replies, ignore_errors=True)
        self._idle, self._running, self._replies = [], {}, None

    def _submit(self, function: Function, number: int, task: Any, is_retry: bool = False) -> None:
        while True:
            executor = self._idle.pop() if self._idle else self._start()
            with suppress(BrokenExecutor):  # Its process was killed while it was idle.
                future = executor.submit(_perform, function, task, self._replies)
                self._running[future] = _Running(executor, number, task, is_retry)
                return

    def _collect(self, function: Function) -> list[tuple[int, Any]]:
        """Wait for a task to end. One whose worker died is tried once more."""
        finished = []
        for future in wait(self._running, return_when=FIRST_COMPLETED).done:
            executor, number, task, is_retry = self._running.pop(future)
            if not isinstance(future.exception(), BrokenExecutor):
                self._idle.append(executor)
                finished.append((number, _outcome_in(future.result())))
            elif is_retry:
                finished.append((number, Lost("its worker process died twice")))
            else:
                self._submit(function, number, task, is_retry=True)
        return finished

    def _start(self) -> Any:
        import multiprocessing

        from loky import ProcessPoolExecutor

        # loky's own way of starting a process does not run the user's script again, so a script
        # needs no `__main__` guard on Windows or macOS.
        context = multiprocessing.get_context("fork") if self._forks else None
        self._replies = self._replies or tempfile.mkdtemp(prefix="damage-")
        return ProcessPoolExecutor(
            1, context=context, initializer=_prepare_worker, initargs=(os.getpid(), self._replies)
        )


def _perform(function: Function, task: Any, replies: str) -> Path:
    reply = Path(replies, str(os.getpid()))
    reply.write_bytes(pickle.dumps(function(task)))
    return reply


def _outcome_in(reply: Path) -> Any:
    return pickle.loads(reply.read_bytes())


def _prepare_worker(parent: int, replies: str) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # The parent handles Ctrl-C, and ends its workers.
    # loky's fault handler needs a standard error with a file descriptor, which a notebook or a
    # redirected script may not have. This is loky's switch for it.
    os.environ.setdefault("PYTHONFAULTHANDLER", "0")
    threading.Thread(target=_exit_after, args=(parent, replies), daemon=True).start()


def _exit_after(parent: int, replies: str) -> None:
    """A worker would otherwise wait for ever on a parent that was killed."""
    import psutil

    with suppress(psutil.NoSuchProcess):
        process = psutil.Process(parent)
        if sys.platform == "win32":
            process.wait()  # Asking for a status is slow there, and this wait costs nothing.
        else:
            while process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
                time.sleep(_PARENT_CHECK_SECONDS)
    shutil.rmtree(replies, ignore_errors=True)
    os._exit(1)


@contextmanager
def local_runtime(count: int, progress: Progress = SERIAL.progress) -> Iterator[Runtime]:
    with closing(LocalWorkers(count)) as workers:
        yield Runtime(workers.map if count > 1 else map, progress)
