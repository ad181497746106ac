"""--summary-only: decks go to the workers in parts, and only their rows are kept.

A part has one receipt, with a digest of all its inputs. So a batch that was killed goes on from
the last whole part, at a hundredth of the files.
"""

import hashlib
from collections import deque
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import islice

from damage_cli.batch.items import Item
from damage_cli.batch.runner import Runner
from damage_cli.batch.task import JobRow, Task, failure, pack, perform_for_rows
from damage_cli.workers import Lost, Workers
from parser.errors import InputError, Message

_LARGEST_PART, _FEWEST_PARTS = 200, 50


@dataclass
class _Part:
    number: int
    decks: list[tuple[int, Item]] = field(default_factory=list)
    tasks: list[Task] = field(default_factory=list)
    inputs: str = ""
    """A digest of all that its decks read."""


def part_size(count: int) -> int:
    """For an inventory. It must not depend on the workers, which may differ on resuming."""
    return max(1, min(count // _FEWEST_PARTS, _LARGEST_PART))


def run_in_parts(runner: Runner, items: Iterable[Item], size: int, workers: Workers) -> None:
    sent: deque[_Part] = deque()
    lost: list[_Part] = []
    count = 0

    def undone() -> Iterator[list[Task]]:
        nonlocal count
        for part in _parts(runner, items, size):
            count += 1
            if (rows := runner.store.done_part(part.number, part.inputs)) is None:
                sent.append(part)
                yield part.tasks
            else:
                runner.skipped += len(rows)
                _record(runner, part, rows)

    for outcome in workers.outcomes(perform_for_rows, undone()):
        part = sent.popleft()
        if isinstance(outcome, Lost):
            lost.append(part)
        else:
            runner.store.keep_part(part.number, part.inputs, outcome)
            _record(runner, part, outcome)
    for part in lost:  # one at a time, so that a deck that kills its worker costs only its row
        outcomes = workers.outcomes(perform_for_rows, ([task] for task in part.tasks))
        each_alone = [
            failure(Message(task.name, each.reason)).rows if isinstance(each, Lost) else each[0]
            for each, task in zip(outcomes, part.tasks, strict=True)
        ]
        _record(runner, part, each_alone)
    runner.store.forget_parts(count)


def _parts(runner: Runner, items: Iterable[Item], size: int) -> Iterator[_Part]:
    numbered = enumerate(items)
    while some := list(islice(numbered, size)):
        part = _Part(some[0][0] // size)
        for number, item in some:
            try:
                task = pack(item.open(), runner.settings, item.stem, item.is_generated)
            except InputError as error:
                runner.record(number, item, failure(*error.messages).rows)
            else:
                part.decks.append((number, item))
                part.tasks.append(task)
        inputs = [(task.name, task.data, _named(task)) for task in part.tasks]
        part.inputs = hashlib.sha256(repr(inputs).encode()).hexdigest()
        yield part


def _named(task: Task) -> list[str]:
    return [
        hashlib.sha256(file[1]).hexdigest() if isinstance(file, tuple) else str(file)
        for file in task.named_files.values()
    ]


def _record(runner: Runner, part: _Part, rows: list[list[JobRow]]) -> None:
    for (number, item), of_deck in zip(part.decks, rows, strict=True):
        runner.record(number, item, of_deck)
