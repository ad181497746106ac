"""A task as bytes for a Dask worker, marked with the build that may run it.

Dask is asked only to call `pickle.loads` on a parcel, and loading one makes the call that it
holds. So the scheduler needs no copy of this package, and a worker checks the build before it
loads any object of the task.
"""

import pickle
from collections.abc import Callable
from typing import Any

from damage_cli.version import program_stamp
from damage_cli.workers import Function, WorkerError

open_parcel = pickle.loads


class _CallOnLoading:
    def __init__(self, function: Callable[..., Any], *arguments: Any) -> None:
        self._call = (function, arguments)

    def __reduce__(self) -> tuple[Any, ...]:
        return self._call


def stamp_parcel() -> bytes:
    """Opens to the build of whoever opens it."""
    return pickle.dumps(_CallOnLoading(program_stamp))


def task_parcel(function: Function, task: Any) -> bytes:
    """Opens to a reply for `outcome_of`. Opening raises only where the task cannot be run."""
    work = pickle.dumps((function, task))
    return pickle.dumps(_CallOnLoading(_perform, program_stamp(), work))


def outcome_of(reply: bytes) -> Any:
    """What the task returned. What it raised is raised here."""
    raised, outcome = pickle.loads(reply)
    if raised:
        raise outcome
    return outcome


def _perform(stamp: str, work: bytes) -> bytes:
    if stamp != program_stamp():
        raise WorkerError(f"a worker of build {program_stamp()} refuses a task of build {stamp}")
    function, task = pickle.loads(work)
    try:
        reply = (False, function(task))
    except Exception as error:
        reply = (True, error)
    return pickle.dumps(reply)
