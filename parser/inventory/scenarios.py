"""A sheet of scenarios. Each is run on every building, and its cells replace the building's."""

import re
from collections.abc import Callable, Iterator, Mapping, Set
from dataclasses import dataclass, field, replace
from itertools import pairwise

import numpy as np

from parser.errors import Diagnostics, InputError, Message
from parser.inventory.values import CELL, CellError, Number, Origin, cell_value, refuse_overflow
from parser.sheet.cells import NumberedRow
from parser.sheet.grid import SheetOptions, too_many
from parser.sheet.headings import column_name, name_key
from parser.sheet.reader import read_sheet
from parser.sheet.table import Sheet
from parser.source import Source
from solver.arrays import Floats
from solver.hazus.annual import curve_points

NAME, RETURN_PERIOD, HAZARD_FACTOR = "scenario", "return_period_years", "hazard_factor"
MAX_SCENARIOS = 100
_RANGES = {RETURN_PERIOD: (1, 1_000_000), HAZARD_FACTOR: (0.001, 100)}
_FOR_THE_READER = ("description", "notes", "remarks", "comments")

# A template's columns say by their names whether they describe the hazard.
_INTENSITY = re.compile(
    r"_(g|mph)$|(^|_)(pg[avd]|sds|sd1|sa\d*|acceleration|velocity|displacement|speed|wind|tornado"
    r"|intensity|scale)(_|$)"
)
_SOURCE = re.compile(r"(^|_)(magnitude|mw|distance|long_period)(_|$)")
_MAGNITUDE = re.compile(r"(^|_)(magnitude|mw)(_|$)")


def is_acceleration(name: str) -> bool:
    return column_name(name).endswith("_g")


def is_intensity(name: str) -> bool:
    return bool(_INTENSITY.search(column_name(name)))


@dataclass(frozen=True, eq=False)
class Scenario:
    name: str = ""
    return_period: float | None = None
    """The return period is in years."""
    hazard_factor: float | None = None
    values: Mapping[str, CELL] = field(default_factory=dict)
    """What replaces a building's own cells, by the key of each column's name."""
    annual_weight: float = 0.0
    """The annual loss is the sum over all cases of this times the loss."""
    between: "tuple[Scenario, Scenario] | None" = None
    """A point of the hazard curve that the user did not list is interpolated from these two."""
    share: float = 0.0
    """How far it lies from the first of those to the second, in the log of the return period."""
    follows_source: bool = False
    """Whether the shaking comes from magnitude and distance, which are then extrapolated too."""

    @property
    def is_listed(self) -> bool:
        return self.between is None

    @property
    def is_below_first(self) -> bool:
        return self.share < 0

    def interpolate(self, name: str, first: Floats, second: Floats) -> Floats:
        """Follows a power law of the return period, or a line for a magnitude, which is a log."""
        share = self.share if is_intensity(name) or self.follows_source else max(self.share, 0.0)
        with np.errstate(all="ignore"):
            if _MAGNITUDE.search(column_name(name)):
                return first + share * (second - first)
            return first * (second / first) ** share


@dataclass(frozen=True)
class Scenarios:
    each: list[Scenario]
    curve_points: list[Scenario]
    remarks: list[Message]


