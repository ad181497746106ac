"""Workers of a Dask cluster. Tasks carry their own inputs, so no disk is shared."""

import logging
from collections import deque
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import Any

from damage_cli.version import program_stamp
from damage_cli.workers import Function, Lost, WorkerError, Workers

_CONNECT_SECONDS = 10
_FIRST_WORKER_SECONDS = 120
_TASKS_PER_THREAD = 16

_log = logging.getLogger(__name__)


class ClusterWorkers(Workers):
    def __init__(self, address: str) -> None:
        try:
            from distributed import Client
        except ImportError:
            raise WorkerError("--scheduler needs Dask: pip install distributed") from None
        try:
            self._client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError) as error:
            raise WorkerError(f"no Dask scheduler answers at {address}: {error}") from None
        try:
            self._require_workers(address)
        except WorkerError:
            self.close()
            raise

    def _require_workers(self, address: str) -> None:
        if not self._client.nthreads():
            _log.info("waiting for a worker to join %s", address)
        try:
            self._client.wait_for_workers(1, timeout=_FIRST_WORKER_SECONDS)
        except TimeoutError:
            raise WorkerError(f"no worker has joined the scheduler at {address}") from None
        try:
            stamps = self._client.run(program_stamp, on_error="ignore")
        except ImportError:
            stamps = {}
        if set(stamps.values()) != {program_stamp()}:
            raise WorkerError("the scheduler and every worker need this same build of damage")

    def outcomes(self, function: Function, tasks: Iterable[Any]) -> Iterator[Any]:
        from distributed import KilledWorker

        window = _TASKS_PER_THREAD * max(1, sum(self._client.nthreads().values()))
        waiting, pending = iter(tasks), deque[Any]()
        while True:
            for task in islice(waiting, window - len(pending)):
                call = _Call(function, task)
                pending.append(self._client.submit(_call, call, pure=False))
            if not pending:
                return
            future = pending.popleft()
            try:
                outcome = future.result()
            except KilledWorker:
                outcome = Lost("its worker died each time that it was tried")
            except BaseException as error:
                if future.status == "error" or isinstance(error, KeyboardInterrupt):
                    raise
                raise WorkerError(f"the connection to the scheduler was lost: {error}") from None
            yield outcome

    def close(self) -> None:
        self._client.close()


class _Call:
    """Opaque to Dask, which would otherwise look for its own keys inside tuples and dataclasses."""

    def __init__(self, function: Function, task: Any) -> None:
        self.function, self.task = function, task


def _call(call: _Call) -> Any:
    return call.function(call.task)
