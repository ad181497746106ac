"""The bytes of an input file, and the way to the files that it names."""

import json
import os
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from itertools import islice
from os import PathLike
from pathlib import Path
from typing import BinaryIO
from unicodedata import normalize

from parser.errors import InputError, Message

MAX_FILE_BYTES = 64 * 2**20
MAX_FOLDER_ENTRIES = 20_000
_LISTING = "\n"  # ends a name, as none on a card can, to ask what is in that folder

AnyPath = str | PathLike[str]


@dataclass(frozen=True)
class Source:
    name: str
    data: bytes
    beside: Callable[[str], "Source"]
    """Opens a file that this one names. Readers use nothing else, so workers need no disk."""
    encoding: str | None = None
    """As the user named it, for this file and those beside it. None leaves it to be found."""


def open_source(path: AnyPath, encoding: str | None = None) -> Source:
    try:
        with open(path, "rb", buffering=0) as file:  # noqa: PTH123
            if os.fstat(file.fileno()).st_size > MAX_FILE_BYTES:
                raise _too_large(str(path))
            data = b"".join(_chunks(file, str(path)))
        return Source(str(path), data, partial(_open_near, path, encoding), encoding)
    except IsADirectoryError:
        raise InputError(Message(str(path), "is a folder; expected a file")) from None
    except OSError as error:
        raise InputError(Message(str(path), f"cannot be read: {error.strerror}")) from None


def stream_source(
    file: BinaryIO, name: str, folder: Path = Path(), encoding: str | None = None
) -> Source:
    data = b"".join(_chunks(file, name))
    return Source(name, data, partial(_open_beside, folder, encoding), encoding)


def text_source(
    text: str, name: str = "<text>", folder: Path = Path(), encoding: str | None = None
) -> Source:
    """The encoding is that of the files which the text names."""
    return Source(name, text.encode(), partial(_open_beside, folder, encoding))


def folder_entries(beside: Callable[[str], Source], folder: str) -> list[str]:
    """The names in a folder, in one order on every system. Those of folders end with a slash.

    The list comes through `beside` as a file does. So it travels to a worker with the deck, and a
    batch runs the deck again when it changes.
    """
    return list(json.loads(beside(folder + _LISTING).data))


def folded(name: str) -> str:
    """Without the differences of spelling that some disks ignore."""
    return normalize("NFC", name).casefold()


def _listing(folder: Path, encoding: str | None) -> Source:
    try:
        with os.scandir(folder) as entries:
            found = islice(entries, MAX_FOLDER_ENTRIES + 1)
            names = [each.name + "/" * each.is_dir() for each in found if not _is_device(each)]
    except NotADirectoryError:
        raise InputError(Message(str(folder), "is a file; expected a folder")) from None
    except OSError as error:
        raise InputError(Message(str(folder), f"cannot be read: {error.strerror}")) from None
    if len(names) > MAX_FOLDER_ENTRIES:
        problem = f"holds more than the limit of {MAX_FOLDER_ENTRIES:,} files"
        raise InputError(Message(str(folder), problem))
    names.sort(key=lambda name: (folded(name), name))
    return Source(str(folder), json.dumps(names).encode(), partial(_open_beside, folder, encoding))


def _is_device(entry: os.DirEntry[str]) -> bool:
    """Or a pipe, which would be read for ever. A broken link is listed, to be reported."""
    return not (entry.is_file() or entry.is_dir()) and Path(entry).exists()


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


def _open_near(deck: AnyPath, encoding: str | None, name: str) -> Source:
    return _open_beside(Path(deck).parent, encoding, name)


def _open_beside(folder: Path, encoding: str | None, name: str) -> Source:
    is_listing, name = name.endswith(_LISTING), name.removesuffix(_LISTING)
    path = folder / name
    if not os.path.exists(path):  # noqa: PTH110 (a Path raises for a name that is too long)
        path = folder
        for part in Path(name.replace("\\", "/")).parts:  # as decks from DOS name their files
            path = _entry_named(path, part)
    return _listing(path, encoding) if is_listing else open_source(path, encoding)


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
