"""Names a table's columns, matches them to the wanted names, and converts their units."""

import math
from collections.abc import Mapping, Set
from functools import lru_cache, partial
from itertools import count

from parser.errors import InputError, Message
from parser.sheet.cells import StoredNumber, Unreadable, column_letters
from parser.sheet.grid import listed
from parser.sheet.headings import (
    Wanted,
    column_name,
    has_period_of,
    is_money,
    is_place,
    name_key,
    split_name,
    stated_unit,
    unit_for,
)
from parser.sheet.table import AmbiguousNumberError, Sheet
from parser.sheet.units import Unit, spellings

_IMPERIAL = ("in", "ft", "kip", "lb")


def name_columns(sheet: Sheet, wanted: Wanted) -> dict[str, Unit]:
    """Registers each wanted name for `sheet.find`, and returns the units that headings state."""
    _name_by_headings(sheet, wanted)
    units = _match_chosen(sheet, wanted)
    for name in wanted.names:
        for spelling in wanted.spellings(name):
            found = sheet.by_key.get(name_key(spelling), [])
            if name not in wanted.chosen:  # `Sa(10) (g)` has the same key as sa10_g.
                found[:] = [c for c in found if has_period_of(sheet.heading(c), name) is not False]
            if found:
                sheet.by_key.setdefault(name_key(name), found)
    return units | _match_other_units(sheet, wanted)


def _name_by_headings(sheet: Sheet, wanted: Wanted) -> None:
    """Names the columns. A second `Notes` is `notes_2`, and a column with no heading is named only
    if the user chose it by its place.
    """
    names = list(map(column_name, sheet.headings))
    for at, (heading, name) in enumerate(zip(sheet.headings, names, strict=True)):
        if isinstance(heading, Unreadable):
            problem = f"row {sheet.header_row}, column {column_letters(at)}: {heading.problem}"
            raise InputError(Message(sheet.file, problem, sheet.header_row, (at + 1, at + 1)))
        if name or at in wanted.places:
            name = name or f"column_{at + 1}"
            alike = sheet.by_key.setdefault(name_key(name), [])
            alike.append(_unused(name, {*names, *sheet.columns}) if alike else name)
            sheet.columns[alike[-1]] = at


def _unused(name: str, taken: Set[str]) -> str:
    return next(each for number in count(2) if (each := f"{name}_{number}") not in taken)


def _match_chosen(sheet: Sheet, wanted: Wanted) -> dict[str, Unit]:
    """A column that the user chose is in the name's unit, unless its heading states another."""
    units = {}
    chosen = {name: _chosen_column(sheet, each) for name, each in wanted.chosen.items()}
    for name, column in chosen.items():
        sheet.by_key[name_key(name)] = [column]
        text, own = stated_unit(sheet.heading(column)), split_name(name)[1]
        if text and (unit := unit_for(name, text)):
            units[name] = unit
        elif text and (own or is_money(name)):
            known = spellings(own.quantity) if own else "USD, EUR, $1000, million yen or the like"
            problem = f"its unit is '{text.strip('()[]')}'; expected {known}"
            raise sheet.header_error(column, problem)
    return units


def _chosen_column(sheet: Sheet, heading: str) -> str:
    found = sheet.by_key.get(name_key(heading), [])
    if len(found) > 1:  # `Street` and `Street #` have the same key.
        found = [each for each in found if sheet.heading(each) == heading.strip()] or found
    if not found and is_place(heading):
        found = [name for name, at in sheet.columns.items() if at == int(heading) - 1]
    if len(found) == 1:
        return found[0]
    if found:
        places = " or ".join(str(sheet.columns[each] + 1) for each in found)
        problem = f"several columns are headed '{heading}'; expected the place of one: {places}"
    else:
        problem = (
            f"no column is headed '{heading}'; expected one of: {listed(sheet.headings)}; "
            f"or a place from 1 to {len(sheet.headings)}"
        )
    raise sheet.header_error(None, problem)


def _match_other_units(sheet: Sheet, wanted: Wanted) -> dict[str, Unit]:
    """Matches `PGA (%g)` to pga_g, where no column gives that quantity under a wanted name."""
    given = {name: sheet.by_key.get(name_key(name), []) for name in wanted.names}
    taken = {column for columns in given.values() for column in columns}
    met = {split_name(name)[0] for name, columns in given.items() if columns}
    lacking = [name for name in wanted.names if split_name(name)[0] not in met]
    units: dict[str, Unit] = {}
    for column in (each for each in sheet.columns if each not in taken):
        heading = sheet.heading(column)
        fits = [(name, unit) for name in lacking if (unit := wanted.other_unit(name, heading))]
        if not fits:
            continue
        # A template may take either feet or metres. Centimetres then go to metres.
        name, unit = min(fits, key=lambda fit: _is_imperial(_own(fit[0])) != _is_imperial(fit[1]))
        found = sheet.by_key.setdefault(name_key(name), [])
        if units.setdefault(name, unit) != unit:
            problem = (
                f"'{heading}' and '{sheet.heading(found[0])}' may each be {name}; "
                f"expected --column {name}=HEADING with one of them"
            )
            raise sheet.header_error(column, problem)
        found.append(column)
    return units


def _own(name: str) -> Unit:
    return split_name(name)[1] or Unit("money", 1.0, "")


def _is_imperial(unit: Unit) -> bool:
    return unit.name in _IMPERIAL


def convert_units(sheet: Sheet, units: Mapping[str, Unit]) -> None:
    """Scales each column, and renames it so that no result shows it under its old unit."""
    for name, unit in units.items():
        column, factor = sheet.find(name) or "", unit.size / _own(name).size
        if not math.isclose(factor, 1):
            scaled = lru_cache(2**16, typed=True)(partial(_scaled, sheet, factor))
            sheet.replace_column(column, list(map(scaled, sheet.texts(column))))
            said = f"'{sheet.heading(column)}' is multiplied by {factor:g}, to give {name}"
            sheet.remark(sheet.header_row, said)
        sheet.by_key[name_key(name)] = [column]  # A duplicate keeps its own unit and name.
        _rename(sheet, column, column_name(name))


def _scaled(sheet: Sheet, factor: float, cell: str) -> str:
    try:
        number = sheet.number(cell)
    except AmbiguousNumberError as doubt:
        return Unreadable(cell, str(doubt))
    return cell if number is None else StoredNumber(f"{number * factor:.15g}")


def _rename(sheet: Sheet, old: str, new: str) -> None:
    if new != old and new in sheet.columns:
        new = _unused(new, sheet.columns.keys())
    sheet.columns = {new if name == old else name: at for name, at in sheet.columns.items()}
    for found in sheet.by_key.values():
        found[:] = [new if name == old else name for name in found]
