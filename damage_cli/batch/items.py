"""The decks of a batch: from files and folders, or from an inventory."""

import glob
import os
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from fnmatch import fnmatch
from functools import partial
from pathlib import Path
from typing import Any
from unicodedata import normalize

import numpy as np

from damage_cli.batch.annual import LOSSES
from damage_cli.batch.task import ASKED_FILES
from damage_cli.files import Inputs, is_windows_device
from damage_cli.ranking import Indexes
from damage_cli.render.tables import slug
from parser.errors import InputError, Message
from parser.inventory.filling import COST_COLUMN, Building, Inventory
from parser.source import Source, text_source

DECK_PATTERNS = ("*.dck", "*.deck", "*.inp")
MAX_DECKS, MAX_JOBS_OF_AN_INVENTORY = 1_000_000, 4_000_000


@dataclass
class Item:
    label: str
    """What the summary calls it."""
    stem: str
    """Its outputs' path under the batch's folder, without their suffixes."""
    open: Callable[[], Source]
    """Raises InputError."""
    locate: Callable[[Message], Message] = lambda message: message
    columns: dict[str, Any] = field(default_factory=dict)
    is_generated: bool = False
    warnings: Sequence[Message] = ()
    entry: int = 0
    """Its place among the decks, or its entry in the inventory."""
    case: int = 0
    """Its index into the inventory's `cases`."""
    kept_figures: tuple[str, ...] | None = None
    """For a deck that is run only for these figures, and has no files or row of its own."""


def expanded(paths: Sequence[str]) -> list[str]:
    """Windows's shells leave * and ? to the program."""
    found = []
    for path in paths:
        if Path(path).exists() or not {"*", "?"} & set(path):
            found.append(path)
        elif matches := sorted(glob.glob(path.replace("[", "[[]"))):  # noqa: PTH207
            found += matches
        else:
            raise InputError(Message(path, "matches no file"))
    return found


def find_decks(paths: Sequence[str], patterns: Sequence[str], out: Path) -> list[str]:
    """Files as given, and the decks under folders, each once."""
    found: dict[str, str] = {}
    skipped = str(out.resolve())
    for given in paths:
        if not Path(given).exists():
            raise InputError(Message(given, "cannot be read: No such file or directory"))
        decks = list(_walk(given, patterns, skipped)) if Path(given).is_dir() else [given]
        if not decks:
            problem = f"holds no deck; expected files named {', '.join(patterns)}, or --pattern"
            raise InputError(Message(given, problem))
        for deck in decks:
            found.setdefault(os.path.abspath(deck), deck)  # noqa: PTH100 (links keep their names)
        if len(found) > MAX_DECKS:
            raise InputError(Message(given, f"holds more than the limit of {MAX_DECKS:,} decks"))
    return list(found.values())


def file_items(paths: Sequence[str], decks: Sequence[str], inputs: Inputs) -> Iterator[Item]:
    folders = [path if Path(path).is_dir() else str(Path(path).parent) for path in paths]
    for number, (deck, stem) in enumerate(zip(decks, mirrored_stems(folders, decks), strict=True)):
        yield Item(deck, stem, partial(inputs.open_file, deck), entry=number)


def mirrored_stems(
    folders: Sequence[str], decks: Sequence[str], system: Any = os.path
) -> Iterator[str]:
    """Outputs mirror the decks' own folders, so that two decks of one name stay apart.

    Decks on several drives get a folder for each. `system` is a module like os.path.
    """

    def drive_of(path: str) -> str:
        return slug(system.splitdrive(system.abspath(path))[0])

    by_drive: dict[str, list[str]] = {}
    for folder in folders:
        by_drive.setdefault(drive_of(folder), []).append(system.abspath(folder))
    roots = {drive: system.commonpath(given) for drive, given in by_drive.items()}
    names = _Names()
    for deck in decks:
        drive = drive_of(deck) if len(roots) > 1 else next(iter(roots))
        path, root = system.abspath(deck), roots[drive] + system.sep
        inside = path.removeprefix(root) if path.startswith(root) else system.relpath(path, root)
        relative = inside.replace(system.sep, "/")
        stem = relative.removesuffix(".dck")
        yield names.unique(f"{drive}/{stem}" if len(roots) > 1 else stem)


