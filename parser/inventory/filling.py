"""Fills a deck template once for each building of a sheet, under each scenario."""

from collections.abc import Iterator, Sequence, Set
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import Any

from parser.errors import InputError, Message
from parser.inventory import geojson, hazus_columns
from parser.inventory.city import CITY_TEMPLATE, City
from parser.inventory.hazus_columns import CLASS_COLUMNS, CODE, YEAR, ZONE
from parser.inventory.lookup import (
    MissingColumnError,
    Shaking,
    ValueLookup,
    chosen_headings,
    set_values,
)
from parser.inventory.near_misses import has_same_quantity, near_miss_warnings, refuse_near_misses
from parser.inventory.own_columns import AXES, Coordinates, Groups, OwnColumns
from parser.inventory.scenarios import Scenario, is_acceleration, read_scenarios
from parser.inventory.shakemap import FIELDS, ShakeMap, read_shakemap
from parser.inventory.template import DeckTemplate, Filled
from parser.inventory.values import CELL, CellError, Number, Origin, Row, as_number, refuse_overflow
from parser.sheet.cells import NumberedRow
from parser.sheet.grid import SheetOptions, listed
from parser.sheet.headings import Wanted, name_key, split_name
from parser.sheet.reader import read_sheet, sheet_of
from parser.sheet.table import ID_COLUMNS, Sheet
from parser.source import Source
from solver.arrays import Floats

COST_COLUMN, MAX_COST = "replacement_cost", 1e15
# A template may use these variables besides the columns.
_GROUP, _OPTIONAL, _HAS_HAZUS = "rows", "optional", "has_hazus_columns"
_SYNONYMS = hazus_columns.OTHER_HEADINGS | {first: rest for first, *rest in (ID_COLUMNS, *AXES)}
_OTHER_WAYS = {
    CODE: f"or {YEAR} and {ZONE}",
    "pga_g": "or sa03_g and sa10_g, or --shakemap",
}
_BUILDINGS_TRIED = 20

Rows = list[NumberedRow]


@dataclass
class Building:
    """One building under one scenario, with its filled deck or its fault."""

    name: str
    first_row: int
    scenario: Scenario
    filled: Filled = field(default_factory=Filled)
    replacement_cost: float | None = None
    fault: Message | None = None
    warnings: list[Message] = field(default_factory=list)

    @property
    def deck(self) -> str:
        return self.filled.text


@dataclass
class _Entries(Sequence[Rows]):
    sheet: Sheet
    groups: Groups

    def __len__(self) -> int:
        return len(self.groups or self.sheet.rows)

    def __getitem__(self, entry: Any) -> Any:
        return [self.sheet.rows[at] for at in (self.groups[entry] if self.groups else [entry])]


