"""An inventory's columns for Hazus: their other headings, and a code level from the year built."""

from collections.abc import Mapping, Set
from typing import Any

from parser.errors import Message
from parser.hazus.tables import hazus_tables
from parser.inventory.values import CELL, CellError, Number, Text
from parser.sheet.table import Sheet
from solver.hazus import labels

CODE, YEAR, ZONE = "code", "year_built", "seismic_zone"
CLASS_COLUMNS = ("type", CODE, "occupancy")
CODE_SOURCES = ("type", YEAR, ZONE)
OTHER_HEADINGS = {
    "type": ("StructureType",),
    CODE: ("DesignLevel",),
    "occupancy": ("OccupancyClass",),
    "stories": ("NumberOfStories",),
    "sa03_g": ("PSA03 (g)",),
    "sa10_g": ("PSA10 (g)",),
}
"""These are the SimCenter's and ShakeMap's headings. Others, such as YearBuilt, need no entry,
since they differ only in spacing.
"""


def derived_code(building_type: Any, year: Any, zone: Any) -> Any:
    """Derives the code level. It is undefined if the type, the year or the zone is."""
    for value in (building_type, year, zone):
        if not isinstance(value, CELL):
            return value
    era = labels.code_era(year) if isinstance(year, Number) else None
    if era is None:
        raise CellError(year.origin, f"is '{year.typed}'; expected a year, such as 1962")
    plain_type = labels.split_type(building_type.typed.upper())[0]
    return Text(labels.code_level(plain_type, era, seismic_zone(zone)), year.origin)


def seismic_zone(zone: CELL) -> str:
    name = str(zone).upper().removeprefix("ZONE").strip()
    if name not in labels.LEVELS_BY_ZONE:
        zones = ", ".join(labels.LEVELS_BY_ZONE)
        raise CellError(zone.origin, f"is '{zone.typed}'; expected a seismic zone: {zones}")
    return name


def find_hazus_columns(sheet: Sheet, words: Mapping[str, Set[str]]) -> tuple[bool, list[Message]]:
    """Whether the columns that hold these words are Hazus's, and not the user's own.

    They are if all three are there, and two hold some word of Hazus's: a sheet may well call
    something else `type`. Gives a warning where Hazus seems to be meant.
    """
    given = [name for name in CLASS_COLUMNS if words[name]]
    known = [name for name in given if any(_is_label(name, word.upper()) for word in words[name])]
    if len(given) == 3 and len(known) >= 2:
        return True, []
    if not known and len(given) < 3:
        return False, []
    text = (
        "no Hazus loss is found, for that needs the columns type, code (or year_built and "
        "seismic_zone) and occupancy, with values such as C1, MC and COM4"
    )
    return False, [Message(sheet.file, text, sheet.header_row, severity="warning")]


def _is_label(name: str, word: str) -> bool:
    if name == CODE:
        return labels.plain_code(word) in labels.CODE_LEVELS
    if name == "type":
        return f"STR.{labels.split_type(word)[0]}.PC" in hazus_tables().fragilities
    return f"STR.{labels.plain_occupancy(word)}" in hazus_tables().costs
