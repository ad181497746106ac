"""Writes outputs whole or not at all, and never over an input."""

import errno
import os
import sys
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from parser.errors import InputError, Message
from parser.source import Source, open_source, stream_source

STANDARD_STREAM = "-"
PARTIAL_SUFFIX = ".partial"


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


def write_outputs(
    outputs: Mapping[str, str] | Mapping[Path, str] | Mapping[str | Path, str],
    inputs: Iterable[str | Path] = (),
) -> None:
    """Write texts by file name; "-" is standard output. No file changes until all are ready."""
    refuse_clashes(outputs, inputs)
    staged: dict[Path, Path] = {}
    target: str | Path = ""
    try:
        for target, text in outputs.items():
            if target != STANDARD_STREAM and not _is_device(Path(target)):
                final = Path(target).resolve()
                staged[final] = final.with_name(
                    f".{final.name[:200]}.{os.getpid()}{PARTIAL_SUFFIX}"
                )
                _stage(staged[final], final, text)
        for target, partial in staged.items():
            partial.replace(target)
        for target, text in outputs.items():
            if target == STANDARD_STREAM:
                sys.stdout.write(text)
                sys.stdout.flush()
            elif _is_device(Path(target)):
                Path(target).write_text(text, encoding="utf-8")
    except BrokenPipeError:
        raise
    except OSError as error:
        raise InputError(Message(str(target), f"cannot be written: {error.strerror}")) from None
    finally:
        for partial in staged.values():
            with suppress(OSError):
                partial.unlink()


def _stage(partial: Path, final: Path, text: str) -> None:
    if final.exists() and not os.access(final, os.W_OK):
        raise PermissionError(errno.EACCES, os.strerror(errno.EACCES))
    final.parent.mkdir(parents=True, exist_ok=True)
    with partial.open("wb") as file:
        file.write(text.encode(errors="replace"))
        file.flush()
        os.fsync(file.fileno())
    if final.exists():
        partial.chmod(final.stat().st_mode)


def _is_device(path: Path) -> bool:
    return path.exists() and not path.is_file() and not path.is_dir()


def _identity(path: Path) -> tuple[int, int] | Path:
    """The same for two names of one file, links included."""
    try:
        status = path.stat()
    except OSError:
        return Path(os.path.realpath(path))
    return status.st_dev, status.st_ino