class InventoryItems:
    """A deck for each entry under each case. Each scenario's are in a folder of its name."""

    def __init__(self, inventory: Inventory, inputs: Inputs) -> None:
        self.inventory, self.names = inventory, np.array(inventory.names, object)
        names = _Names()
        self._folders = [
            names.for_file(slug(each.name) or f"scenario-{number}") + "/" if each.name else ""
            for number, each in enumerate(inventory.scenarios, start=1)
        ]
        # The points of the hazard curve have no files. No scenario's folder has a colon.
        self._folders += [f"{at}:" for at in range(len(self._folders), len(inventory.cases))]
        names = _Names()
        self._stems = [
            names.for_file(slug(name) or f"row-{inventory.entries[entry][0][0]}")
            for entry, name in enumerate(inventory.names)
        ]
        # A file that the decks name lies beside the inventory, whichever folder a deck is put in.
        folder = Path(inventory.sheet.file).parent
        self._folder = inputs.watch(text_source("", "", folder, inputs.encoding))

    def listed(self) -> Iterator[Item]:
        """Those that have files and rows."""
        for entry in range(len(self.names)):
            yield from (self._item(entry, case) for case in range(len(self.inventory.scenarios)))

    def numbered(self, numbers: Iterable[int]) -> Iterator[Item]:
        """Items are numbered by entry, and then by case."""
        return (self._item(*divmod(int(each), len(self.inventory.cases))) for each in numbers)

    def columns(self, entries: Indexes, case: int) -> dict[str, Any]:
        """Those that the `Item` of each entry would give the summary, but for its cost."""
        folder = self._folders[case]
        decks = [f"{folder}{self._stems[entry]}.dck" for entry in entries.tolist()]
        return {"deck": decks, "building": self.names[entries]} | self._of_scenario(case)

    def _of_scenario(self, case: int) -> dict[str, Any]:
        scenario = self.inventory.cases[case]
        given = {
            "scenario": scenario.name or None,
            "return_period_years": scenario.return_period,
            "hazard_factor": scenario.hazard_factor,
        }
        return {column: value for column, value in given.items() if value is not None}

    def _item(self, entry: int, case: int) -> Item:
        building, stem = (
            self.inventory.building(entry, case),
            self._folders[case] + self._stems[entry],
        )
        columns = {"building": building.name} | self._of_scenario(case)
        if building.replacement_cost is not None:
            columns[COST_COLUMN] = building.replacement_cost
        return Item(
            label=f"{stem}.dck",
            stem=stem,
            open=partial(_open_building, building, f"{stem}.dck", self._folder),
            locate=partial(_locate, self.inventory, building, f"{stem}.dck"),
            columns=columns,
            is_generated=True,
            warnings=building.warnings,
            entry=entry,
            case=case,
            kept_figures=None if building.scenario.is_listed else (*LOSSES, "outcome"),
        )


def _open_building(building: Building, name: str, folder: Source) -> Source:
    if building.fault:
        raise InputError(building.fault)
    return replace(folder, name=name, data=building.deck.encode())


def _locate(inventory: Inventory, building: Building, deck: str, message: Message) -> Message:
    return inventory.locate(building, message) if message.file == deck else message


def _walk(folder: str, patterns: Sequence[str], skipped: str) -> Iterator[str]:
    def refuse(error: OSError) -> None:
        raise InputError(Message(error.filename, f"cannot be read: {error.strerror}"))

    for parent, folders, names in os.walk(folder, onerror=refuse):
        folders[:] = sorted(
            name
            for name in folders
            if not name.startswith(".")
            and not name.endswith(ASKED_FILES)
            and str(Path(parent, name).resolve()) != skipped
        )
        for name in sorted(names):
            if not name.startswith(".") and any(fnmatch(name.lower(), p.lower()) for p in patterns):
                yield os.path.join(parent, name)  # noqa: PTH118 (a Path would intern every name)


class _Names:
    """Gives each stem a name of its own, even where a disk ignores letter case, or how an accent
    is composed."""

    def __init__(self) -> None:
        self._repeats: dict[str, int] = {}

    def unique(self, stem: str) -> str:
        name, key = stem, _folded(stem)
        while (folded := _folded(name)) in self._repeats:
            self._repeats[key] += 1
            name = f"{stem}~{self._repeats[key]}"
        self._repeats[folded] = 1
        return name

    def for_file(self, name: str) -> str:
        return self.unique(f"{name}_" if is_windows_device(name) else name)


def _folded(name: str) -> str:
    return name.lower() if name.isascii() else normalize("NFC", name).upper().casefold()
