"""Which files the program may replace or remove when the user did not name them.

Only those that it wrote, that are unchanged since, and that are no input of this run. A file's
digest is recorded before the file is written, so that a kill leaves no file unaccounted for.
"""

import hashlib
import json
import os
from collections.abc import Callable, Collection, Container, Iterable, Mapping, Sequence
from contextlib import suppress
from enum import Enum
from itertools import count
from pathlib import Path

from damage_cli.files import IS_AN_INPUT, Inputs, replacing
from parser.errors import InputError, Message

LEDGER = ".damage-written"
_MOST_NAMED = 50
_ADVICE = "move it, write elsewhere, or give --force, which keeps it as a .bak file"


class Standing(Enum):
    """What lies where an output would go. The value says why it must stay."""

    NOTHING = "is absent"
    OURS = "is as the program wrote it"
    INPUT = IS_AN_INPUT
    FOLDER = "is a folder; expected room for a file of this name"
    CHANGED = f"was changed after damage wrote it, so it is not replaced; {_ADVICE}"
    FOREIGN = f"is not a file that damage wrote here, so it is not replaced; {_ADVICE}"

    @property
    def is_free(self) -> bool:
        return self in (Standing.NOTHING, Standing.OURS)


def digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


def standing_of(
    path: Path, recorded: Collection[str], inputs: Container[Path], new: bytes | None = None
) -> Standing:
    """`recorded` has the digests of what the program wrote there, and `new` is what it would."""
    if not os.path.lexists(path):
        return Standing.NOTHING
    if path in inputs:
        return Standing.INPUT
    if path.is_dir():
        return Standing.FOLDER
    with suppress(OSError):
        if path.is_file() and not path.is_symlink() and (recorded or new is not None):
            found = _digest_of_file(path)
            # A power cut can leave an empty file in the place of one that was written.
            if found in recorded or (recorded and not path.stat().st_size):
                return Standing.OURS
            if new is not None and found == digest(new):
                return Standing.OURS
    return Standing.CHANGED if recorded else Standing.FOREIGN


class Claims:
    """The places that a command needs for its outputs. Nothing moves until all can be had."""

    def __init__(self, force: bool = False) -> None:
        self._force = force
        self.refusals: list[Message] = []
        self._to_keep: list[Path] = []

    def add(self, path: Path, standing: Standing, keep_a_copy: bool = False) -> bool:
        """Whether the place can be had. With `keep_a_copy` or force, a user's file makes way."""
        if standing in (Standing.CHANGED, Standing.FOREIGN) and (keep_a_copy or self._force):
            self._to_keep.append(path)
        elif not standing.is_free:
            self.refusals.append(Message(str(path), standing.value))
            return False
        return True

    @property
    def is_clear(self) -> bool:
        return not self.refusals and not self._to_keep

    def raise_refusals(self) -> None:
        if left := self.refusals[_MOST_NAMED:]:
            more = Message(left[0].file, f"is in the way too, and so are {len(left) - 1:,} more")
            raise InputError(*self.refusals[:_MOST_NAMED], more)
        if self.refusals:
            raise InputError(*self.refusals)

    def make_way(self) -> list[Message]:
        """Rename the user's files that are to be kept, and say where each went."""
        notes = []
        while self._to_keep:
            path = self._to_keep.pop(0)
            names = (f"{path.name}{f'.{n}' * (n > 1)}.bak" for n in count(1))
            name = next(name for name in names if not os.path.lexists(path.with_name(name)))
            path.rename(path.with_name(name))
            notes.append(Message(str(path), f"the earlier file is kept as {name}", severity="note"))
        return notes


