"""The batch's loop: it sends the decks that are not done to the workers, and keeps what returns."""

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from functools import partial
from typing import NamedTuple

from damage_cli.batch.goldens import Goldens
from damage_cli.batch.items import Item
from damage_cli.batch.receipts import Receipts
from damage_cli.batch.task import (
    DeckOutput,
    JobRow,
    Settings,
    Task,
    failure,
    files_named_by,
    perform_all,
    staged,
)
from damage_cli.files import Staged
from damage_cli.ownership import Occupant, Ownership, listed
from damage_cli.workers import Lost, Workers
from parser.errors import InputError, Message

# Most decks take a few milliseconds, so they travel in parts. One that integrates a time history
# may take minutes, and travels alone.
_LARGEST_PART, _FEWEST_PARTS, _PART_BYTES = 50, 50, 2**17
_FRAME = re.compile(rb"\*[\s,]*STARTXX", re.IGNORECASE)
_OSCILLATOR = re.compile(rb"\*[\s,]*SDF", re.IGNORECASE)


class _Deck(NamedTuple):
    place: int
    """Its place among the items."""
    item: Item
    task: Task


@dataclass
class Loop:
    files: Ownership
    receipts: Receipts
    settings: Settings
    goldens: Goldens | None
    writes_files: bool
    record: Callable[[Item, list[JobRow]], None]
    """Is given each deck's rows, in the order of the items."""
    skipped: int = 0
    _early: dict[int, tuple[Item, list[JobRow]]] = field(default_factory=dict)
    """The rows of decks that finished before an earlier deck."""
    _recorded: int = 0
    _kernels_are_warm: bool = False

    def run(self, items: Iterable[Item], count: int, workers: Workers) -> None:
        size = max(1, min(count // _FEWEST_PARTS, _LARGEST_PART))
        lost = self._solve(_in_parts(self._undone(items), size), workers)
        # Sent again one by one, a deck that kills its worker costs only its own row.
        self._solve(([deck] for deck in lost), workers)

    def retire_other_builds(self) -> list[Message]:
        """Rename the results of another build that this batch has not replaced.

        They may hold figures that have been corrected since, and must not pass for this build's.
        """
        results = [name for name in self.files.left_over() if name.endswith((".out", ".json"))]
        ours = self.receipts.all_outputs() if results else set()
        others = [n for n in results if n not in ours and self.files.occupant(n) is Occupant.OURS]
        for name in others:
            self.files.back_up(name)
        text = f"these results of another build of damage are now .bak files: {listed(others)}"
        return [Message(str(self.files.folder), text, severity="note")] if others else []

    def _undone(self, items: Iterable[Item]) -> Iterator[_Deck]:
        for place, item in enumerate(items):
            writes_files = self.writes_files and not item.kept_figures
            task = Task(
                item.label,
                b"",
                self._settings_for(item),
                item.stem,
                item.is_generated,
                writes_files,
                item.kept_figures,
            )
            try:
                source = item.open()
                task.data = source.data
                rows = self.receipts.rows_if_done(task, source)
                if not rows:
                    task.named = files_named_by(source, task.settings)
            except InputError as error:
                self._remove_earlier_outputs(task)
                self._finish(place, item, failure(*error.messages).rows)
                continue
            if rows:
                self.skipped += not item.kept_figures
                self._finish(place, item, rows)
            else:
                yield _Deck(place, item, task)

    def _settings_for(self, item: Item) -> Settings:
        if not self.goldens or not self.goldens.set_the_style:
            return self.settings
        options = replace(self.settings.print_options, style=self.goldens.style(item.stem))
        return replace(self.settings, print_options=options)

    def _solve(self, parts: Iterable[list[_Deck]], workers: Workers) -> list[_Deck]:
        """Returns the decks of each part of several whose worker died."""
        sent: dict[int, list[_Deck]] = {}
        lost: list[_Deck] = []

        def tasks() -> Iterator[list[Task]]:
            for index, part in enumerate(parts):
                sent[index] = part
                if workers.share_disk and _FRAME.search(part[0].task.data):
                    self._warm_kernels()
                yield [deck.task for deck in part]

        work = partial(perform_all, self.files.folder if workers.share_disk else None)
        for index, outcome in workers.completed(work, tasks()):
            part = sent.pop(index)
            if not isinstance(outcome, Lost):
                self._keep(part, outcome)
            elif len(part) > 1:
                lost += part
            else:
                self._keep(part, [failure(Message(part[0].task.name, outcome.reason))])
        return lost

    def _warm_kernels(self) -> None:
        """Compile the frame's kernels once, here, and not in every worker at the same time."""
        if not self._kernels_are_warm:
            from solver.frame.warming import warm_kernels  # It imports numba, which is slow.

            warm_kernels()
            self._kernels_are_warm = True

    def _keep(self, part: list[_Deck], outputs: list[DeckOutput]) -> None:
        """In the order that `receipts` explains: old outputs, receipts, new outputs."""
        new_files: dict[str, Staged] = {}
        receipts = []
        for deck, output in zip(part, outputs, strict=True):
            files = staged(self.files.folder, output.files)
            if obstacles := list(self._obstacles(files)):
                output.rows = failure(*obstacles).rows
                continue
            self._remove_earlier_outputs(deck.task)
            new_files |= files
            receipts.append((deck.task, list(files), output.rows))
        self.receipts.add(receipts)
        self.files.place(new_files)
        for deck, output in zip(part, outputs, strict=True):
            self._finish(deck.place, deck.item, output.rows)

    def _obstacles(self, files: dict[str, Staged]) -> Iterator[Message]:
        """Files of the user's that have appeared since the batch began."""
        for name, file in files.items():
            if not (occupant := self.files.occupant(name, file.digest)).is_replaceable:
                yield Message(str(self.files.folder / name), occupant.value)

    def _remove_earlier_outputs(self, task: Task) -> None:
        if task.writes_files:
            usual = (f"{task.stem}.out", f"{task.stem}.json")
            for name in (*usual, *self.receipts.earlier_outputs(task)):
                self.files.remove(name)

    def _finish(self, place: int, item: Item, rows: list[JobRow]) -> None:
        self._stop_at_template_fault(rows)
        self._early[place] = item, rows
        while self._recorded in self._early:
            self.record(*self._early.pop(self._recorded))
            self._recorded += 1

    def _stop_at_template_fault(self, rows: list[JobRow]) -> None:
        """A fault in one of the user's report templates would repeat for every deck."""
        if templates := self.settings.print_options.templates:
            files = {getattr(text, "file", None) for text in templates.values()}
            faults = [each for row in rows for each in row.messages if each.file in files]
            if faults:
                raise InputError(*faults)


def _in_parts(decks: Iterable[_Deck], size: int) -> Iterator[list[_Deck]]:
    part: list[_Deck] = []
    part_bytes = 0
    for deck in decks:
        data = deck.task.data
        if deck.task.named or _FRAME.search(data) or _OSCILLATOR.search(data):
            yield [deck]
            continue
        part.append(deck)
        part_bytes += len(data)
        if len(part) == size or part_bytes > _PART_BYTES:
            yield part
            part, part_bytes = [], 0
    if part:
        yield part
