"""Where tasks run: this process, local processes or a Dask cluster, behind one interface."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Any

Function = Callable[[Any], Any]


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
