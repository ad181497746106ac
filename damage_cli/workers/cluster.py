"""Workers of a Dask cluster. Tasks carry their own inputs, so no disk is shared.

Dask waits for ever where a cluster has no worker or its scheduler hangs, so each wait here is
short, and the cluster is looked at between waits.
"""

import logging
import pickle
import time
import warnings
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from itertools import islice
from typing import Any
from uuid import uuid4

from damage_cli.version import program_stamp
from damage_cli.workers import Function, Lost, WorkerError, Workers

CONNECT_SECONDS = 10
ANSWER_SECONDS = 60
NO_WORKER_SECONDS = 120
_LOOK_SECONDS = 0.5
_TASKS_PER_THREAD = 16
_MOST_REFUSALS = 5

_log = logging.getLogger(__name__)


@dataclass
class _Sent:
    number: int
    payload: bytes
    future: Any = None
    allowed: frozenset[str] = frozenset()
    """The workers that may run it; any, if empty."""
    refusals: int = 0


class ClusterWorkers(Workers):
    def __init__(self, address: str) -> None:
        self._address = address
        self._threads: dict[str, int] = {}
        self._unfit: dict[str, str] = {}  # why a worker is left out, by its address
        self._checked: set[str] = set()
        self._version_notice = ""
        self._client = _connect(address)
        try:
            with self._plain_errors():
                self._require_workers()
                self._compare_versions()
                self._require_workers(check_builds=True)
        except BaseException:
            self.close()
            raise

    def completed(self, function: Function, tasks: Iterable[Any]) -> Iterator[tuple[int, Any]]:
        waiting, pending = enumerate(tasks), deque[_Sent]()
        while True:
            window = _TASKS_PER_THREAD * sum(self._threads[worker] for worker in self._fit())
            for number, task in islice(waiting, max(0, window - len(pending))):
                pending.append(_Sent(number, _payload(function, task)))
                with self._plain_errors():
                    self._submit(pending[-1])
            if not pending:
                return
            with self._plain_errors():
                reply = self._first_reply(pending)
            yield pending.popleft().number, reply if isinstance(reply, Lost) else _outcome(reply)

    def close(self) -> None:
        with suppress(OSError):  # Closing fails if the scheduler has stopped.
            self._client.close(timeout=CONNECT_SECONDS)

    @contextmanager
    def _plain_errors(self) -> Iterator[None]:
        """Turn Dask's many exceptions for a broken cluster into one WorkerError."""
        try:
            yield
        except WorkerError:
            raise
        except TimeoutError:
            raise self._failure(f"has not answered for {ANSWER_SECONDS} s") from None
        except Exception as error:
            if isinstance(error, OSError) or self._client.status != "running":
                raise self._stopped() from None
            raise self._failure(f"failed: {_cause(error)}") from None

    def _failure(self, what: str) -> WorkerError:
        hint = f" ({self._version_notice})" if self._version_notice else ""
        return WorkerError(f"the scheduler at {self._address} {what}{hint}")

    def _stopped(self) -> WorkerError:
        return self._failure("has stopped, or the connection to it was lost")

    def _compare_versions(self) -> None:
        scheduler = self._client.sync(
            self._client.scheduler.versions, callback_timeout=ANSWER_SECONDS
        )
        workers = self._client.sync(
            self._client.scheduler.broadcast,
            msg={"op": "versions"},
            on_error="ignore",
            callback_timeout=ANSWER_SECONDS,
        )
        from distributed.versions import get_versions

        here, differences = get_versions()["packages"], set()
        for place, versions in [
            ("the scheduler", scheduler),
            *(("a worker", each) for each in workers.values()),
        ]:
            for package in ("python", "distributed", "numpy"):
                there = versions["packages"].get(package)
                if there and there != here.get(package):
                    differences.add(f"{package} is {there} on {place} and {here[package]} here")
        if differences:
            self._version_notice = f"versions differ: {'; '.join(sorted(differences))}"
            _log.warning(self._version_notice)

    def _fit(self) -> frozenset[str]:
        return frozenset(self._threads.keys() - self._unfit.keys())

    def _require_workers(self, check_builds: bool = False) -> None:
        """Returns once the cluster has a worker that is not known to be unfit."""
        deadline = None
        while True:
            self._threads = self._client.nthreads(callback_timeout=ANSWER_SECONDS)
            if check_builds or self._unfit:
                self._check_builds()
            if self._fit():
                return
            if self._threads:
                worker = min(self._threads)
                raise WorkerError(
                    f"every worker needs this same build of damage, {program_stamp()}, "
                    f"and none has it: {worker} {self._unfit[worker]}"
                )
            if deadline is None:
                deadline = time.monotonic() + NO_WORKER_SECONDS
                _log.warning(
                    "the scheduler at %s has no worker; waiting up to %s s for one to join",
                    self._address,
                    NO_WORKER_SECONDS,
                )
            elif time.monotonic() > deadline:
                raise self._failure(f"has had no worker for {NO_WORKER_SECONDS} s")
            time.sleep(_LOOK_SECONDS)

    def _check_builds(self) -> None:
        if not (new := sorted(self._threads.keys() - self._checked)):
            return
        stamps = self._client.run(
            pickle.loads,
            pickle.dumps(_CallOnLoading(program_stamp)),
            workers=new,
            on_error="return",
            callback_timeout=ANSWER_SECONDS,
        )
        for worker, stamp in stamps.items():
            if isinstance(stamp, OSError):  # The worker has just died; the scheduler drops it.
                continue
            self._checked.add(worker)
            if isinstance(stamp, BaseException):
                self._unfit[worker] = f"cannot load damage ({_cause(stamp)})"
            elif stamp != program_stamp():
                self._unfit[worker] = f"has another build of damage, {stamp}"
            if worker in self._unfit:
                _log.warning("worker %s is left out: it %s", worker, self._unfit[worker])

    def _submit(self, sent: _Sent) -> None:
        sent.allowed = self._fit() if self._unfit else frozenset()
        sent.future = self._client.submit(
            pickle.loads,
            sent.payload,
            key=f"damage-{uuid4()}",
            workers=sorted(sent.allowed) or None,
        )

    def _first_reply(self, pending: deque[_Sent]) -> bytes | Lost:
        first, fetch_seconds, last_known = pending[0], 4 * _LOOK_SECONDS, time.monotonic()
        while True:
            future = first.future
            if not future.done():
                with suppress(TimeoutError):
                    future.exception(timeout=_LOOK_SECONDS)
            if future.cancelled():
                raise self._stopped()
            if future.status == "finished":
                with suppress(TimeoutError):
                    return bytes(future.result(timeout=fetch_seconds))
                fetch_seconds *= 2  # The reply is long, or its worker has died.
            elif future.status == "error" and not _was_refused(future):
                return Lost("its worker died each time that it was tried")
            self._require_workers(check_builds=future.status == "error")
            if self._scheduler_knows(future):
                last_known = time.monotonic()
            elif time.monotonic() > last_known + ANSWER_SECONDS:
                raise self._failure(f"has not accepted a task in {ANSWER_SECONDS} s")
            self._send_again(pending, refused_too=future.status == "error")

    def _scheduler_knows(self, future: Any) -> bool:
        states = self._client.sync(
            self._client.scheduler.get_task_status,
            keys=[future.key],
            callback_timeout=ANSWER_SECONDS,
        )
        return bool(states.get(future.key))

    def _send_again(self, pending: deque[_Sent], refused_too: bool) -> None:
        """Resubmit the tasks that a worker refused, and those whose allowed workers have left."""
        for sent in pending:
            if refused_too and _was_refused(sent.future):
                sent.refusals += 1
                if sent.refusals == _MOST_REFUSALS:
                    raise self._failure(f"cannot run a task: {_cause(sent.future.exception())}")
                self._submit(sent)
            elif sent.allowed and not sent.allowed & self._fit():
                self._submit(sent)


