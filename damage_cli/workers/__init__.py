"""Where tasks run: in local processes or on a Dask cluster, behind one interface."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Any

Function = Callable[[Any], Any]


@dataclass(frozen=True)
class Lost:
    """The outcome of a task whose worker died each time that it was tried."""

    reason: str


class WorkerError(RuntimeError):
    """The workers cannot do the work."""


class Workers(ABC):
    share_disk = False
    """Whether they see the same files as the caller."""

    @abstractmethod
    def completed(self, function: Function, tasks: Iterable[Any]) -> Iterator[tuple[int, Any]]:
        """Yield each task's index with its outcome, or with Lost, as the tasks finish.

        Only a few tasks are taken from `tasks` ahead of the workers.
        """

    @abstractmethod
    def close(self) -> None:
        """Stop any task that is still running."""

    def map(self, function: Function, tasks: Iterable[Any]) -> Iterator[Any]:
        """Like the built-in `map`. Raises WorkerError if a task is lost."""
        early: dict[int, Any] = {}
        wanted = 0
        for index, outcome in self.completed(function, tasks):
            if isinstance(outcome, Lost):
                raise WorkerError(outcome.reason)
            early[index] = outcome
            while wanted in early:
                yield early.pop(wanted)
                wanted += 1
