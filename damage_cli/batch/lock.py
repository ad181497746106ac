"""Keeps a second batch out of a folder. The system frees the lock when its holder dies."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from parser.errors import InputError, Message
from solver.locks import try_lock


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
