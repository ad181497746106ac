"""The options --column NAME=HEADING and --set NAME=VALUE."""

from collections.abc import Iterator, Sequence, Set

from parser.errors import InputError, Message
from parser.inventory.hazus_columns import ZONE, seismic_zone
from parser.inventory.values import CELL, PLAIN_NUMBER, CellError, Number, Origin, Text
from parser.sheet.headings import name_key
from parser.sheet.table import Sheet


def chosen_headings(words: Sequence[str], names: Set[str]) -> dict[str, str]:
    return {name: heading for name, heading, _ in _pairs("--column", "HEADING", words, names)}


def set_values(words: Sequence[str], names: Set[str], sheet: Sheet) -> dict[str, CELL]:
    """By the key of each name. A number has a decimal point, whatever the inventory has."""
    values: dict[str, CELL] = {}
    for name, typed, option in _pairs("--set", "VALUE", words, names):
        origin = Origin(sheet, sheet.header_row, name, given_by=option)
        is_number = PLAIN_NUMBER.fullmatch(typed)
        value = Number(float(typed), origin, typed) if is_number else Text(typed, origin)
        try:
            if name == ZONE:
                seismic_zone(value)
        except CellError as error:
            raise InputError(origin.message(str(error))) from None
        values[name_key(name)] = value
    return values


def _pairs(
    option: str, right_side: str, words: Sequence[str], names: Set[str]
) -> Iterator[tuple[str, str, str]]:
    """The template's spelling of each name, what follows its sign, and the option as typed."""
    known, seen = {name_key(name): name for name in sorted(names)}, set()
    for word in words:
        left, _, right = (part.strip() for part in word.partition("="))
        if not left or not right:
            problem = f"expected NAME={right_side}"
        elif (key := name_key(left)) not in known:
            problem = f"the template reads no {left}; expected one of {', '.join(known.values())}"
        elif key in seen:
            problem = f"{known[key]} is given twice; expected it once"
        else:
            seen.add(key)
            yield known[key], right, f"{option} {word}"
            continue
        raise InputError(Message(f"{option} {word}", problem))
