"""Keeps a second batch out of a folder. The system frees the lock when its holder dies."""

import errno
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from parser.errors import InputError, Message

_TAKEN = (errno.EACCES, errno.EAGAIN, errno.EDEADLK)

if sys.platform == "win32":
    import msvcrt

    def _lock(descriptor: int) -> None:
        msvcrt.locking(descriptor, msvcrt.LK_NBLCK, 1)

else:
    import fcntl

    def _lock(descriptor: int) -> None:
        fcntl.lockf(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)


@contextmanager
def locked(lock_file: Path, folder: Path) -> Iterator[list[Message]]:
    """Gives a note where the disk has no locks. Raises InputError if the lock is taken."""
    with lock_file.open("ab") as file:
        notes = []
        try:
            _lock(file.fileno())
        except OSError as error:
            if error.errno in _TAKEN:
                raise InputError(Message(str(folder), "another batch is using it")) from None
            text = f"this disk has no locks ({error.strerror}); run only one batch here at a time"
            notes.append(Message(str(folder), text, severity="note"))
        yield notes
