"""Workers on this machine, started only when there is work to share."""

import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

from damage_cli.workers import Function, Workers
from solver.runtime import SERIAL, Progress, Runtime

if TYPE_CHECKING:
    from damage_cli.workers.pool import Pool

MAX_WORKERS = 256


def available_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return min(len(os.sched_getaffinity(0)), MAX_WORKERS)
    return min(os.cpu_count() or 1, MAX_WORKERS)


class LocalWorkers(Workers):
    share_disk = True

    def __init__(self, count: int, tasks_ahead: int = 1) -> None:
        if not 1 <= count <= MAX_WORKERS:
            raise ValueError(f"jobs is {count}; expected 1 to {MAX_WORKERS}")
        self._size = (count, tasks_ahead)
        self._pool: Pool | None = None

    def outcomes(self, function: Function, tasks: Iterable[Any]) -> Iterator[Any]:
        from damage_cli.workers.pool import Pool  # multiprocessing is slow to import

        self._pool = self._pool or Pool(*self._size)
        return self._pool.outcomes(function, tasks)

    def close(self) -> None:
        if self._pool:
            self._pool.close()


@contextmanager
def local_runtime(count: int, progress: Progress = SERIAL.progress) -> Iterator[Runtime]:
    workers = LocalWorkers(count)
    try:
        yield Runtime(workers.map if count > 1 else map, progress)
    finally:
        workers.close()