def read_scenarios(
    source: Source,
    template_columns: Set[str],
    is_own: Callable[[str], bool],
    options: SheetOptions | None = None,
) -> Scenarios:
    """`is_own` tells whether the buildings have a column. Raises InputError for each bad row."""
    columns = sorted(template_columns)
    sheet = read_sheet(source, {NAME, *_RANGES, *columns}, options)
    if len(sheet.rows) > MAX_SCENARIOS:
        raise too_many(source.name, MAX_SCENARIOS, "scenarios")
    _check_header(sheet, list(dict.fromkeys([NAME, *_RANGES, *_FOR_THE_READER, *columns])))
    reader, faults = _Reader(sheet, columns, is_own), Diagnostics()
    for row in sheet.rows:
        try:
            reader.take(row)
        except CellError as error:
            faults.add(error.origin.message(str(error)))
    faults.raise_errors()
    each, remarks = reader.scenarios, [*sheet.remarks, *_empty_cells(sheet, reader.scenarios)]
    rows = dict(zip(each, sheet.row_numbers, strict=True))
    on_curve = sorted((x for x in each if x.return_period), key=lambda x: x.return_period or 0)
    if len(on_curve) == 1:
        text = "is the only return period, so there is no annual loss; that needs two or more"
        remarks.append(sheet.message(rows[on_curve[0]], sheet.find(RETURN_PERIOD), text, "warning"))
    if len(on_curve) < 2:
        return Scenarios(each, [], remarks)
    names = [name for name in columns if is_own(name) or sheet.find(name)]
    points = _HazardCurve(sheet, names, rows).points(on_curve)
    rarest = on_curve[-1]
    each[each.index(rarest)] = replace(rarest, annual_weight=1 / (rarest.return_period or 1))
    return Scenarios(each, points, remarks)


@dataclass
class _HazardCurve:
    """The scenarios with return periods. They must put the same buildings under a rising hazard."""

    sheet: Sheet
    names: list[str]
    """The template's columns that have values."""
    rows: Mapping[Scenario, int]

    def points(self, scenarios: list[Scenario]) -> list[Scenario]:
        for frequent, rare in pairwise(scenarios):
            self._refuse_other_building(frequent, rare)
        growths = [self._growth(*pair) for pair in pairwise(scenarios)]
        return [
            Scenario(
                f"{point.return_period:.4g} years",
                point.return_period,
                annual_weight=point.weight,
                between=(scenarios[point.scenario], scenarios[point.scenario + 1]),
                share=point.share,
                follows_source=self._follows_source,
            )
            for point in curve_points([each.return_period or 0 for each in scenarios], growths)
        ]

    @property
    def _follows_source(self) -> bool:
        return not any(is_intensity(n) and not re.search("wind|tornado|mph", n) for n in self.names)

    def _refuse_other_building(self, one: Scenario, other: Scenario) -> None:
        for name in self.names:
            pair = [each.values.get(name_key(name)) for each in (one, other)]
            is_hazard = is_intensity(name) or _SOURCE.search(column_name(name))
            if is_hazard and not any(isinstance(value, str) for value in pair):
                continue
            if str(pair[0]).casefold() != str(pair[1]).casefold():
                if pair[1] is None:
                    one, other = other, one
                problem = (
                    f"differs from row {self.rows[one]}, and so changes the building; expected "
                    "scenarios with return periods to differ only in the hazard. Run this one "
                    "apart, or leave its return period empty"
                )
                raise self._fault(other, name, problem)

    def _growth(self, frequent: Scenario, rare: Scenario) -> float:
        """The greatest ratio of the rarer hazard to the other, as far as this sheet shows it."""
        ratios, is_by_building = [], False
        for name in self.names:
            first, second = (each.values.get(name_key(name)) for each in (frequent, rare))
            is_source = self._follows_source and re.search("magnitude|mw|distance", name)
            if not is_intensity(name) and not is_source:
                continue
            if isinstance(first, Number) and isinstance(second, Number):
                if first != second and min(first, second) <= 0:
                    lowest = frequent if first < second else rare
                    raise self._fault(lowest, name, "is not above 0; an annual loss needs it to be")
                if is_intensity(name):
                    ratios.append(second / first if first else 1.0)
                elif second > first if _MAGNITUDE.search(name) else second < first:
                    ratios.append(max(second / first, first / second))
            elif (first is None) != (second is None):
                is_by_building = True
            elif is_acceleration(name):
                ratios.append((rare.hazard_factor or 1) / (frequent.hazard_factor or 1))
        if min(ratios, default=1) < 1 or (max(ratios, default=1) == 1 and not is_by_building):
            how = "weaker" if min(ratios, default=1) < 1 else "no stronger"
            problem = (
                f"is longer than that of row {self.rows[frequent]}, but the shaking is {how}; "
                "expected it to rise with the return period, for an annual loss"
            )
            raise self._fault(rare, RETURN_PERIOD, problem)
        return max(ratios, default=1)

    def _fault(self, scenario: Scenario, name: str, problem: str) -> InputError:
        return InputError(self.sheet.message(self.rows[scenario], self.sheet.find(name), problem))


