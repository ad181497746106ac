"""Writes outputs whole or not at all, and never over an input."""

import errno
import os
import sys
from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import replace
from itertools import count
from pathlib import Path
from typing import Any, BinaryIO

from parser.errors import InputError, Message
from parser.source import Source, open_source, stream_source

STANDARD_STREAM = "-"
PARTIAL_SUFFIX = ".partial"

_serials = count()


class Inputs:
    """Opens a command's inputs, and remembers them so that no output lands on one."""

    def __init__(self) -> None:
        self.paths: list[Path] = []

    def open(self, name: str) -> Source:
        if name == STANDARD_STREAM:
            self.paths.append(Path("/dev/stdin"))
            return self._watched(stream_source(sys.stdin.buffer, "<stdin>"))
        return self._watched(open_source(name))

    def _watched(self, source: Source) -> Source:
        self.paths.append(Path(source.name))
        return replace(source, beside=lambda name: self._watched(source.beside(name)))


def refuse_clashes(targets: Iterable[str | Path], inputs: Iterable[str | Path] = ()) -> None:
    """Raise InputError if an output is an input, a folder, or another output."""
    read = {_identity(Path(path)) for path in inputs if Path(path).is_file()}
    seen = set()
    for target in targets:
        path = Path(target)
        identity = target if target == STANDARD_STREAM else _identity(path)
        if identity in read:
            problem = "is an input, and is never overwritten; expected another name for the output"
        elif identity in seen and (target == STANDARD_STREAM or not _is_device(path)):
            problem = "is named for two outputs; expected a name for each"
        elif target != STANDARD_STREAM and path.is_dir():
            problem = "is a folder; expected the name of a file to write"
        else:
            seen.add(identity)
            continue
        raise InputError(Message(str(target), problem))


def write_outputs(outputs: Mapping[Any, str], inputs: Iterable[str | Path] = ()) -> None:
    """Write texts by file name; "-" is standard output. No file changes until all are ready."""
    refuse_clashes(outputs, inputs)
    streams = [name for name in outputs if name == STANDARD_STREAM or _is_device(Path(name))]
    with ExitStack() as stack:
        for name, text in outputs.items():
            if name not in streams:
                file = stack.enter_context(replacing(Path(name).resolve()))
                file.write(text.encode(errors="replace"))
                file.flush()
                os.fsync(file.fileno())
                file.close()  # a frame's histories can outnumber the files that may be open
    for name in streams:
        if name == STANDARD_STREAM:
            sys.stdout.write(outputs[name])
            sys.stdout.flush()
        else:
            Path(name).write_text(outputs[name], encoding="utf-8")


@contextmanager
def replacing(path: Path) -> Iterator[BinaryIO]:
    """A file that takes this path's place only once it is complete. Raises InputError."""
    partial = path.with_name(f".{path.name[:60]}.{os.getpid()}.{next(_serials)}{PARTIAL_SUFFIX}")
    try:
        exists = path.exists()
        if exists and not os.access(path, os.W_OK):
            raise PermissionError(errno.EACCES, os.strerror(errno.EACCES))
        if not exists and not path.parent.is_dir():
            path.parent.mkdir(parents=True, exist_ok=True)
        with partial.open("wb") as file:
            yield file
        if exists:
            partial.chmod(path.stat().st_mode)
        partial.replace(path)
    except BaseException as error:
        with suppress(OSError):
            partial.unlink()
        if isinstance(error, OSError):
            raise InputError(Message(str(path), f"cannot be written: {error.strerror}")) from None
        raise


def _is_device(path: Path) -> bool:
    return path.exists() and not path.is_file() and not path.is_dir()


def _identity(path: Path) -> tuple[int, int] | Path:
    """The same for two names of one file, links included."""
    try:
        status = path.stat()
    except OSError:
        return Path(os.path.realpath(path))
    return status.st_dev, status.st_ino
