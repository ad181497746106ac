"""Where tasks run: this process, local processes or a Dask cluster, behind one interface."""

import gc
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

Function = Callable[[Any], Any]

_OBJECTS_PER_COLLECTION = 50_000


@contextmanager
def rare_collections() -> Iterator[None]:
    """At Python's own pace, looking for garbage takes a tenth of a batch of small jobs.

    Forked workers inherit the setting.
    """
    usual = gc.get_threshold()
    gc.set_threshold(_OBJECTS_PER_COLLECTION)
    try:
        yield
    finally:
        gc.set_threshold(*usual)


@dataclass(frozen=True)
class Lost:
    """Stands for the outcome of a task whose worker died each time that it was tried."""

    reason: str


class WorkerError(RuntimeError):
    """The workers cannot do the work."""


class Workers(ABC):
    share_disk = False
    """Whether they see the same files as the caller."""

    @abstractmethod
    def outcomes(self, function: Function, tasks: Iterable[Any]) -> Iterator[Any]:
        """Each task's outcome, or Lost, in order. Only a few tasks are taken ahead."""

    def map(self, function: Function, tasks: Iterable[Any]) -> Iterator[Any]:
        for outcome in self.outcomes(function, tasks):
            if isinstance(outcome, Lost):
                raise WorkerError(outcome.reason)
            yield outcome