def _empty_cells(sheet: Sheet, scenarios: list[Scenario]) -> Iterator[Message]:
    """An empty cell among filled ones may be meant, or forgotten."""
    has_periods = any(each.return_period for each in scenarios)
    has_factors = any(each.hazard_factor for each in scenarios)
    for (row, _), each in zip(sheet.rows, scenarios, strict=True):
        effects = {}
        if has_periods and not each.return_period:
            effects[RETURN_PERIOD] = "the annual loss leaves this scenario out"
        if has_factors and not each.hazard_factor and not each.values:
            effects[HAZARD_FACTOR] = "it is taken as 1"
        for name, effect in effects.items():
            yield sheet.message(row, sheet.find(name), f"is empty, so {effect}", "warning")


def _check_header(sheet: Sheet, allowed: list[str]) -> None:
    known = {column for name in allowed for column in sheet.by_key.get(name_key(name), ())}
    problem = f"a scenario has no such column; expected one of {', '.join(allowed)}"
    if unknown := [column for column in sheet.columns if column not in known]:
        raise InputError(*(sheet.message(sheet.header_row, each, problem) for each in unknown))
    if not sheet.find(NAME):
        problem = f"expected a column {NAME}, with a name for each"
        raise sheet.header_error(None, problem)


@dataclass
class _Reader:
    sheet: Sheet
    template_columns: list[str]
    is_own: Callable[[str], bool]
    scenarios: list[Scenario] = field(default_factory=list)
    _first_rows: dict[str | float, int] = field(default_factory=dict)

    def take(self, row: NumberedRow) -> None:
        refuse_overflow(self.sheet, row)
        name = self._cell(row, NAME)
        if name is None:
            raise CellError(self._origin(row, NAME), "is empty; expected the scenario's name")
        self._refuse_repeat(column_name(name.typed) or name.typed, name.origin, "another name")
        period, factor = (self._number(row, column) for column in _RANGES)
        if period is not None:
            self._refuse_repeat(float(period), period.origin, "one scenario for a return period")
        values = {}
        for column in filter(self.sheet.find, self.template_columns):
            if (value := self._cell(row, column)) is not None:
                values[name_key(column)] = value
            elif column not in _RANGES and not self.is_own(column):
                problem = "is empty, and the inventory has no such column; expected a value"
                raise CellError(self._origin(row, column), problem)
        if factor and float(factor) != 1 and not self._keeps_an_acceleration(values.keys()):
            problem = (
                "would change nothing, for it multiplies only the inventory's own accelerations "
                "(columns that end in _g) which the scenario does not replace; expected it empty"
            )
            raise CellError(factor.origin, problem)
        years = None if period is None else float(period)
        self.scenarios.append(Scenario(name.typed, years, factor and float(factor), values))

    def _keeps_an_acceleration(self, replaced: Set[str]) -> bool:
        return any(
            is_acceleration(name) and self.is_own(name) and name_key(name) not in replaced
            for name in self.template_columns
        )

    def _refuse_repeat(self, key: str | float, origin: Origin, expected: str) -> None:
        if (first := self._first_rows.setdefault(key, origin.row)) != origin.row:
            raise CellError(origin, f"repeats row {first}; expected {expected}")

    def _number(self, row: NumberedRow, name: str) -> Number | None:
        value, (low, high) = self._cell(row, name), _RANGES[name]
        if value is None or (isinstance(value, Number) and low <= value <= high):
            return value
        problem = f"is '{value.typed}'; expected a number from {low:,} to {high:,}, or nothing"
        raise CellError(value.origin, value.doubt or problem)

    def _cell(self, row: NumberedRow, name: str) -> CELL | None:
        column = self.sheet.find(name)
        return cell_value(self.sheet, *row, column) if column else None

    def _origin(self, row: NumberedRow, name: str) -> Origin:
        return Origin(self.sheet, row[0], self.sheet.find(name))
