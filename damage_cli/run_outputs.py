"""The files of one `damage run`: checked before it solves, and written together afterwards."""

import sys
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

from damage_cli.files import (
    Inputs,
    is_windows_device,
    refuse_clashes,
    require_writable_folder,
    write_outputs,
)
from damage_cli.ownership import (
    Claims,
    OutputFolder,
    Standing,
    digest,
    left_over_warning,
    opening_of,
)
from parser.deck import Job
from parser.errors import InputError, Message

_HEADLINES, _FIRST_OF_MANY_HEADLINES = "headlines.csv", "job1-headlines.csv"
_HEADLINES_OPENING = b"NAME,VALUE,UNIT\ntitle,"
_FINAL_DECK_REMARK = b"\n! The steel of design iteration "


def asked_file_names(jobs: Iterable[Job]) -> list[str]:
    """The names that `Results.files` will have."""
    names: list[str] = []
    for number, job in enumerate(jobs, start=1):
        for extra in getattr(job.model, "extras", {}).values():
            final_deck = getattr(extra, "final_deck", None)
            if name := final_deck.file if final_deck else getattr(extra, "survey_file", None):
                names.append(f"job{number}-{name}" if name in names else name)
    return names


class RunOutputs:
    def __init__(
        self, inputs: Inputs, named: Sequence[str], tables: str | None, asked: Path, force: bool
    ) -> None:
        """`named` are the files on the command line. `tables` and `asked` are folders."""
        self._inputs, self._named, self._force = inputs, named, force
        self._tables = OutputFolder(Path(tables), inputs) if tables else None
        self._asked = OutputFolder(asked, inputs)
        self._has_release1_tables = bool(self._tables and _has_release1_tables(self._tables))
        self.messages: list[Message] = []

    def check(self, jobs: Sequence[Job]) -> None:
        """Raise InputError for whatever can be known before solving."""
        claims, asked = Claims(self._force), asked_file_names(jobs)
        targets: list[str | Path] = [*self._named, *(self._asked.path / name for name in asked)]
        for name in asked:
            if sys.platform == "win32" and (is_windows_device(name) or name.endswith(".")):
                raise InputError(Message(name, "is no name for a file on Windows"))
            self._asked.claim(name, claims, is_earlier_output=_is_final_deck)
        if self._tables:
            require_writable_folder(self._tables.path, self._tables.path)
            # The other tables' names are known only after solving, but for an earlier run's.
            first = _HEADLINES if len(jobs) == 1 else _FIRST_OF_MANY_HEADLINES
            targets.append(self._tables.path / first)
            for name in sorted({first, *self._old_tables()}):
                if name == first or self._tables.standing(name) is Standing.CHANGED:
                    self._tables.claim(name, claims, None, lambda _: self._has_release1_tables)
        refuse_clashes(targets, self._inputs.paths)
        claims.raise_refusals()

    def write(
        self, named: Mapping[str, str], tables: Mapping[str, str], asked: Mapping[str, str]
    ) -> None:
        """A file found to be in the way only now costs that one output: the rest is written."""
        claims = Claims(self._force)
        asked = {
            name: text
            for name, text in asked.items()
            if self._asked.claim(name, claims, _bytes(text), _is_final_deck)
        }
        free_tables = {
            name: text for name, text in tables.items() if self._claim_table(name, text, claims)
        }
        pairs = ((self._asked, asked), (self._tables, free_tables))
        by_folder = [(folder, texts) for folder, texts in pairs if folder and texts]
        chosen = {
            each.path / name: text for each, texts in by_folder for name, text in texts.items()
        }
        refuse_clashes([*named, *chosen], self._inputs.paths)
        self.messages += claims.make_way()
        for folder, texts in by_folder:
            folder.record({name: digest(_bytes(text)) for name, text in texts.items()})
        write_outputs({**named, **chosen}, self._inputs.paths)
        for folder, _ in by_folder:
            folder.tidy_ledger()
        for name in asked:
            path = str(self._asked.path / name)
            self.messages.append(Message(path, "written, as the deck asks", severity="note"))
        if self._tables:
            old = [name for name in self._old_tables() if name not in tables]
            self.messages += left_over_warning(self._tables.path, old)
        claims.raise_refusals()

    def _claim_table(self, name: str, text: str, claims: Claims) -> bool:
        assert self._tables
        heading = _bytes(text.removeprefix("\ufeff").partition("\n")[0])

        def is_earlier_table(path: Path) -> bool:
            return self._has_release1_tables and opening_of(path).startswith(heading)

        return self._tables.claim(name, claims, _bytes(text), is_earlier_table)

    def _old_tables(self) -> list[str]:
        names = self._tables.left_over() if self._tables else []
        return [name for name in names if name.endswith(".csv")]


def _has_release1_tables(folder: OutputFolder) -> bool:
    return any(
        folder.standing(name) is Standing.FOREIGN
        and opening_of(folder.path / name).startswith(_HEADLINES_OPENING)
        for name in (_HEADLINES, _FIRST_OF_MANY_HEADLINES)
    )


def _is_final_deck(path: Path) -> bool:
    return _FINAL_DECK_REMARK in opening_of(path)


def _bytes(text: str) -> bytes:
    return text.encode(errors="replace")
