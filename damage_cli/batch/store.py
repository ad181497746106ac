"""A batch's folder. A deck is done when its receipt matches its inputs and its outputs.

A receipt holds a digest of each output. The old outputs go first, then the receipt is written, then
the new outputs. So a kill or a full disk can leave a deck undone, but never half done, and every
file that the batch wrote can be told from the user's own.
"""

import json
import os
from collections.abc import Container, Iterator
from contextlib import contextmanager, suppress
from itertools import count, takewhile
from pathlib import Path
from typing import Any

from damage_cli.batch.task import ERROR, PROGRAM_FAULT, DeckOutput, JobRow, Settings, Task, failure
from damage_cli.files import is_partial, replacing, require_writable_file
from damage_cli.ownership import Standing, digest, standing_of
from damage_cli.version import program_stamp
from parser.errors import InputError, Message
from parser.source import Source
from solver.locks import try_lock

# Keeps a second batch out of a folder. The system frees the lock when its holder dies.


@contextmanager
def locked(lock_file: Path, folder: Path) -> Iterator[list[Message]]:
    """Gives a note where the disk has no locks. Raises InputError if the lock is taken."""
    with lock_file.open("ab") as file:
        notes = []
        try:
            if not try_lock(file.fileno()):
                raise InputError(Message(str(folder), "another batch is using it"))
        except OSError as error:
            text = f"this disk has no locks ({error.strerror}); run only one batch here at a time"
            notes.append(Message(str(folder), text, severity="note"))
        yield notes


RECEIPT_FORMAT = 2
"""Format 1 has the same keys, but was written after its outputs."""
RECEIPTS = ".receipts"
_RECEIPT, _PART = ".receipt", ".part"


