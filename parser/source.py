"""The bytes of an input file, and the way to the files that it names."""

import os
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from itertools import islice
from os import PathLike
from pathlib import Path
from typing import BinaryIO
from unicodedata import normalize

from parser.errors import InputError, Message

MAX_FILE_BYTES = 64 * 2**20
MAX_TABLE_BYTES = 512 * 2**20
"""For an inventory or a ShakeMap."""
MAX_FOLDER_ENTRIES = 20_000

AnyPath = str | PathLike[str]


def _no_folder(name: str) -> list[str]:
    raise InputError(Message(name, "cannot be listed, for the deck is in no folder"))


@dataclass(frozen=True)
class Source:
    """Readers reach the disk only through `beside` and `list_folder`, so workers need no disk."""

    name: str
    data: bytes
    beside: Callable[[str], "Source"]
    """Opens a file that this one names."""
    encoding: str | None = None
    """As the user named it, for this file and those beside it. None leaves it to be found."""
    list_folder: Callable[[str], list[str]] = _no_folder
    """The names in a folder that this file names, in one order on every system. Those of folders
    end with a slash."""


def open_source(path: AnyPath, encoding: str | None = None, limit: int = MAX_FILE_BYTES) -> Source:
    try:
        with open(path, "rb", buffering=0) as file:  # noqa: PTH123
            if os.fstat(file.fileno()).st_size > limit:
                raise _too_large(str(path), limit)
            data = b"".join(_chunks(file, str(path), limit))
        return _source_in(Path(path).parent, str(path), data, encoding)
    except IsADirectoryError:
        raise InputError(Message(str(path), "is a folder; expected a file")) from None
    except OSError as error:
        raise InputError(Message(str(path), f"cannot be read: {error.strerror}")) from None


def stream_source(
    file: BinaryIO, name: str, folder: Path = Path(), encoding: str | None = None
) -> Source:
    data = b"".join(_chunks(file, name, MAX_FILE_BYTES))
    return _source_in(folder, name, data, encoding)


def text_source(
    text: str, name: str = "<text>", folder: Path = Path(), encoding: str | None = None
) -> Source:
    """The encoding is that of the files which the text names."""
    return replace(_source_in(folder, name, text.encode(), encoding), encoding=None)


def folded(name: str) -> str:
    """Without the differences of spelling that some disks ignore."""
    return normalize("NFC", name).casefold()


def _source_in(folder: Path, name: str, data: bytes, encoding: str | None) -> Source:
    beside = partial(_open_beside, folder, encoding)
    return Source(name, data, beside, encoding, partial(_list_folder, folder))


def _list_folder(parent: Path, name: str) -> list[str]:
    folder = _path_named(parent, name)
    try:
        with os.scandir(folder) as entries:
            found = islice(entries, MAX_FOLDER_ENTRIES + 1)
            names = [
                f"{each.name}/" if each.is_dir() else each.name
                for each in found
                if not _is_device(each)
            ]
    except NotADirectoryError:
        raise InputError(Message(str(folder), "is a file; expected a folder")) from None
    except OSError as error:
        raise InputError(Message(str(folder), f"cannot be read: {error.strerror}")) from None
    if len(names) > MAX_FOLDER_ENTRIES:
        problem = f"holds more than the limit of {MAX_FOLDER_ENTRIES:,} files"
        raise InputError(Message(str(folder), problem))
    return sorted(names, key=lambda each: (folded(each), each))


def _is_device(entry: os.DirEntry[str]) -> bool:
    """A device or pipe would be read for ever. A broken link is listed, so as to be reported."""
    return not (entry.is_file() or entry.is_dir()) and Path(entry).exists()


def _chunks(file: BinaryIO, name: str, limit: int) -> list[bytes]:
    chunks, size = [], 0
    while chunk := file.read(2**16):
        chunks.append(chunk)
        size += len(chunk)
        if size > limit:
            raise _too_large(name, limit)
    return chunks


def _too_large(name: str, limit: int) -> InputError:
    return InputError(Message(name, f"is larger than the limit of {limit >> 20} MB"))


def _open_beside(folder: Path, encoding: str | None, name: str) -> Source:
    return open_source(_path_named(folder, name), encoding)


def _path_named(folder: Path, name: str) -> Path:
    path = folder / name
    if not os.path.exists(path):  # noqa: PTH110 (a Path raises for a name that is too long)
        path = folder
        for part in Path(name.replace("\\", "/")).parts:  # as decks from DOS name their files
            path = _entry_named(path, part)
    return path


def _entry_named(folder: Path, name: str) -> Path:
    """The entry of that name, or else the only one that differs just in its spelling.

    macOS stores an accent apart from its letter, and DOS and Windows ignore letter case.
    """
    try:
        if (folder / name).exists():
            return folder / name
        entries = {entry: normalize("NFC", entry.name) for entry in folder.iterdir()}
    except OSError:
        return folder / name
    wanted = normalize("NFC", name)
    alike = [entry for entry, spelt in entries.items() if spelt == wanted] or [
        entry for entry, spelt in entries.items() if spelt.casefold() == wanted.casefold()
    ]
    return alike[0] if len(alike) == 1 else folder / name
