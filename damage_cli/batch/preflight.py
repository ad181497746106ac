"""Checks before any deck is solved: are the scenarios sound, and is there room for the outputs?"""

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import islice

from damage_cli.batch.goldens import DIFFERENCES, Goldens
from damage_cli.batch.items import Item
from damage_cli.batch.receipts import RECEIPTS, Migration
from damage_cli.batch.task import (
    ASKED_FILES,
    Settings,
    files_asked_for,
    files_named_by,
    reading_faults,
)
from damage_cli.ownership import Occupant, Ownership
from parser.errors import InputError, Message

_BUILDINGS_TRIED = 20


@dataclass
class Preflight:
    files: Ownership
    settings: Settings
    items: Callable[[], Iterable[Item]]
    goldens: Goldens | None
    force: bool
    writes_files: bool
    optional: Sequence[str]
    """Summaries that are left unwritten, with a warning, if a file of the user's has the name."""
    unwritten: set[str] = field(default_factory=set)

    def clear(self, summaries: Sequence[str]) -> list[Message]:
        """Raises InputError if a file is in the way, having moved none. Gives notes, warnings."""
        files, migration = self.files, Migration(self.files)
        renews = bool(self.goldens and self.goldens.renews)
        if renews:
            self._learn_named_files()
        if any(path.name != RECEIPTS for path in files.folder.iterdir()):
            self._claim(summaries, migration.has_unrecorded_files)
        if files.has_obstacles and not renews:
            # What is in the way may be some deck's record, which even --force must not move.
            self._learn_named_files()
            files.drop_claims()
            self._claim(summaries, migration.has_unrecorded_files)
        files.raise_refusals()
        notes = files.make_way()
        migration.finish()
        text = "is a file of yours, so the batch's own of this name is not written"
        paths = (str(files.folder / name) for name in sorted(self.unwritten))
        return notes + [Message(path, text, severity="warning") for path in paths]

    def _claim(self, summaries: Sequence[str], back_up_foreign: bool) -> None:
        for name in summaries:
            if name in self.optional and self._is_the_users(name):
                self.unwritten.add(name)
            else:
                self.files.claim(name, None, back_up_foreign)
        for item in self.items() if self.writes_files else ():
            for name, new in self._outputs(item).items():
                self.files.claim(name, new, back_up_foreign)

    def _is_the_users(self, name: str) -> bool:
        occupant = self.files.occupant(name)
        return occupant in (Occupant.INPUT, Occupant.FOLDER) or (
            occupant is Occupant.FOREIGN and not self.force
        )

    def _outputs(self, item: Item) -> dict[str, bytes | None]:
        """By name, with the bytes of those that are known before solving."""
        outputs: dict[str, bytes | None] = {".out": None, ".json": None}
        if self.goldens:
            outputs[DIFFERENCES] = None
        with suppress(InputError):  # Such a deck gets an error row when its turn comes.
            if item.is_generated:
                outputs[".dck"] = item.open().data
            if (self.files.folder / f"{item.stem}{ASKED_FILES}").exists():
                names = files_asked_for(item.open(), self.settings)
                outputs |= {f"{ASKED_FILES}/{name}": None for name in names}
        return {item.stem + suffix: new for suffix, new in outputs.items()}

    def _learn_named_files(self) -> None:
        """Opening them adds them to the command's inputs."""
        for item in self.items():
            with suppress(InputError):
                files_named_by(item.open(), self.settings)


def refuse_shared_faults(
    items: Iterable[Item], scenarios: int, scenario_file: str | None, settings: Settings
) -> None:
    """A value of a scenario or of --set that the cards refuse would fail every building.

    So it stops the batch, unless some building among the first is read without a fault.
    """
    faults: dict[int, list[Message]] = {}
    sound = set()
    for item in islice(items, scenarios * _BUILDINGS_TRIED):
        if item.case in sound:
            continue
        try:
            found = [*map(item.locate, reading_faults(item.open(), settings))]
        except InputError as error:
            found = list(error.messages)
        if not found:
            sound.add(item.case)
            faults.pop(item.case, None)
        elif shared := [m for m in found if m.file == scenario_file or m.file.startswith("--set")]:
            faults.setdefault(item.case, shared)
        if len(sound) == scenarios:
            return
    if faults:
        raise InputError(*dict.fromkeys(m for _, found in sorted(faults.items()) for m in found))
