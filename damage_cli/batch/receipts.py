"""Which decks of a batch are done, so that a batch that was stopped goes on where it was.

A deck's receipt is a line of JSON in one journal: a digest of all that the deck read, the names of
its outputs, and its rows. The deck is done if that digest still holds and `Ownership` finds each
output intact. Old outputs are removed first, then the receipt is written, then the new outputs.
So a kill or a full disk can leave a deck undone, but never half done.
"""

import json
import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO, Any

from filelock import FileLock, Timeout

from damage_cli.batch.task import ERROR, JobRow, NamedFiles, Task
from damage_cli.files import is_partial, stage, writing
from damage_cli.ownership import Ownership, digest
from damage_cli.version import program_stamp
from parser.errors import InputError, Message
from parser.source import Source

RECEIPTS = ".receipts"
WRITTEN = f"{RECEIPTS}/written"
"""The record of the batch's files."""
_JOURNAL = f"{RECEIPTS}/done"
_LOCK_SECONDS = 1  # The workers of a batch that was just killed may hold its lock for a moment.

Receipt = dict[str, Any]


@contextmanager
def locked(folder: Path) -> Iterator[list[Message]]:
    """Keep other batches out, and clear what a kill left. Gives a note if the disk has no locks."""
    (folder / RECEIPTS).mkdir(parents=True, exist_ok=True)
    lock, notes = FileLock(folder / RECEIPTS / "lock", timeout=_LOCK_SECONDS), []
    try:
        lock.acquire()
    except Timeout:
        raise InputError(Message(str(folder), "another batch is using it")) from None
    except OSError as error:
        text = f"this disk has no locks ({error.strerror}); run only one batch here at a time"
        notes.append(Message(str(folder), text, severity="note"))
    try:
        _remove_partial_files(folder)
        yield notes
    finally:
        _remove_partial_files(folder)
        lock.release()


def _remove_partial_files(folder: Path) -> None:
    for parent, folders, names in os.walk(folder):
        # A folder with receipts of its own belongs to another batch, which may be running.
        folders[:] = [n for n in folders if not os.path.lexists(Path(parent, n, RECEIPTS))]
        for name in filter(is_partial, names):
            with suppress(OSError):
                Path(parent, name).unlink()


class Receipts:
    """Only those of this build count, so results of two builds are never in one summary."""

    def __init__(self, files: Ownership) -> None:
        self._files, self._path = files, files.folder / _JOURNAL
        self._offsets: dict[str, int] = {}
        """Where each deck's latest receipt starts in the journal."""
        self._journal: IO[bytes] | None = None
        if self._path.exists():
            self._index(self._open())

    def rows_if_done(self, task: Task, source: Source) -> list[JobRow] | None:
        """The task need not hold the files that its deck names: the receipt says which they are."""
        if not (receipt := self._receipt(task)):
            return None
        with suppress(KeyError, TypeError, InputError):
            named = NamedFiles()
            for name in receipt["files"]:
                named.add_file(source, name)
            for name in receipt["folders"]:
                named.add_folder(source, name)
            rows = [_row(*row) for row in receipt["rows"]]
            if (
                receipt["inputs"] == _digest_of_inputs(task, named)
                and all(row.status != ERROR for row in rows)
                and self._files.confirm(receipt["outputs"])
            ):
                return rows
        return None

    def earlier_outputs(self, task: Task) -> list[str]:
        return list(self._receipt(task).get("outputs", ()))

    def all_outputs(self) -> set[str]:
        return {name for at in self._offsets.values() for name in self._read(at)["outputs"]}

    def add(self, done: Sequence[tuple[Task, list[str], list[JobRow]]]) -> None:
        """Each deck's task, the names of its outputs, and its rows."""
        with writing(self._path):
            journal = self._open()
            offset = journal.seek(0, os.SEEK_END) + 1
            lines = [b"\n"]  # A kill may have cut the last line short.
            for task, outputs, rows in done:
                lines.append(_line(task, outputs, rows))
                self._offsets[_key(task)] = offset
                offset += len(lines[-1])
            with self._path.open("ab") as end:
                end.write(b"".join(lines))

    def compact(self) -> None:
        """Keep each deck's latest receipt, in an order that no kill or worker has changed."""
        if self._journal:
            file = stage(self._path, (self._text(at) for _, at in sorted(self._offsets.items())))
            self.close()
            file.move_to(self._path)

    def close(self) -> None:
        if self._journal:
            self._journal.close()
            self._journal = None

    def _open(self) -> IO[bytes]:
        if not self._journal:
            self._path.touch()
            self._journal = self._path.open("rb")
        return self._journal

    def _index(self, journal: IO[bytes]) -> None:
        offset = 0
        for line in journal:
            with suppress(ValueError, TypeError, KeyError):
                receipt = json.loads(line)
                if receipt["build"] == program_stamp() and line.endswith(b"\n"):
                    self._offsets[receipt["deck"]] = offset
            offset += len(line)

    def _receipt(self, task: Task) -> Receipt:
        offset = self._offsets.get(_key(task))
        return {} if offset is None else self._read(offset)

    def _read(self, offset: int) -> Receipt:
        receipt: Receipt = json.loads(self._text(offset))
        return receipt

    def _text(self, offset: int) -> bytes:
        journal = self._open()
        journal.seek(offset)
        return journal.readline()


