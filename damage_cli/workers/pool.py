"""A pool of processes in which a worker's death costs only the task that it was running.

The standard pools either hang or fail every pending task when one process is killed.
"""

import gc
import multiprocessing
import os
import queue
import signal
import sys
import threading
from collections import deque
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from multiprocessing.connection import Connection, wait
from typing import Any

from damage_cli.workers import Function, Lost, WorkerError

ATTEMPTS = 2
_WINDOW_PER_WORKER = 32  # outcomes that may wait for an earlier, slower one
_WORKER_NAME = "damage-worker"
_HANDLES_PER_WAIT = 60  # Windows waits on 63 at most
_TURN_SECONDS = 0.005


@dataclass
class _Task:
    number: int
    argument: Any
    attempts: int = 0


@dataclass
class _Worker:
    process: Any
    pipe: Connection
    tasks: deque[_Task] = field(default_factory=deque)

    def receive(self) -> Any:
        """Raises EOFError or OSError if it has died."""
        # On Windows a worker that dies as it starts leaves its pipe open.
        if not self.process.is_alive() and not self.pipe.poll():
            raise EOFError
        return self.pipe.recv()


class Pool:
    def __init__(self, count: int, tasks_ahead: int) -> None:
        if multiprocessing.current_process().name == _WORKER_NAME:
            # A spawned worker is running the user's script again. Its parent says why.
            os._exit(1)
        self._count, self._tasks_ahead = count, tasks_ahead
        self._has_started = False
        self._workers: list[_Worker] = []

    def outcomes(self, function: Function, arguments: Iterable[Any]) -> Iterator[Any]:
        fresh = (_Task(*each) for each in enumerate(arguments))
        again: deque[_Task] = deque()
        done: dict[int, tuple[bool, Any]] = {}
        taken = given = 0
        try:
            while True:
                while self._has_room():
                    if not again and taken - given < _WINDOW_PER_WORKER * self._count:
                        again.extend(task for task in [next(fresh, None)] if task)
                        taken += len(again)
                    if not again:
                        break
                    self._send(function, again.popleft())
                if given in done:
                    raised, outcome = done.pop(given)
                    given += 1
                    if raised:
                        raise outcome
                    yield outcome
                elif given == taken:
                    return
                else:
                    self._collect(done, again)
        finally:
            if any(worker.tasks for worker in self._workers):
                self.close()

    def close(self) -> None:
        for worker in list(self._workers):
            self._retire(worker)

    def _has_room(self) -> bool:
        return len(self._workers) < self._count or any(
            len(worker.tasks) < self._tasks_ahead for worker in self._workers
        )

    def _send(self, function: Function, task: _Task) -> None:
        if len(self._workers) < self._count and all(worker.tasks for worker in self._workers):
            self._start()
        worker = min(self._workers, key=lambda worker: len(worker.tasks))
        worker.tasks.append(task)
        with suppress(OSError):  # a dead worker is found when its pipe is read
            worker.pipe.send((function, task.argument))

    def _collect(self, done: dict[int, tuple[bool, Any]], again: deque[_Task]) -> None:
        busy = [worker for worker in self._workers if worker.tasks]
        for worker in _ready(busy):
            task = worker.tasks.popleft()
            try:
                done[task.number] = worker.receive()
            except (EOFError, OSError):
                status = self._retire(worker)
                task.attempts += 1
                if task.attempts < ATTEMPTS:
                    again.append(task)
                else:
                    reason = f"its worker process died twice (exit status {status})"
                    done[task.number] = (False, Lost(reason))
                again.extend(worker.tasks)

    def _start(self) -> None:
        # A forked worker keeps the modules and kernels that are already loaded.
        forks = sys.platform == "linux"
        context: Any = multiprocessing.get_context("fork" if forks else "spawn")
        ours, theirs = context.Pipe()
        inherited = [ours, *(worker.pipe for worker in self._workers)] if forks else []
        greets = not forks and not self._has_started
        process = context.Process(
            target=_serve, args=(theirs, inherited, greets), name=_WORKER_NAME, daemon=True
        )
        process.start()
        theirs.close()
        self._workers.append(_Worker(process, ours))
        if greets:
            self._await_greeting(self._workers[-1])
        self._has_started = True

    def _await_greeting(self, worker: _Worker) -> None:
        """A spawned worker first imports the user's script, and may get no further."""
        _ready([worker])
        try:
            worker.receive()
        except (EOFError, OSError):
            self._retire(worker)
            raise WorkerError(
                "a worker process ended as it started. On this system each worker imports the "
                "script's file, so a script that gives jobs above 1 must keep its work under "
                'the guard `if __name__ == "__main__":`'
            ) from None

    def _retire(self, worker: _Worker) -> int:
        self._workers.remove(worker)
        worker.process.kill()
        worker.process.join()
        worker.pipe.close()
        return int(worker.process.exitcode)


def _ready(workers: list[_Worker]) -> list[_Worker]:
    """Those that have replied or died, once there are any."""
    handles = [handle for worker in workers for handle in (worker.pipe, worker.process.sentinel)]
    starts = range(0, len(handles), _HANDLES_PER_WAIT)
    first, *others = (handles[at : at + _HANDLES_PER_WAIT] for at in starts)
    ready: list[Any] = []
    while not ready:
        ready = [handle for group in others for handle in wait(group, 0)]
        ready += wait(first, 0 if ready else _TURN_SECONDS if others else None)
    return [each for each in workers if each.pipe in ready or each.process.sentinel in ready]


def _serve(pipe: Connection, inherited: list[Connection], greets: bool) -> None:
    for other in inherited:
        other.close()
    gc.freeze()  # or each collection walks, and so copies, all that the parent held at the fork
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if greets:
        pipe.send(None)
    inbox: queue.SimpleQueue[tuple[Function, Any]] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(pipe, inbox), daemon=True).start()
    while True:
        function, argument = inbox.get()
        try:
            reply = (False, function(argument))
        except Exception as error:
            reply = (True, error)
        try:
            pipe.send(reply)
        except OSError:
            os._exit(0)
        gc.collect(1)  # where collections are rare, a few cycles could hold a frame's histories


def _listen(pipe: Connection, inbox: "queue.SimpleQueue[tuple[Function, Any]]") -> None:
    """Keeps the pipe drained, so neither side blocks, and ends the worker with its parent."""
    try:
        while True:
            inbox.put(pipe.recv())
    finally:
        os._exit(0)
