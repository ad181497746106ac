"""The bytes of an input file, and the way to the files that it names."""

import os
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from os import PathLike
from pathlib import Path
from typing import BinaryIO

from parser.errors import InputError, Message

MAX_FILE_BYTES = 64 * 2**20

AnyPath = str | PathLike[str]


@dataclass(frozen=True)
class Source:
    name: str
    data: bytes
    beside: Callable[[str], "Source"]
    """Opens a file that this one names. Readers use nothing else, so workers need no disk."""


def open_source(path: AnyPath) -> Source:
    try:
        with open(path, "rb", buffering=0) as file:  # noqa: PTH123
            if os.fstat(file.fileno()).st_size > MAX_FILE_BYTES:
                raise _too_large(str(path))
            data = b"".join(_chunks(file, str(path)))
        return Source(str(path), data, partial(_open_near, path))
    except IsADirectoryError:
        raise InputError(Message(str(path), "is a folder; expected a file")) from None
    except OSError as error:
        raise InputError(Message(str(path), f"cannot be read: {error.strerror}")) from None


def stream_source(file: BinaryIO, name: str, folder: Path = Path()) -> Source:
    data = b"".join(_chunks(file, name))
    return Source(name, data, partial(_open_beside, folder))


def text_source(text: str, name: str = "<text>", folder: Path = Path()) -> Source:
    return Source(name, text.encode(), partial(_open_beside, folder))


def _chunks(file: BinaryIO, name: str) -> list[bytes]:
    chunks, size = [], 0
    while chunk := file.read(2**16):
        chunks.append(chunk)
        size += len(chunk)
        if size > MAX_FILE_BYTES:
            raise _too_large(name)
    return chunks


def _too_large(name: str) -> InputError:
    return InputError(Message(name, f"is larger than the limit of {MAX_FILE_BYTES >> 20} MB"))


def _open_near(deck: AnyPath, name: str) -> Source:
    return _open_beside(Path(deck).parent, name)


def _open_beside(folder: Path, name: str) -> Source:
    path = folder / name
    if not path.exists():
        # Decks from DOS name their files with backslashes, and in any letter case.
        path = folder / name.replace("\\", "/")
        if not path.exists() and path.parent.is_dir():
            alike = [p for p in path.parent.iterdir() if p.name.lower() == path.name.lower()]
            path = alike[0] if len(alike) == 1 else path
    return open_source(path)
