"""Feeds a batch's decks to the workers, and keeps what comes back."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from functools import partial

from damage_cli.batch.goldens import Goldens
from damage_cli.batch.items import Item
from damage_cli.batch.store import Store
from damage_cli.batch.summary import Summary
from damage_cli.batch.task import ERROR, DeckOutput, JobRow, Settings, Task, failure, pack, perform
from damage_cli.files import Inputs
from damage_cli.workers import Lost, Workers
from parser.errors import InputError, Message


@dataclass
class Runner:
    store: Store
    inputs: Inputs
    settings: Settings
    summary: Summary
    goldens: Goldens | None
    report: Callable[[list[Message]], None]
    """Told of each deck as it ends, with its errors and warnings."""
    skipped: int = 0
    _sent: deque[tuple[int, Item, Task]] = field(default_factory=deque)

    def run(self, items: Iterable[Item], workers: Workers) -> None:
        # Writing is a fifth of the work: left to this process, it would keep workers waiting.
        work = partial(_perform_and_keep, self.store) if workers.share_disk else perform
        for outcome in workers.outcomes(work, self._tasks(items)):
            number, item, task = self._sent.popleft()
            if isinstance(outcome, Lost):
                outcome = failure(Message(task.name, outcome.reason))
            is_kept = not isinstance(outcome, DeckOutput)
            rows = outcome if is_kept else self.store.keep(item.stem, task, outcome, self.inputs)
            self.record(number, item, rows)

    def _tasks(self, items: Iterable[Item]) -> Iterator[Task]:
        is_fresh = next(self.store.stems(), None) is None  # then no receipt need be looked for
        for number, item in enumerate(items):
            try:
                source, settings = item.open(), self._settings_for(item)
                rows = None if is_fresh else self.store.done(item.stem, source, settings)
                task = None if rows else pack(source, settings, item.stem, item.is_generated)
            except InputError as error:
                rows = self.store.keep(item.stem, None, failure(*error.messages), self.inputs)
                self.record(number, item, rows)
                continue
            if task:
                task = task if is_fresh else self._sparing_inputs(task)
                self._sent.append((number, item, task))
                yield task
            elif rows:
                self.skipped += 1
                self.record(number, item, rows)

    def _settings_for(self, item: Item) -> Settings:
        if not self.goldens or not self.goldens.set_the_style:
            return self.settings
        options = replace(self.settings.print_options, style=self.goldens.style(item.stem))
        return replace(self.settings, print_options=options)

    def _sparing_inputs(self, task: Task) -> Task:
        """A worker is told of the few inputs that it could meet, not of them all."""
        earlier = (self.store.path(task.stem, suffix) for suffix in self.store.written(task.stem))
        spared = frozenset(path for path in earlier if path in self.inputs)
        return task._replace(spared=spared) if spared else task

    def _stop_at_template_fault(self, rows: list[JobRow]) -> None:
        """A fault in one of the user's report templates would repeat for every deck."""
        if templates := self.settings.print_options.templates:
            files = {getattr(text, "file", None) for text in templates.values()}
            faults = [each for row in rows for each in row.messages if each.file in files]
            if faults:
                raise InputError(*faults)

    def record(self, number: int, item: Item, rows: list[JobRow]) -> None:
        self._stop_at_template_fault(rows)
        golden = {}
        if self.goldens and all(row.status != ERROR for row in rows):
            golden["golden"] = self.goldens.check(item.stem)
        messages: list[Message] = []
        for job, row in enumerate(rows, start=1):
            located = [*item.warnings, *map(item.locate, row.messages)]
            first_lines = [str(m).partition("\n")[0] for m in located if m.severity != "note"]
            opening = {"deck": item.label, "job": job, "status": row.status}
            closing = golden | {"message": " | ".join(first_lines)}
            self.summary.add(number, opening | item.columns | row.figures | closing)
            messages += located
        self.report(messages)


def _perform_and_keep(store: Store, task: Task) -> list[JobRow]:
    return store.keep(task.stem, task, perform(task), task.spared)