class _CallOnLoading:
    """Unpickling this object makes a call, and gives what the call returns.

    Dask is only ever asked to run `pickle.loads` on such a payload. So the scheduler needs no copy
    of this package, and a worker checks its build before it unpickles the task itself.
    """

    def __init__(self, function: Callable[..., Any], *arguments: Any) -> None:
        self._call = (function, arguments)

    def __reduce__(self) -> tuple[Any, ...]:
        return self._call


def _payload(function: Function, task: Any) -> bytes:
    return pickle.dumps(_CallOnLoading(_perform, program_stamp(), pickle.dumps((function, task))))


def _perform(stamp: str, work: bytes) -> bytes:
    """On a worker. It raises only to refuse the task: the task's own exception is in the reply."""
    if stamp != program_stamp():
        raise WorkerError(f"a worker of build {program_stamp()} refuses a task of build {stamp}")
    function, task = pickle.loads(work)
    try:
        reply = (False, function(task))
    except Exception as error:
        reply = (True, error)
    return pickle.dumps(reply)


def _outcome(reply: bytes) -> Any:
    raised, outcome = pickle.loads(reply)
    if raised:
        raise outcome
    return outcome


def _connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise WorkerError("--scheduler needs Dask: pip install distributed") from None

    class ClosedByItsOwner(Client):  # type: ignore[misc]
        def __del__(self) -> None:
            """Dask's finalizer waits 20 s and prints a traceback if the client never connected."""

    _silence_dask()
    try:
        return ClosedByItsOwner(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise WorkerError(f"no Dask scheduler answers at {address}: {error}") from None
    except Exception as error:
        raise WorkerError(
            f"the scheduler at {address} refused the connection ({_cause(error)}); "
            "expected the same version of Dask there as here"
        ) from None


def _was_refused(future: Any) -> bool:
    from distributed import KilledWorker

    return future.status == "error" and not isinstance(future.exception(), KilledWorker)


def _cause(error: BaseException) -> str:
    first_line = str(error).strip().partition("\n")[0]
    return f"{type(error).__name__}: {first_line}"


def _silence_dask() -> None:
    """Dask logs tracebacks for faults that this module reports in a line, even after closing."""
    for name in list(logging.root.manager.loggerDict):
        if name.partition(".")[0] in ("distributed", "tornado", "asyncio"):
            log = logging.getLogger(name)
            log.handlers, log.propagate = [logging.NullHandler()], False
    warnings.filterwarnings("ignore", "Mismatched versions")