class OutputFolder:
    """A folder with a ledger of the files that the program wrote in it: a line of JSON each."""

    def __init__(self, path: Path, inputs: Inputs, ledger: str = LEDGER) -> None:
        self.path, self._inputs, self._ledger = path, inputs, path / ledger
        self._recorded = self._read()
        self._written: dict[str, str] = {}

    @property
    def has_ledger(self) -> bool:
        return self._ledger.is_file()

    def standing(self, name: str, new: bytes | None = None) -> Standing:
        return standing_of(self.path / name, self._recorded.get(name, ()), self._inputs, new)

    def claim(
        self,
        name: str,
        claims: Claims,
        new: bytes | None = None,
        is_earlier_output: Callable[[Path], bool] = lambda _: False,
    ) -> bool:
        """Release 1 kept no ledger. A file that looks like its output may have been edited since,
        so it makes way but is kept."""
        path, standing = self.path / name, self.standing(name, new)
        return claims.add(path, standing, standing is Standing.FOREIGN and is_earlier_output(path))

    def left_over(self) -> list[str]:
        """The files that earlier runs wrote, and this one did not."""
        names = self._recorded.keys() - self._written.keys()
        return sorted(name for name in names if (self.path / name).exists())

    def record(self, digests: Mapping[str, str]) -> None:
        """Call it before the files take their places."""
        self._ledger.parent.mkdir(parents=True, exist_ok=True)
        with self._ledger.open("ab") as ledger:
            ledger.write(b"\n" + _lines(digests.items()))  # a kill may have cut the last line
        for name, each in digests.items():
            self._recorded.setdefault(name, set()).add(each)
        self._written |= digests

    def write(self, name: str, chunks: Iterable[bytes]) -> None:
        """Raises InputError if a file is there that may not be replaced."""
        if not (standing := self.standing(name)).is_free:
            raise InputError(Message(str(self.path / name), standing.value))
        whole = hashlib.sha256()
        with replacing(self.path / name) as file:
            for chunk in chunks:
                whole.update(chunk)
                file.write(chunk)
            self.record({name: whole.hexdigest()})

    def remove(self, name: str) -> None:
        """A file that is not the program's to remove stays."""
        if name in self._recorded and self.standing(name) is Standing.OURS:
            (self.path / name).unlink()

    def tidy_ledger(self) -> None:
        """Once the files are in place, forget those that they replaced, and those that are gone."""
        if not self.has_ledger:
            return
        # Another run may have added lines meanwhile.
        latest = self._read() | {name: {each} for name, each in self._written.items()}
        there = sorted(name for name in latest if os.path.lexists(self.path / name))
        with replacing(self._ledger) as file:
            file.write(_lines((name, each) for name in there for each in sorted(latest[name])))

    def _read(self) -> dict[str, set[str]]:
        recorded: dict[str, set[str]] = {}
        with suppress(OSError), self._ledger.open("rb") as ledger:
            for line in ledger:
                with suppress(ValueError, TypeError, KeyError):
                    entry = json.loads(line)
                    recorded.setdefault(str(entry["file"]), set()).add(entry["sha256"])
        return recorded


def left_over_warning(folder: Path, names: Sequence[str]) -> list[Message]:
    if not names:
        return []
    listed = ", ".join(names[:_MOST_NAMED])
    if len(names) > _MOST_NAMED:
        listed += f" and {len(names) - _MOST_NAMED:,} more"
    text = f"these files are from an earlier run, and not from this one: {listed}"
    return [Message(str(folder), text, severity="warning")]


def opening_of(path: Path, size: int = 2**22) -> bytes:
    """The first bytes of a file, to tell what it is. Empty for one that cannot be read."""
    with suppress(OSError):
        if path.is_file():
            with path.open("rb") as file:
                return file.read(size)
    return b""


def _digest_of_file(path: Path) -> str:
    whole = hashlib.sha256()
    with path.open("rb", buffering=0) as file:
        while chunk := file.read(2**16):
            whole.update(chunk)
    return whole.hexdigest()


def _lines(digests: Iterable[tuple[str, str]]) -> bytes:
    entries = (json.dumps({"file": name, "sha256": each}) + "\n" for name, each in digests)
    return "".join(entries).encode()
