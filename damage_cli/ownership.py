"""The record of the files that the program wrote under names of its own choosing.

Such a file is replaced or removed only if the record has its digest and it is no input of this
run. A digest is recorded before its file takes its place, so a kill leaves no file unrecorded.
"""

import hashlib
import json
import os
from collections.abc import Container, Iterable, Mapping, Sequence
from contextlib import suppress
from enum import Enum
from itertools import count
from pathlib import Path

from damage_cli.files import IS_AN_INPUT, Staged, require_writable_file, stage, writing
from parser.errors import InputError, Message

RECORD = ".damage-written"
_MOST_NAMED = 50
_ADVICE = "move it, write elsewhere, or give --force, which keeps it as a .bak file"


class Occupant(Enum):
    """What is at the path of an output. The value is the reason why it must stay."""

    NOTHING = "is absent"
    OURS = "is as the program wrote it"
    INPUT = IS_AN_INPUT
    FOLDER = "is a folder; expected room for a file of this name"
    CHANGED = f"was changed after damage wrote it, so it is not replaced; {_ADVICE}"
    FOREIGN = f"is not a file that damage wrote here, so it is not replaced; {_ADVICE}"

    @property
    def is_replaceable(self) -> bool:
        return self in (Occupant.NOTHING, Occupant.OURS)


