"""What a caller lends to long work, so that one mechanism serves a core, a pool and a cluster."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

Task = TypeVar("Task")
Outcome = TypeVar("Outcome")

Mapper = Callable[[Callable[[Any], Any], Iterable[Any]], Iterable[Any]]
"""Like `map`: outcomes in the order of the tasks. Function, tasks and outcomes must pickle."""

Progress = Callable[[str, int, int], None]
"""Told the name of a stage, how many of its tasks are done, and how many it has."""


def _silent(stage: str, done: int, total: int) -> None:
    pass


@dataclass(frozen=True)
class Runtime:
    map: Mapper = map
    progress: Progress = _silent

    def each(
        self, stage: str, function: Callable[[Task], Outcome], tasks: Sequence[Task]
    ) -> Iterator[Outcome]:
        """Apply a module-level function to every task, in order, reporting progress."""
        self.progress(stage, 0, len(tasks))
        outcomes = self.map(function, tasks) if len(tasks) > 1 else map(function, tasks)
        for done, outcome in enumerate(outcomes, start=1):
            self.progress(stage, done, len(tasks))
            yield outcome


SERIAL = Runtime()
