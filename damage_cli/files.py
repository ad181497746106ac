"""Writes outputs whole or not at all, and never over an input.

A file that the user names may be replaced. For files whose names the program chooses, see
`damage_cli.ownership`.
"""

import errno
import hashlib
import os
import re
import shutil
import sys
from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import replace
from functools import partial
from itertools import count
from pathlib import Path
from typing import Any, NamedTuple

from parser.errors import InputError, Message
from parser.source import MAX_FILE_BYTES, AnyPath, Source, open_source, stream_source

STANDARD_STREAM = "-"
IS_AN_INPUT = "is an input, and is never overwritten; expected another name for the output"

_REMEMBERED_BYTES = 32 * 2**20
_PARTIAL_NAME = re.compile(r"\..+\.\d+\.\d+\.damage\.partial", re.DOTALL)
_WINDOWS_DEVICE = re.compile(r"(con|prn|aux|nul|(com|lpt)[0-9¹²³]) *(\..*)?", re.IGNORECASE)

_serials = count()

FileIdentity = tuple[int, int] | str


class Inputs:
    """Opens a command's inputs, and remembers them so that no output lands on one."""

    def __init__(self, encoding: str | None = None) -> None:
        self.encoding = encoding
        self._paths: dict[str, None] = {}
        self._unidentified: list[str] = []
        self._identities: set[FileIdentity] = set()
        self._named: dict[tuple[Path, str], Source] = {}

    @property
    def paths(self) -> list[str]:
        return list(self._paths)

    def add(self, path: AnyPath) -> None:
        """Count a file among the inputs without reading it yet."""
        if (name := os.fspath(path)) not in self._paths:
            self._paths[name] = None
            self._unidentified.append(name)

    def __contains__(self, path: Any) -> bool:
        while self._unidentified:
            self._identities.add(_identity(self._unidentified.pop()))
        return _identity(path) in self._identities

    def open(self, name: str) -> Source:
        if name == STANDARD_STREAM:
            self.add("/dev/stdin")
            return self.watch(stream_source(sys.stdin.buffer, "<stdin>", encoding=self.encoding))
        return self.open_file(name)

    def open_file(self, path: AnyPath, limit: int = MAX_FILE_BYTES) -> Source:
        self.add(path)
        return self.watch(open_source(path, self.encoding, limit))

    def watch(self, source: Source) -> Source:
        """The same source, whose named files count as inputs, and are read once for many jobs."""
        return replace(source, beside=partial(self._open_beside, source))

    def _open_beside(self, source: Source, name: str) -> Source:
        key = (Path(source.name).parent, name)
        if key not in self._named:
            found = source.beside(name)
            self.add(found.name)
            if sum(len(each.data) for each in self._named.values()) > _REMEMBERED_BYTES:
                self._named.clear()
            self._named[key] = self.watch(found)
        return self._named[key]


def refuse_clashes(targets: Iterable[str | Path], inputs: Iterable[str | Path] = ()) -> None:
    """Raise InputError if an output is an input, a folder or another output, or cannot be written.

    Call it before long work.
    """
    read = {_identity(path) for path in inputs if Path(path).is_file()}
    seen: set[FileIdentity] = set()
    files = []
    for target in targets:
        is_stream = _is_stream(target)
        identity = STANDARD_STREAM if target == STANDARD_STREAM else _identity(target)
        if identity in read:
            raise InputError(Message(str(target), IS_AN_INPUT))
        if identity in seen and (target == STANDARD_STREAM or not is_stream):
            raise InputError(
                Message(str(target), "is named for two outputs; expected a name for each")
            )
        seen.add(identity)
        if not is_stream:
            files.append(Path(target))
    folders = {Path(os.path.realpath(path)).parent: path for path in files}
    needed = {_identity(each) for folder in folders for each in (folder, *folder.parents)}
    for path in files:
        if path.is_dir() or _identity(path) in needed:
            problem = "is a folder; expected the name of a file to write"
            raise InputError(Message(str(path), problem))
        require_writable_file(path)
    for folder, path in folders.items():
        require_writable_folder(folder, path)


def require_writable_file(path: Path) -> bool:
    """Whether it exists. Raises InputError if it does, and is read-only."""
    with writing(path):
        exists = path.exists()
        if exists and not os.access(path, os.W_OK):
            raise PermissionError(errno.EACCES, os.strerror(errno.EACCES))
    return exists