class Store:
    def __init__(self, folder: Path, settings: Settings) -> None:
        self.folder = folder
        self._conditions = f"{program_stamp()} {digest(repr(settings).encode())}"

    @contextmanager
    def held(self) -> Iterator[list[Message]]:
        """Keeps other batches out, and clears what a killed batch or worker left. Gives notes."""
        (self.folder / RECEIPTS).mkdir(parents=True, exist_ok=True)
        with locked(self.folder / RECEIPTS / "lock", self.folder) as notes:
            self._sweep()
            try:
                yield notes
            finally:
                self._sweep()

    def _sweep(self) -> None:
        for parent, folders, names in os.walk(self.folder):
            # A folder with receipts of its own is another batch's, which may be running.
            folders[:] = [n for n in folders if not os.path.lexists(Path(parent, n, RECEIPTS))]
            for name in filter(is_partial, names):
                with suppress(OSError):
                    Path(parent, name).unlink()

    def stems(self) -> Iterator[str]:
        """Of every deck that has a receipt."""
        receipts = self.folder / RECEIPTS
        for parent, _, names in os.walk(receipts):
            prefix = "".join(f"{part}/" for part in Path(parent).relative_to(receipts).parts)
            yield from (prefix + n.removesuffix(_RECEIPT) for n in names if n.endswith(_RECEIPT))

    def has_receipts_of_release1(self) -> bool:
        return any(self._receipt(stem).get("format") == 1 for stem in self.stems())

    def written(self, stem: str) -> dict[str, list[str]]:
        """The digests of what the batch last wrote for a deck, by suffix."""
        outputs = self._receipt(stem).get("outputs")
        if not isinstance(outputs, dict):
            return {}
        return {
            suffix: [each] for suffix, each in outputs.items() if ".." not in Path(suffix).parts
        }

    def done(self, stem: str, source: Source, settings: Settings) -> list[JobRow] | None:
        """The deck's rows, if nothing has changed since it was run."""
        receipt = self._receipt(stem)
        try:
            rows = [_row(**row) for row in receipt["rows"]]
            unchanged = (
                (receipt["format"], receipt["conditions"])
                == (RECEIPT_FORMAT, self._under(settings))
                and (receipt["name"], receipt["deck"]) == (source.name, digest(source.data))
                and all(row.status != ERROR for row in rows)
                and all(digest(source.beside(n).data) == d for n, d in receipt["named"].items())
                and all(
                    digest(self.path(stem, s).read_bytes()) == d
                    for s, d in receipt["outputs"].items()
                )
            )
        except (AttributeError, KeyError, TypeError, OSError, InputError):
            return None
        return rows if unchanged else None

    def keep(
        self, stem: str, task: Task | None, outcome: DeckOutput, inputs: Container[Path]
    ) -> list[JobRow]:
        """Write a deck's outputs, and remove those of an earlier run that no longer hold."""
        files = outcome.files | ({".dck": task.data} if task and task.is_generated else {})
        earlier = self.written(stem)
        paths = {suffix: self.path(stem, suffix) for suffix in (*files, *earlier)}
        standings = {
            suffix: standing_of(path, earlier.get(suffix, ()), inputs, files.get(suffix))
            for suffix, path in paths.items()
        }
        if taken := [suffix for suffix in files if not standings[suffix].is_free]:
            return failure(*(Message(str(paths[s]), standings[s].value) for s in taken)).rows
        # An output that now serves as an input stays, and is still known as the batch's own.
        outputs = {s: earlier[s][0] for s in earlier if standings[s] is Standing.INPUT}
        outputs |= {suffix: digest(data) for suffix, data in files.items()}
        outdated = [paths[s] for s, standing in standings.items() if standing is Standing.OURS]
        for path in outdated:
            require_writable_file(path)
        for path in outdated:
            path.unlink()
        written = [self._receipt_path(stem)]
        with replacing(written[0]) as file:
            file.write(self._receipt_text(task, outputs, outcome.rows))
        try:
            for suffix, data in files.items():
                with replacing(paths[suffix]) as file:
                    file.write(data)
                written.append(paths[suffix])
        except InputError:  # the disk is full
            for path in reversed(written):
                path.unlink()
            raise
        return outcome.rows

    def done_part(self, number: int, inputs: str) -> list[list[JobRow]] | None:
        """The rows of each deck of a part of a batch that keeps only rows, if nothing changed."""
        with suppress(KeyError, TypeError, OSError, ValueError):
            receipt = json.loads(self._part_path(number).read_bytes())
            if (receipt["conditions"], receipt["inputs"]) == (self._conditions, inputs):
                return [[_row(**row) for row in rows] for rows in receipt["decks"]]
        return None

    def keep_part(self, number: int, inputs: str, decks: list[list[JobRow]]) -> None:
        messages = (each for rows in decks for row in rows for each in row.messages)
        if any(each.text.startswith(PROGRAM_FAULT) for each in messages):
            return  # it may not happen again, as when memory ran out
        stored = [[*map(_stored, rows)] for rows in decks]
        with replacing(self._part_path(number)) as file:
            file.write(_json({"conditions": self._conditions, "inputs": inputs, "decks": stored}))

    def forget_parts(self, first: int) -> None:
        """Those from this one on, which a longer batch left."""
        for number in takewhile(lambda n: self._part_path(n).is_file(), count(first)):
            self._part_path(number).unlink()

    def path(self, stem: str, suffix: str) -> Path:
        return self.folder / f"{stem}{suffix}"

    def _receipt_text(
        self, task: Task | None, outputs: dict[str, str], rows: list[JobRow]
    ) -> bytes:
        named = task.named_files if task else {}
        receipt = {
            "format": RECEIPT_FORMAT,
            "conditions": self._under(task.settings) if task else self._conditions,
            "name": task and task.name,
            "deck": task and digest(task.data),
            "named": {n: digest(file[1]) for n, file in named.items() if isinstance(file, tuple)},
            "outputs": outputs,
            "rows": [*map(_stored, rows)],
        }
        return _json(receipt)

    def _under(self, settings: Settings) -> str:
        """Only the style can differ from deck to deck: each takes that of its golden."""
        return f"{self._conditions} {settings.print_options.style}"

    def _part_path(self, number: int) -> Path:
        return self.folder / f"{RECEIPTS}/{number}{_PART}"

    def _receipt_path(self, stem: str) -> Path:
        return self.folder / f"{RECEIPTS}/{stem}{_RECEIPT}"

    def _receipt(self, stem: str) -> dict[str, Any]:
        try:
            receipt = json.loads(self._receipt_path(stem).read_bytes())
        except (OSError, ValueError):
            return {}
        return receipt if isinstance(receipt, dict) else {}


def _stored(row: JobRow) -> dict[str, Any]:
    return {"status": row.status, "figures": row.figures, "messages": [*map(vars, row.messages)]}


def _json(receipt: dict[str, Any]) -> bytes:
    return json.dumps(receipt, default=lambda number: number.item()).encode()


def _row(status: str, figures: dict[str, Any], messages: list[dict[str, Any]]) -> JobRow:
    return JobRow(status, figures, [Message(**message) for message in messages])
