"""The files of one `damage run`: checked before it solves, and written together afterwards."""

import sys
from collections.abc import Mapping, Sequence
from pathlib import Path

from damage_cli.files import (
    Inputs,
    encoded,
    is_windows_device,
    refuse_clashes,
    require_writable_folder,
    write_outputs,
)
from damage_cli.ownership import Occupant, Ownership, digest
from damage_cli.results import asked_file_names
from parser.deck import Job
from parser.errors import InputError, Message

_HEADLINES, _FIRST_OF_MANY_HEADLINES = "headlines.csv", "job1-headlines.csv"


class RunOutputs:
    def __init__(
        self, inputs: Inputs, named: Sequence[str], tables: str | None, asked: Path, force: bool
    ) -> None:
        """`named` are the files on the command line. `tables` and `asked` are folders."""
        self._inputs, self._named = inputs, named
        self._tables = Ownership(Path(tables), inputs, force) if tables else None
        self._asked = Ownership(asked, inputs, force)
        self._folders = [each for each in (self._asked, self._tables) if each]
        self.messages: list[Message] = []

    def check(self, jobs: Sequence[Job]) -> None:
        """Raise InputError for whatever can be known before solving."""
        asked = asked_file_names(jobs)
        targets: list[str | Path] = [*self._named, *(self._asked.folder / name for name in asked)]
        for name in asked:
            if sys.platform == "win32" and (is_windows_device(name) or name.endswith(".")):
                raise InputError(Message(name, "is no name for a file on Windows"))
            self._asked.claim(name)
        if tables := self._tables:
            require_writable_folder(tables.folder, tables.folder)
            # The other tables' names are known only after solving, but for an earlier run's.
            first = _HEADLINES if len(jobs) == 1 else _FIRST_OF_MANY_HEADLINES
            targets.append(tables.folder / first)
            for name in sorted({first, *_earlier_tables(tables)}):
                if name == first or tables.occupant(name) is Occupant.CHANGED:
                    tables.claim(name)
        refuse_clashes(targets, self._inputs.paths)
        self.raise_refusals()
        for folder in self._folders:
            folder.drop_claims()

    def write(
        self, named: Mapping[str, str], tables: Mapping[str, str], asked: Mapping[str, str]
    ) -> None:
        """A file that is found in the way only now costs that one output: see `raise_refusals`."""
        claimed = {
            folder: {
                name: text for name, text in texts.items() if folder.claim(name, encoded(text))
            }
            for folder, texts in ((self._asked, asked), (self._tables, tables))
            if folder and texts
        }
        by_path = {
            each.folder / name: text
            for each, texts in claimed.items()
            for name, text in texts.items()
        }
        refuse_clashes([*named, *by_path], self._inputs.paths)
        for folder, texts in claimed.items():
            self.messages += folder.make_way()
            folder.record({name: digest(encoded(text)) for name, text in texts.items()})
        write_outputs({**named, **by_path}, self._inputs.paths)
        for folder, texts in claimed.items():
            folder.confirm(list(texts))
            folder.compact()
        for name in claimed.get(self._asked, ()):
            path = str(self._asked.folder / name)
            self.messages.append(Message(path, "written, as the deck asks", severity="note"))
        if self._tables:
            earlier = [name for name in _earlier_tables(self._tables) if name not in tables]
            self.messages += self._tables.left_over_warning(earlier)

    def raise_refusals(self) -> None:
        for folder in self._folders:
            folder.raise_refusals()


def _earlier_tables(folder: Ownership) -> list[str]:
    return [name for name in folder.left_over() if name.endswith(".csv")]