def _key(task: Task) -> str:
    """A run for the summary alone has its own receipt, and leaves that of a full run valid."""
    return task.stem if task.writes_files else f"/{task.stem}"


def _digest_of_inputs(task: Task, named: NamedFiles) -> str:
    files = [digest(file[1]) for file in named.files.values() if isinstance(file, tuple)]
    inputs = [task.settings, task.name, digest(task.data), files, named.folders]
    return digest(repr(inputs).encode())


def _line(task: Task, outputs: list[str], rows: list[JobRow]) -> bytes:
    receipt = {
        "deck": _key(task),
        "build": program_stamp(),
        "inputs": _digest_of_inputs(task, task.named),
        "files": list(task.named.files),
        "folders": list(task.named.folders),
        "outputs": outputs,
        "rows": [(row.status, row.figures, [*map(vars, row.messages)]) for row in rows],
    }
    return (json.dumps(receipt, default=lambda number: number.item()) + "\n").encode()


def _row(status: str, figures: dict[str, Any], messages: list[dict[str, Any]]) -> JobRow:
    return JobRow(status, figures, [Message(**message) for message in messages])


class Migration:
    """Takes up a folder of version 1, which kept a receipt file for each deck or part.

    Those receipts (formats 1 and 2) hold the digests of each deck's outputs, which go into the
    record. Their rows are of another build, and are dropped.
    """

    def __init__(self, files: Ownership) -> None:
        self._folder = files.folder / RECEIPTS
        self._old = sorted([*self._folder.rglob("*.receipt"), *self._folder.glob("*.part")])
        self.has_unrecorded_files = False
        """Format 1 kept no digests of summaries, and wrote a receipt after its deck's outputs."""
        digests = {}
        for path in self._old:
            with suppress(OSError, ValueError, TypeError, KeyError, AttributeError):
                receipt = json.loads(path.read_bytes())
                stem = path.relative_to(self._folder).as_posix().removesuffix(".receipt")
                self.has_unrecorded_files |= receipt["format"] == 1
                for suffix, each in receipt["outputs"].items():
                    if ".." not in Path(suffix).parts:
                        digests[stem + suffix] = each
        files.record(digests)

    def finish(self) -> None:
        """Call it once the folder's unrecorded files have made way."""
        for path in self._old:
            if path.is_file():
                path.unlink()
        for path in sorted(self._folder.rglob("*/"), reverse=True) if self._old else ():
            with suppress(OSError):
                path.rmdir()