class Ownership:
    """One folder's record: a line of JSON for each file, with its name and its SHA-256 digest.

    A command first claims every name that it needs, so that it moves nothing unless it can have
    them all. It then calls `raise_refusals` and `make_way`, writes, and ends with `compact`.
    """

    def __init__(
        self, folder: Path, inputs: Container[Path] = (), force: bool = False, record: str = RECORD
    ) -> None:
        self.folder, self._inputs, self._force = folder, inputs, force
        self._record = folder / record
        self._digests = self._read()
        self._current: set[str] = set()
        """The files that this run wrote, or found to be up to date."""
        self._refusals: list[Message] = []
        self._to_back_up: list[str] = []

    def occupant(self, name: str, new_digest: str | None = None) -> Occupant:
        """A file that already holds the bytes to be written counts as the program's."""
        path, recorded = self.folder / name, self._digests.get(name, ())
        if not os.path.lexists(path):
            return Occupant.NOTHING
        if path in self._inputs:
            return Occupant.INPUT
        if path.is_dir():
            return Occupant.FOLDER
        if recorded or new_digest:
            found = _file_digest(path)
            # A power cut can leave an empty file in the place of one that was written.
            if found and (found in (*recorded, new_digest) or (recorded and found == digest(b""))):
                return Occupant.OURS
        return Occupant.CHANGED if recorded else Occupant.FOREIGN

    def claim(self, name: str, new: bytes | None = None, back_up_foreign: bool = False) -> bool:
        """Whether the name can be had, if need be by keeping a file of the user's as a .bak."""
        occupant = self.occupant(name, None if new is None else digest(new))
        if occupant.is_replaceable:
            return True
        if (occupant is Occupant.CHANGED and self._force) or (
            occupant is Occupant.FOREIGN and (self._force or back_up_foreign)
        ):
            self._to_back_up.append(name)
            return True
        self._refusals.append(Message(str(self.folder / name), occupant.value))
        return False

    @property
    def has_obstacles(self) -> bool:
        return bool(self._refusals or self._to_back_up)

    def drop_claims(self) -> None:
        self._refusals, self._to_back_up = [], []

    def raise_refusals(self) -> None:
        refusals, self._refusals = self._refusals, []
        if left := refusals[_MOST_NAMED:]:
            more = Message(left[0].file, f"is in the way too, and so are {len(left) - 1:,} more")
            raise InputError(*refusals[:_MOST_NAMED], more)
        if refusals:
            raise InputError(*refusals)

    def make_way(self) -> list[Message]:
        """Rename the user's files that were claimed. The notes say where each went."""
        names, self._to_back_up = dict.fromkeys(self._to_back_up), []
        texts = {name: f"the earlier file is kept as {self.back_up(name)}" for name in names}
        return [
            Message(str(self.folder / name), text, severity="note") for name, text in texts.items()
        ]

    def back_up(self, name: str) -> str:
        """Rename a file NAME.bak, or NAME.2.bak and so on. Returns the new name."""
        path = self.folder / name
        candidates = (f"{path.name}.{n}.bak" if n > 1 else f"{path.name}.bak" for n in count(1))
        free = next(each for each in candidates if not os.path.lexists(path.with_name(each)))
        path.rename(path.with_name(free))
        return free

    def record(self, digests: Mapping[str, str]) -> None:
        if not digests:
            return
        with writing(self._record):
            self._record.parent.mkdir(parents=True, exist_ok=True)
            with self._record.open("ab") as file:
                # A kill may have cut the last line short, so each addition starts a new one.
                file.write(b"\n" + b"".join(_line(*each) for each in digests.items()))
        for name, each in digests.items():
            self._digests[name] = (*self._digests.get(name, ()), each)

    def place(self, files: Mapping[str, Staged]) -> None:
        """Record staged files and give them their names, which must be replaceable."""
        self.record({name: file.digest for name, file in files.items()})
        for name, file in files.items():
            file.move_to(self.folder / name)
            self._digests[name] = (file.digest,)
            self._current.add(name)

    def write(self, name: str, chunks: Iterable[bytes]) -> None:
        """Raises InputError if a file is there that may not be replaced."""
        file = stage(self.folder / name, chunks)
        if not (occupant := self.occupant(name, file.digest)).is_replaceable:
            file.discard()
            raise InputError(Message(str(self.folder / name), occupant.value))
        self.place({name: file})

    def remove(self, name: str) -> None:
        """A file that is not the program's to remove stays."""
        if name in self._digests and self.occupant(name) is Occupant.OURS:
            require_writable_file(self.folder / name)
            (self.folder / name).unlink()

    def confirm(self, names: Sequence[str]) -> bool:
        """Whether all these files are as they were last written. If so, they count as current."""
        for name in names:
            if (_file_digest(self.folder / name),) != self._digests.get(name, ())[-1:]:
                return False
        self._current.update(names)
        return True

    def left_over(self) -> list[str]:
        """The files that earlier runs wrote and this one did not, other than its inputs."""
        paths = {name: self.folder / name for name in self._digests.keys() - self._current}
        return sorted(n for n, path in paths.items() if path.exists() and path not in self._inputs)

    def left_over_warning(self, names: Sequence[str]) -> list[Message]:
        if not names:
            return []
        text = f"these files are from an earlier run, and not from this one: {listed(names)}"
        return [Message(str(self.folder), text, severity="warning")]

    def compact(self) -> None:
        """Rewrite the record without the files that were replaced or are gone."""
        if not self._record.is_file():
            return
        digests = self._read()  # Another run may have added lines meanwhile.
        for name in self._current:
            digests[name] = self._digests[name][-1:]
        lines = (
            _line(name, each)
            for name in sorted(digests)
            if os.path.lexists(self.folder / name)
            for each in digests[name]
        )
        stage(self._record, lines).move_to(self._record)

    def _read(self) -> dict[str, tuple[str, ...]]:
        digests: dict[str, tuple[str, ...]] = {}
        with suppress(OSError), self._record.open("rb") as file:
            for line in file:
                with suppress(ValueError, TypeError, KeyError):
                    entry = json.loads(line)
                    name = str(entry["file"])
                    if _is_inside(name):
                        digests[name] = (*digests.get(name, ()), entry["sha256"])
        return digests


def digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


def listed(names: Sequence[str]) -> str:
    text = ", ".join(names[:_MOST_NAMED])
    return f"{text} and {len(names) - _MOST_NAMED:,} more" if names[_MOST_NAMED:] else text


def _is_inside(name: str) -> bool:
    """A record that came with someone else's folder must not reach files outside that folder."""
    parts = name.replace("\\", "/").split("/")
    return bool(parts[0]) and ".." not in parts and not os.path.splitdrive(name)[0]


def _file_digest(path: Path) -> str | None:
    """None for a link, for anything else that is no plain file, and for an unreadable file."""
    with suppress(OSError):
        if path.is_file() and not path.is_symlink():
            with path.open("rb") as file:
                return hashlib.file_digest(file, "sha256").hexdigest()
    return None


def _line(name: str, sha256: str) -> bytes:
    return (json.dumps({"file": name, "sha256": sha256}) + "\n").encode()
