"""Before any deck is solved: are the scenarios sound, and is there room for the outputs?"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path

from damage_cli.batch.goldens import DIFFERENCES, Goldens
from damage_cli.batch.items import Item
from damage_cli.batch.store import RECEIPTS, Store
from damage_cli.batch.summary import BUILDINGS, POINTS, SUMMARY, TOTALS
from damage_cli.batch.task import ASKED_FILES, Settings, files_asked_for, pack, reading_faults
from damage_cli.files import Inputs
from damage_cli.ownership import (
    Claims,
    OutputFolder,
    Standing,
    left_over_warning,
    opening_of,
    standing_of,
)
from parser.errors import InputError, Message

LEDGER = f"{RECEIPTS}/written"
"""Of the files that belong to no receipt: the summaries, and the differences from goldens."""

_BUILDINGS_TRIED = 20
_OPENINGS = {SUMMARY: b"deck,job,status", TOTALS: b"total,value\n"}


@dataclass
class Preflight:
    store: Store
    folder: OutputFolder
    inputs: Inputs
    settings: Settings
    items: Callable[[], Iterable[Item]]
    goldens: Goldens | None
    force: bool
    summary_only: bool = False
    spared: Sequence[str] = ()
    """Summaries that are left unwritten, with a warning, if a file of the user's has the name."""
    unwritten: set[str] = field(default_factory=set)

    def clear(self, summaries: Sequence[str]) -> list[Message]:
        """Raises InputError if a file is in the way, having moved none. Gives notes, warnings."""
        renews = bool(self.goldens and self.goldens.renews)
        if renews:
            self._learn_named_files()
        if all(path.name == RECEIPTS for path in self.folder.path.iterdir()):
            return []
        claims, stems = self._claim(summaries)
        if not claims.is_clear and not renews:
            self._learn_named_files()  # what is in the way may be some deck's record
            claims, stems = self._claim(summaries)
        claims.raise_refusals()
        left_over = sorted(self._left_over(stems))
        text = "is a file of yours, so the batch's own of this name is not written"
        unwritten = [
            Message(str(self.folder.path / name), text, severity="warning")
            for name in sorted(self.unwritten)
        ]
        return claims.make_way() + unwritten + left_over_warning(self.folder.path, left_over)

    def _claim(self, summaries: Sequence[str]) -> tuple[Claims, set[str]]:
        claims, stems = Claims(self.force), set()
        is_of_release1 = not self.folder.has_ledger and self.store.has_receipts_of_release1()

        def is_earlier_output(path: Path) -> bool:
            if path.name in (BUILDINGS, POINTS):
                return False
            opening = _OPENINGS.get(path.name, b"")
            return is_of_release1 and opening_of(path, len(opening)) == opening

        for name in summaries:
            if name in self.spared and self._is_the_users(name):
                self.unwritten.add(name)
            else:
                self.folder.claim(name, claims, is_earlier_output=is_earlier_output)
        for item in () if self.summary_only else self.items():
            stems.add(item.stem)
            written = self.store.written(item.stem)
            for suffix, new in self._outputs(item).items():
                path = self.store.path(item.stem, suffix)
                standing = standing_of(path, written.get(suffix, ()), self.inputs, new)
                # Release 1 wrote a receipt last, so a kill could leave outputs without one.
                is_orphan = is_of_release1 and not written and suffix in (".out", ".json")
                claims.add(path, standing, keep_a_copy=is_orphan)
            if self.goldens:
                self.folder.claim(item.stem + DIFFERENCES, claims, None, is_earlier_output)
        return claims, stems

    def _is_the_users(self, name: str) -> bool:
        standing = self.folder.standing(name)
        return standing in (Standing.INPUT, Standing.FOLDER) or (
            standing is Standing.FOREIGN and not self.force
        )

    def _outputs(self, item: Item) -> dict[str, bytes | None]:
        """By suffix, with the bytes of those that are known before solving."""
        outputs: dict[str, bytes | None] = {".out": None, ".json": None}
        with suppress(InputError):  # such a deck gets an error's row in its turn
            if item.is_generated:
                outputs[".dck"] = item.open().data
            if self.store.path(item.stem, ASKED_FILES).exists():
                names = files_asked_for(item.open(), self.settings)
                outputs |= {f"{ASKED_FILES}/{name}": None for name in names}
        return outputs

    def _learn_named_files(self) -> None:
        for item in self.items():
            with suppress(InputError):
                pack(item.open(), self.settings, item.stem, item.is_generated)

    def _left_over(self, stems: set[str]) -> Iterator[str]:
        for stem in self.store.stems():
            for suffix in () if stem in stems else self.store.written(stem):
                path = self.store.path(stem, suffix)
                if path.exists() and path not in self.inputs:
                    yield stem + suffix


def refuse_bad_scenarios(items: Iterable[Item], count: int, file: str, settings: Settings) -> None:
    """A scenario's cell that the cards refuse would be refused again for every building.

    So it stops the batch, unless some building among the first is read without a fault.
    """
    faults: dict[int, list[Message]] = {}
    sound = set()
    for number, item in enumerate(islice(items, count * _BUILDINGS_TRIED)):
        if (scenario := number % count) in sound:
            continue
        try:
            found = [*map(item.locate, reading_faults(item.open(), settings))]
        except InputError as error:
            found = list(error.messages)
        if not found:
            sound.add(scenario)
            faults.pop(scenario, None)
        elif of_scenario := [each for each in found if each.file == file]:
            faults.setdefault(scenario, of_scenario)
        if len(sound) == count:
            return
    if faults:
        raise InputError(*(each for _, found in sorted(faults.items()) for each in found))
