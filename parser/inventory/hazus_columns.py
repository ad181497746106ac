"""Whether an inventory's `type`, `code` and `occupancy` are Hazus's, or the user's own."""

from collections.abc import Sequence

from parser.errors import Message
from parser.hazus.tables import hazus_tables
from parser.inventory.values import Scenario
from parser.sheet.headings import name_key
from parser.sheet.table import Sheet
from solver.hazus.model import CODE_LEVELS


def find_hazus_columns(sheet: Sheet, scenarios: Sequence[Scenario]) -> tuple[bool, list[Message]]:
    """They are Hazus's if all three are there, and two hold some word of Hazus's.

    A sheet may well call something else `type`. Gives a warning where Hazus seems to be meant.
    """
    given = {
        name: words
        for name in ("type", "code", "occupancy")
        if (words := _words(name, sheet, scenarios)) is not None
    }
    known = [name for name, words in given.items() if words & _hazus_words(name)]
    if len(given) == 3 and len(known) >= 2:
        return True, []
    if not known and len(given) < 3:
        return False, []
    text = (
        "no Hazus loss is found, for that needs the columns type, code and occupancy, "
        "with values such as C1, MC and COM4"
    )
    return False, [Message(sheet.file, text, sheet.header_row, severity="warning")]


def _words(name: str, sheet: Sheet, scenarios: Sequence[Scenario]) -> set[str] | None:
    key, column = name_key(name), sheet.find(name)
    words = {str(each.values[key]) for each in scenarios if key in each.values}
    if column:
        words |= set(sheet.texts(column))
    return {word.upper() for word in words} or None


def _hazus_words(name: str) -> set[str]:
    if name == "code":
        return set(CODE_LEVELS)
    ids = hazus_tables().fragilities if name == "type" else hazus_tables().costs
    return {each.split(".")[1] for each in ids if each.startswith("LF.")}