class Inventory:
    """An entry fills one deck. It is one row, or all a building's if the template uses `rows`.

    A fault of the whole inventory raises InputError here. One of a row stays with its building.
    """

    def __init__(
        self,
        sheet: Source,
        template: Source,
        scenarios: Source | None = None,
        options: SheetOptions | None = None,
        scenario_options: SheetOptions | None = None,
        *,
        shakemap: Source | None = None,
        columns: Sequence[str] = (),
        settings: Sequence[str] = (),
    ) -> None:
        """`columns` and `settings` hold the words of --column and --set, as they were typed."""
        tests = {"column": self._needs_column, "in_header": lambda name: self._lookup.has(name)}
        self._template = DeckTemplate(template, tests)
        variables = self._template.variables
        readable = {*variables, *self._template.attributes, COST_COLUMN} - {_GROUP, _HAS_HAZUS}
        if CODE in readable:
            readable |= {YEAR, ZONE}
        grid = read_shakemap(shakemap) if shakemap else None
        self.sheet = _read_inventory(sheet, readable, options or SheetOptions(), columns)
        self._remarks = [*filter(None, [self._template.note]), *self.sheet.remarks]
        provided = {_GROUP, _HAS_HAZUS} | (set() if self.sheet.find(_OPTIONAL) else {_OPTIONAL})
        self._provided, self._names = variables & provided, sorted(variables - provided)
        self._names_checked = 0
        readable -= {*provided, *ID_COLUMNS}

        self.id_column, self.cost_column = map(self.sheet.find, (ID_COLUMNS[0], COST_COLUMN))
        self._groups = self._rows_by_building() if _GROUP in variables else None
        self.entries: Sequence[Rows] = _Entries(self.sheet, self._groups)
        self.coordinates = Coordinates(self.sheet, self._groups)

        given = set_values(settings, readable, self.sheet)
        shaking = self._shaking(grid, readable, given) if grid else None
        self._lookup: ValueLookup = ValueLookup(self.sheet, given, shaking, frozenset())
        self.scenarios = self.cases = [Scenario()]
        """These are the user's scenarios, or one with no name. `cases` also has the points of the
        hazard curve that the annual loss needs.
        """
        if scenarios:
            read = read_scenarios(scenarios, readable, self._lookup.has_own, scenario_options)
            self.scenarios, self.cases = read.each, read.each + read.curve_points
            self._remarks += read.remarks
        self._lookup.of_scenarios = {key for each in self.scenarios for key in each.values}
        self._lookup.used |= {*filter(None, [self.id_column]), *self.coordinates.columns}
        self._refuse_idle_values(readable)
        self._has_hazus = _HAS_HAZUS in variables and self._finds_hazus_columns()
        self._try_template()

        self.is_city = template.data.splitlines() == CITY_TEMPLATE.read_bytes().splitlines()
        """Whether the template is the shipped `city`, which can be priced in arrays."""

    def __len__(self) -> int:
        return len(self.entries) * len(self.scenarios)

    @property
    def has_costs(self) -> bool:
        return self._lookup.has(COST_COLUMN)

    @property
    def points(self) -> Floats:
        return self.coordinates.points

    @cached_property
    def names(self) -> list[str]:
        """The name of each entry: its ID, or else its row's number."""
        numbers, sheet = self.sheet.row_numbers, self.sheet
        ids = sheet.texts(self.id_column) if self.id_column else [""] * len(numbers)
        firsts = [rows[0] for rows in self._groups] if self._groups else range(len(numbers))
        return [ids[at].replace("\n", " ") or f"{sheet.row_word} {numbers[at]}" for at in firsts]

    @cached_property
    def first_entries(self) -> list[int]:
        """For each entry, the first that is of the same building."""
        firsts: dict[str, int] = {}
        return [firsts.setdefault(name.casefold(), at) for at, name in enumerate(self.names)]

    @cached_property
    def city(self) -> City:
        return City(self._lookup, self.first_entries)

    def building(self, entry: int, case: int) -> Building:
        """Fills an entry's deck under one of `cases`. Only a fault of the template is raised."""
        rows = self.entries[entry]
        building = Building(self.names[entry], rows[0][0], self.cases[case])
        if (first := self.first_entries[entry]) != entry:
            earlier = f"{self.sheet.row_word} {self.entries[first][0][0]}"
            text = f"repeats {earlier}; totals count the building once, at its worst"
            repeat = self.sheet.message(building.first_row, self.id_column, text, "warning")
            building.warnings.append(repeat)
        try:
            self._fill(building, entry)
        except CellError as error:
            building.fault = error.origin.message(str(error))
        except MissingColumnError as error:
            building.fault = self.sheet.message(building.first_row, None, self._needs([error.name]))
        else:
            self._refuse_misnamed_columns()
        return building

    def own_columns(self) -> OwnColumns:
        """Call this after all the buildings are filled, when the used columns are known."""
        return OwnColumns(self.sheet, self._groups, self._lookup.used, self._lookup.settings)

    def remarks(self) -> Iterator[Message]:
        """Call this after all the buildings are filled, when the used columns are known."""
        lookup = self._lookup
        yield from self._remarks
        if not lookup.shaking:  # with a ShakeMap, a row with no place is an error
            yield from self.coordinates.warnings()
        yield from near_miss_warnings(self.sheet, lookup.unused, lookup.lacking, lookup.used)
        given = {key: v for each in self.scenarios[::-1] for key, v in each.values.items()}
        for key, value in sorted(({**lookup.settings} | given).items()):
            if key not in lookup.asked:
                idle = value.origin.message(
                    "changes nothing, for the template does not read it here"
                )
                yield replace(idle, severity="warning")
        if unused := lookup.unused:
            text = f"the template does not use these columns: {', '.join(unused)}"
            yield self.sheet.message(self.sheet.header_row, None, text, "note")

    def locate(self, building: Building, message: Message) -> Message:
        """A message about a building's deck, moved to the cell that it is about."""
        first, last = message.columns or (1, 1)
        on_line = [
            (at, cell) for line, at, cell in building.filled.places() if line == message.line
        ]
        inside = [cell for (start, end), cell in on_line if start <= last and first <= end]
        own_rows = [cell.row for _, cell in on_line if cell.is_in(self.sheet)]
        row = own_rows[0] if own_rows else building.first_row
        origin, text = inside[0] if len(inside) == 1 else Origin(self.sheet, row), message.text
        factor = building.scenario.hazard_factor or 1
        if factor != 1 and origin.is_in(self.sheet) and is_acceleration(origin.column or ""):
            text += f" (after the hazard_factor of {factor:g})"
        return replace(origin.message(text), severity=message.severity)

    def _rows_by_building(self) -> list[list[int]]:
        sheet = self.sheet
        if not self.id_column:
            problem = f"the template groups rows by building; expected a column {ID_COLUMNS[0]}"
            raise sheet.header_error(None, problem)
        groups: dict[str, list[int]] = {}
        for at, name in enumerate(sheet.texts(self.id_column)):
            if not name:
                # The row may belong to any building, and that one would be rated without it.
                problem = "is empty; expected a building"
                raise InputError(sheet.message(sheet.row_numbers[at], self.id_column, problem))
            groups.setdefault(name.replace("\n", " ").casefold(), []).append(at)
        return list(groups.values())

    def _shaking(self, grid: ShakeMap, readable: Set[str], settings: dict[str, CELL]) -> Shaking:
        """Adds the grid's magnitude to the settings, unless they have one."""
        sheet, names = self.sheet, [name for name in FIELDS if name in readable]
        if not names:
            problem = f"the template reads none of what a ShakeMap gives: {', '.join(FIELDS)}"
            raise InputError(Message(grid.file, problem))
        if not self.coordinates.columns:
            problem = self._needs(
                [axis[0] for axis in AXES if not sheet.find(axis[0])], "a ShakeMap"
            )
            raise sheet.header_error(None, problem)
        if "magnitude" in readable and "magnitude" not in settings:
            origin = Origin(sheet, sheet.header_row, "magnitude", given_by=grid.file)
            settings["magnitude"] = Number(grid.magnitude, origin, f"{grid.magnitude:g}")
            names.append("magnitude")
        if replaced := [*filter(None, map(sheet.find, names))]:
            text = f"the ShakeMap takes the place of these columns: {', '.join(replaced)}"
            self._remarks.append(Message(sheet.file, text, sheet.header_row, severity="note"))
        return Shaking(grid, self.coordinates)

    def _refuse_idle_values(self, readable: Set[str]) -> None:
        """A value is refused where another would silently take precedence over it."""
        lookup, peak = self._lookup, name_key("pga_g")
        spectral = [n for n in ("sa03_g", "sa10_g") if n in readable and lookup.has_own(n)]
        for values in (lookup.settings, *(each.values for each in self.scenarios)):
            if peak in values and (kept := [n for n in spectral if name_key(n) not in values]):
                problem = f"does not change {' or '.join(kept)}; expected a value for that too"
                raise InputError(values[peak].origin.message(problem))

    def _finds_hazus_columns(self) -> bool:
        lookup, words = self._lookup, {}
        for name in CLASS_COLUMNS:
            key, column = name_key(name), self.sheet.find(name)
            sources = (lookup.settings, *(each.values for each in self.scenarios))
            words[name] = {str(values[key]) for values in sources if key in values}
            words[name].update(self.sheet.texts(column) if column else ())
        if lookup.derives_codes:
            words[CODE].add("LC")
        found, warnings = hazus_columns.find_hazus_columns(self.sheet, words)
        self._remarks += warnings
        return found

    def _try_template(self) -> None:
        """Fills the first sound building, so that one message can list every missing column."""
        lookup, missing = self._lookup, []
        for name in (*self._names, COST_COLUMN):
            lookup.find(name)  # A fault in one cell must not make the others seem unused.
        for entry in range(min(len(self.entries), _BUILDINGS_TRIED)):
            with suppress(CellError):
                while (lacked := self._first_missing(entry)) and lacked not in missing:
                    missing.append(lacked)
                    lookup.stand_ins.add(lacked)
                break
        if missing:
            raise self.sheet.header_error(None, self._needs(missing))
        self._refuse_misnamed_columns()

    def _first_missing(self, entry: int) -> str | None:
        try:
            self._fill(Building("", self.entries[entry][0][0], self.scenarios[0]), entry)
        except MissingColumnError as error:
            return error.name
        return None

    def _needs(self, missing: Sequence[str], who: str = "the template") -> str:
        ways = dict(_OTHER_WAYS)
        if self.sheet.find(YEAR):
            ways[CODE] = f"or {ZONE}, which has no default"
        if "sa03_g" not in self._names:
            ways["pga_g"] = "or --shakemap"
        names = [f"{name} ({ways[name]})" if name in ways else name for name in missing]
        unconverted = "".join(
            f" '{heading}' states no unit that can be converted to that of {name}."
            for name in missing
            for heading in self.sheet.headings
            if split_name(name)[1] and has_same_quantity(heading, name)
        )
        return (
            f"{who} needs {'a column' if len(names) == 1 else 'the columns'} {', '.join(names)}; "
            f"the header has {listed(self.sheet.headings)}.{unconverted} Give --column "
            "NAME=HEADING for one under another heading, or --set NAME=VALUE for one value in "
            "every row"
        )

    def _needs_column(self, name: str) -> bool:
        self._lookup.find(name)
        return self._lookup.has(name)

    def _refuse_misnamed_columns(self) -> None:
        if len(self._lookup.lacking) != self._names_checked:
            self._names_checked = len(self._lookup.lacking)
            refuse_near_misses(self.sheet, self._lookup.unused, self._lookup.lacking)

    def _fill(self, building: Building, entry: int) -> None:
        rows, scenario = self.entries[entry], building.scenario
        for row in rows:
            refuse_overflow(self.sheet, row)
        readers = [partial(self._lookup.value, entry, row, scenario=scenario) for row in rows]

        def shared(name: str) -> Any:
            return _one_value([read(name) for read in readers])

        def optional(name: str) -> Any:
            """Reads a column without searching for near misses if it is absent."""
            return shared(name) if self._lookup.has(name) else self._lookup.absent(name)

        if isinstance(cost := as_number(shared(COST_COLUMN)), Number):
            if cost < 0:
                raise CellError(cost.origin, "is negative; expected a cost")
            if cost > MAX_COST:
                raise CellError(cost.origin, f"is {float(cost):g}; expected at most {MAX_COST:g}")
            building.replacement_cost = float(str(cost))  # A card holds 15 digits.
        context = {name: shared(name) for name in self._names} | {_HAS_HAZUS: self._has_hazus}
        if _GROUP in self._provided:
            context[_GROUP] = [*map(Row, readers)]
        if _OPTIONAL in self._provided:
            context[_OPTIONAL] = Row(optional)
        building.filled = self._template.fill(context, Origin(self.sheet, building.first_row))


def _read_inventory(
    source: Source, readable: Set[str], options: SheetOptions, columns: Sequence[str]
) -> Sheet:
    wanted = {*readable, ID_COLUMNS[0], *(axis[0] for axis in AXES)}
    chosen = chosen_headings(columns, wanted - {_OPTIONAL})
    options = replace(options, headings={**options.headings, **chosen})
    synonyms = {name: others for name, others in _SYNONYMS.items() if name in wanted}
    if geojson.is_json(source):
        names = Wanted(wanted, options.headings, synonyms)
        return sheet_of(source.name, geojson.read_features(source), names, options)
    return read_sheet(source, wanted, options, synonyms)


def _one_value(cells: list[Any]) -> Any:
    """A column's one value for a building. It may be left empty in all its rows but one."""
    filled = [cell for cell in cells if isinstance(cell, CELL)]
    for cell in filled[1:]:
        if str(cell).casefold() != str(filled[0]).casefold():
            problem = f"differs from row {filled[0].origin.row}; expected one value a building"
            raise CellError(cell.origin, problem)
    return (filled or cells)[0]
