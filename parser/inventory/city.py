"""The rows of an inventory as the decks of the shipped `city` template give them, but in arrays.

Only rows that are certainly valid are taken. Any other is run as a deck, which finds its fault.
"""

from collections.abc import Sequence
from functools import cached_property
from importlib.resources import files
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from parser.cards.declaration import Field
from parser.cards.stream import TAG_START
from parser.hazus.syntax import LOSS, SHAKING
from parser.hazus.tables import hazus_tables
from parser.inventory.hazus_columns import CLASS_COLUMNS, YEAR, ZONE
from parser.inventory.lookup import ValueLookup
from parser.inventory.scenarios import Scenario
from parser.inventory.values import CELL, CellError, Number
from parser.sheet.cells import Unreadable
from parser.sheet.headings import name_key
from solver.arrays import Floats, Integers
from solver.hazus.curves import BuildingClass
from solver.hazus.labels import code_era
from solver.hazus.model import LossModel, NotInTablesError

CITY_TEMPLATE = files("decks") / "templates/city.j2"

_KIND_NAMES = (*CLASS_COLUMNS, "stories", YEAR, ZONE)
_NO_KIND = -1


class Kind(NamedTuple):
    """What the cards say of a building, besides its cost and its shaking."""

    model: LossModel
    stories: int
    building_class: BuildingClass
    costs: Floats  # The costs are by part and damage state.


class CityRows(NamedTuple):
    """Arrays over the entries that were taken. NaN stands for a blank field."""

    entries: Integers
    titles: NDArray[np.object_]
    kinds: Integers  # These are indexes into City.kinds.
    replacement_cost: Floats
    pga_g: Floats
    sa03_g: Floats
    sa10_g: Floats
    magnitude: Floats


class City:
    def __init__(self, lookup: ValueLookup, first_entries: Sequence[int]) -> None:
        self._lookup, self._sheet, self._first_entries = lookup, lookup.sheet, first_entries
        self.kinds: list[Kind] = []
        self._places: dict[tuple[str, ...], int] = {}
        self._buildings: dict[tuple[str, ...], tuple[NDArray[np.object_], Integers]] = {}

    def rows(self, entries: range, scenario: Scenario) -> CityRows:
        part = slice(entries.start, entries.stop)
        listed = scenario.between[0] if scenario.between else scenario
        titles, kinds = self._buildings_under(listed)
        titles, kinds = titles[part], kinds[part]
        is_sound = kinds != _NO_KIND
        fields = LOSS.by_name | SHAKING.by_name
        numbers = {
            name: self._lookup.numbers(part, name, scenario) for name in CityRows._fields[3:]
        }
        for name, values in numbers.items():
            is_sound &= np.isnan(values) | _is_within(fields[name], values)
        has_spectrum = ~np.isnan(numbers["sa03_g"] + numbers["sa10_g"])
        taken = np.flatnonzero(is_sound & (has_spectrum | ~np.isnan(numbers["pga_g"])))
        numbers = {name: values[taken] for name, values in numbers.items()}
        costs = numbers["replacement_cost"]
        for at in np.flatnonzero(costs % 1 > 0).tolist():
            costs[at] = float(f"{costs[at]:.15g}")  # A card holds 15 digits.
        return CityRows(taken + entries.start, titles[taken], kinds[taken], **numbers)

    @cached_property
    def _is_plain(self) -> NDArray[np.bool_]:
        """This is False for a row that repeats a building, or has extra or unreadable cells."""
        is_plain = np.equal(np.arange(len(self._sheet.rows)), self._first_entries)
        is_plain &= ~np.isin(self._sheet.row_numbers, list(self._sheet.rows.overflowing))
        for texts in map(self._sheet.texts, self._lookup.used):
            if Unreadable in set(map(type, texts)):
                is_plain &= [not isinstance(text, Unreadable) for text in texts]
        return is_plain

    def _buildings_under(self, scenario: Scenario) -> tuple[NDArray[np.object_], Integers]:
        """Each row's title and kind. Most scenarios change neither, and so share them."""
        given = (scenario.values.get(name_key(name)) for name in ("name", *_KIND_NAMES))
        key = tuple(value.typed if value is not None else "" for value in given)
        if key not in self._buildings:
            titles = self._titles(scenario)
            is_taken = self._is_plain & np.array([*map(_is_title, titles)])
            self._buildings[key] = np.array(titles, dtype=object), self._kinds(scenario, is_taken)
        return self._buildings[key]

    def _titles(self, scenario: Scenario) -> list[str]:
        count, key = len(self._sheet.rows), name_key("name")
        if (given := scenario.values.get(key, self._lookup.settings.get(key))) is not None:
            return [given.typed] * count
        names, ids = (
            self._sheet.texts(column) if column else [""] * count
            for column in map(self._lookup.find, ("name", "building_id"))
        )
        return [str(name or id) for name, id in zip(names, ids, strict=True)]

    def _kinds(self, scenario: Scenario, is_taken: NDArray[np.bool_]) -> Integers:
        """Finds each row's kind. Rows with equal cells share that of the first of them."""
        sheet, columns = self._sheet, []
        for name in _KIND_NAMES:
            if (column := sheet.find(name)) and column in self._lookup.used:
                cells: list[Any] = sheet.texts(column)
                if name == YEAR:
                    cells = [*map(code_era, sheet.numbers(column).tolist())]
                columns.append(cells)
        kinds = np.full(len(sheet.rows), _NO_KIND)
        seen: dict[tuple[Any, ...], int] = {}
        for entry, alike in enumerate(zip(is_taken.tolist(), *columns, strict=True)):
            if alike[0]:
                if alike not in seen:
                    seen[alike] = self._kind_of(entry, scenario)
                kinds[entry] = seen[alike]
        return kinds

    def _kind_of(self, entry: int, scenario: Scenario) -> int:
        row, names = self._sheet.rows[entry], (*CLASS_COLUMNS, "stories")
        try:
            *labels, stories = (self._lookup.value(entry, row, name, scenario) for name in names)
        except CellError:
            return _NO_KIND
        if not all(isinstance(each, CELL) for each in labels) or not isinstance(stories, Number):
            return _NO_KIND
        if not stories.is_integer() or not SHAKING.by_name["stories"].accepts(stories):
            return _NO_KIND
        key = (*(each.typed for each in labels), str(stories))
        if key not in self._places:
            model = LossModel(hazus_tables().asset(key[0], key[1], key[2]), hazus_tables())
            try:
                chosen = model.building_class(int(stories)), np.array(model.part_costs())
            except NotInTablesError:
                self._places[key] = _NO_KIND
            else:
                self._places[key] = len(self.kinds)
                self.kinds.append(Kind(model, int(stories), *chosen))
        return self._places[key]


def _is_within(field: Field, values: Floats) -> NDArray[np.bool_]:
    return (field.low <= values) & (values <= field.high)


def _is_title(text: str) -> bool:
    """Whether a TITLE card gives this text back unchanged."""
    return 0 < len(text) <= TAG_START and text.isprintable()
