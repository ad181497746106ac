"""The decks of a batch: from files and folders, or from an inventory."""

import os
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from fnmatch import fnmatch
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from damage_cli.report.csv_files import slug
from parser.errors import InputError, Message
from parser.source import Source, open_source, text_source

if TYPE_CHECKING:
    from parser.inventory.filling import Building, Inventory

DECK_PATTERNS = ("*.dck", "*.deck", "*.inp")
MAX_DECKS = 1_000_000


@dataclass(frozen=True)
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


def file_items(paths: Sequence[str], decks: Sequence[str]) -> Iterator[Item]:
    """Outputs mirror the decks' own folders, so that two decks of one name stay apart."""
    absolute = os.path.abspath
    root = os.path.commonpath(
        [absolute(path if Path(path).is_dir() else Path(path).parent) for path in paths]
    )
    taken: set[str] = set()
    for deck in decks:
        relative = os.path.relpath(absolute(deck), root).replace(os.sep, "/")
        yield Item(deck, _unique(relative.removesuffix(".dck"), taken), partial(open_source, deck))


def inventory_items(inventory: "Inventory") -> Iterator[Item]:
    taken: set[str] = set()
    for building in inventory.buildings():
        stem = _unique(slug(building.name) or f"row-{building.first_row}", taken)
        columns: dict[str, Any] = {"building": building.name}
        if building.replacement_cost is not None:
            columns["replacement_cost"] = building.replacement_cost
        opener = partial(_open_building, building, f"{stem}.dck", Path(inventory.sheet.file).parent)
        locate = partial(_locate, inventory, building, f"{stem}.dck")
        yield Item(f"{stem}.dck", stem, opener, locate, columns, True, building.warnings)


def _open_building(building: "Building", name: str, folder: Path) -> Source:
    if building.fault:
        raise InputError(building.fault)
    return text_source(building.deck, name, folder)


def _locate(inventory: "Inventory", building: "Building", deck: str, message: Message) -> Message:
    return inventory.locate(building, message) if message.file == deck else message


def _walk(folder: str, patterns: Sequence[str], skipped: str) -> Iterator[str]:
    def refuse(error: OSError) -> None:
        raise InputError(Message(error.filename, f"cannot be read: {error.strerror}"))

    for parent, folders, names in os.walk(folder, onerror=refuse):
        folders[:] = sorted(
            name
            for name in folders
            if not name.startswith(".")
            and not name.endswith(".files")
            and str(Path(parent, name).resolve()) != skipped
        )
        for name in sorted(names):
            if not name.startswith(".") and any(fnmatch(name.lower(), p.lower()) for p in patterns):
                yield os.path.join(parent, name)  # noqa: PTH118 (a Path would intern every name)


def _unique(stem: str, taken: set[str]) -> str:
    """Unique even where the disk ignores letter case."""
    name, repeat = stem, 1
    while name.casefold() in taken:
        repeat += 1
        name = f"{stem}~{repeat}"
    taken.add(name.casefold())
    return name