def require_writable_folder(folder: Path, output: Path) -> None:
    """Raise InputError, about `output`, unless files can be made in the folder. It makes none."""
    with writing(output):
        nearest = next(each for each in (folder, *folder.parents) if os.path.lexists(each))
        if not nearest.is_dir():
            raise NotADirectoryError(errno.ENOTDIR, f"{nearest.name} is a file; expected a folder")
        # Only a trial tells, on Windows and on network disks.
        trial = _partial_path(nearest / "trial")
        trial.touch()
        trial.unlink()


def write_outputs(outputs: Mapping[Any, str | bytes], inputs: Iterable[str | Path] = ()) -> None:
    """Write texts by file name; "-" is standard output. No file changes until all are ready."""
    refuse_clashes(outputs, inputs)
    streams = [name for name in outputs if _is_stream(name)]
    files = {Path(name).resolve(): text for name, text in outputs.items() if name not in streams}
    with ExitStack() as cleanup:
        staged = {}
        for path, text in files.items():
            staged[path] = stage(path, [encoded(text)], sync=True)
            cleanup.callback(staged[path].discard)
        for path, file in staged.items():
            file.move_to(path)
    for name in streams:
        if isinstance(text := outputs[name], bytes):
            Path(name).write_bytes(text)
        elif name == STANDARD_STREAM:
            sys.stdout.write(text)
            sys.stdout.flush()
        else:
            Path(name).write_text(text, encoding="utf-8")


class Staged(NamedTuple):
    """A complete file under a temporary name, beside the path that it will take."""

    temporary: str
    digest: str
    """Its SHA-256 digest."""

    def move_to(self, path: Path) -> None:
        """Atomically, keeping the permissions of a file that it replaces. Raises InputError."""
        try:
            with writing(path):
                if require_writable_file(path):
                    shutil.copymode(path, self.temporary)
                os.replace(self.temporary, path)  # noqa: PTH105
        except BaseException:
            self.discard()
            raise

    def discard(self) -> None:
        with suppress(OSError):
            Path(self.temporary).unlink()


def stage(path: Path, chunks: Iterable[bytes], sync: bool = False) -> Staged:
    """Write what will become `path`. With `sync`, wait until it is on the disk."""
    temporary, digest = _partial_path(path), hashlib.sha256()
    try:
        with writing(path):
            if not path.parent.is_dir():
                path.parent.mkdir(parents=True, exist_ok=True)
            with temporary.open("wb") as file:
                for chunk in chunks:
                    digest.update(chunk)
                    file.write(chunk)
                if sync:
                    file.flush()
                    os.fsync(file.fileno())
    except BaseException:
        with suppress(OSError):
            temporary.unlink()
        raise
    return Staged(str(temporary), digest.hexdigest())


def encoded(text: str | bytes) -> bytes:
    return text if isinstance(text, bytes) else text.encode(errors="replace")


def is_partial(name: str) -> bool:
    """Whether this is the temporary name of a staged file, which a kill may leave behind."""
    return bool(_PARTIAL_NAME.fullmatch(name))


def is_windows_device(name: str) -> bool:
    """CON, AUX and the like, with any suffix: Windows makes no file of such a name."""
    return bool(_WINDOWS_DEVICE.fullmatch(name))


def _partial_path(path: Path) -> Path:
    return path.with_name(f".{path.name[:40]}.{os.getpid()}.{next(_serials)}.damage.partial")


@contextmanager
def writing(path: Path) -> Iterator[None]:
    """Report a failure of the disk as an InputError about this file."""
    try:
        yield
    except OSError as error:
        raise InputError(Message(str(path), f"cannot be written: {error.strerror}")) from None


def _is_stream(name: str | Path) -> bool:
    path = Path(name)
    if sys.platform == "win32" and str(name).lower() in ("nul", "con"):
        return True
    return name == STANDARD_STREAM or (path.exists() and not path.is_file() and not path.is_dir())


def _identity(path: AnyPath) -> FileIdentity:
    """The same for two names of one file, links included."""
    with suppress(OSError):
        status = os.stat(path)  # noqa: PTH116 (a Path would intern every name of a batch)
        if status.st_ino:  # some network disks number no files
            return status.st_dev, status.st_ino
    return os.path.normcase(os.path.realpath(path))
