"""A building as Hazus classes it, and the tables from which its curves are chosen."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property

from solver.errors import ModelError
from solver.hazus import labels
from solver.hazus.curves import PARTS, BuildingClass, Fragility, LossCurve

STORY_DISPERSION, GROUND_DISPERSION = 0.4, 0.5  # assumed


@dataclass(frozen=True)
class Asset:
    type: str  # such as C1
    code: str  # such as MC
    occupancy: str  # such as COM4
    replacement_cost: float | None = None  # in any currency
    stated_height: str | None = None  # the height class, where the type was given as in C1L

    def repair_cost(self, percent: float) -> float | None:
        return None if self.replacement_cost is None else self.replacement_cost * percent / 100


class NotInTablesError(ModelError):
    """`field` is the attribute of the Asset that is at fault."""

    def __init__(self, field: str, problem: str) -> None:
        super().__init__(field, problem)
        self.field, self.problem = field, problem

    def __str__(self) -> str:
        return self.problem


RowsByClass = dict[str, dict[str, dict[str, str]]]
"""The ids of rows by building type, code level and height class. The height class may be ""."""


@dataclass(frozen=True, eq=False)
class LossTables:
    """An id is a part, a building type, a height class where there is one, and a code level."""

    fragilities: Mapping[str, Fragility]
    costs: Mapping[str, tuple[float, ...]]  # in percent, by part and occupancy
    classes: Mapping[str, BuildingClass]  # their ids have no part

    def asset(self, type: str, code: str, occupancy: str, cost: float | None = None) -> Asset:
        """Accept labels in any letter case, and shorten Hazus's long labels to the tables' own."""
        type, code, occupancy, height = type.upper(), code.upper(), occupancy.upper(), None
        if type not in self._names:
            type, height = labels.split_type(type)
        if code not in self._names:
            code = labels.plain_code(code)
        if occupancy not in self._names:
            occupancy = labels.plain_occupancy(occupancy)
        return Asset(type, code, occupancy, cost, height)

    def rows_by_height(self, part: str, asset: Asset) -> Mapping[str, str]:
        """Return the asset's row ids by height class. `part` is STR, LF, or "" for the classes."""
        types = self._rows[part]
        if not types:
            raise NotInTablesError("type", f"the fragility table has no {part} rows")
        if asset.type not in types:
            raise _unknown("type", asset.type + (asset.stated_height or ""), types)
        codes = types[asset.type]
        if asset.code not in codes:
            given = asset.code
            if any(asset.code in others for others in types.values()):
                given += f", which type {asset.type} does not have"
            names = labels.CODE_LEVELS
            raise _unknown("code", given, (f"{c} ({names[c]})" if c in names else c for c in codes))
        return codes[asset.code]

    def fragility(self, name: str, chosen_by: str) -> Fragility:
        if name not in self.fragilities:
            raise NotInTablesError(chosen_by, f"the fragility table has no row {name}")
        return self.fragilities[name]

    def costs_of(self, part: str, asset: Asset) -> tuple[float, ...]:
        if costs := self.costs.get(f"{part}.{asset.occupancy}"):
            return costs
        known = [name.split(".")[1] for name in self.costs if name.startswith(f"{part}.")]
        if not known:
            raise NotInTablesError("occupancy", f"the cost table has no {part} rows")
        raise _unknown("occupancy", asset.occupancy, known)

    def refuse_wrong_height(self, asset: Asset, stories: int) -> None:
        """A height class in the type's label must be that of the stories."""
        if not asset.stated_height:
            return
        heights = {h for each in self._rows[""].get(asset.type, {}).values() for h in each}
        height = labels.height_class(asset.type, stories, heights or labels.HEIGHT_CLASSES)
        if asset.stated_height != height:
            stated = (
                f"{asset.type}{asset.stated_height} ({labels.HEIGHT_CLASSES[asset.stated_height]})"
            )
            expected = " or ".join(dict.fromkeys([f"{asset.type}{height}", asset.type]))
            count = "1 story" if stories == 1 else f"{stories} stories"
            problem = f"type is {stated}, but the building has {count}; expected {expected}"
            raise NotInTablesError("type", problem)

    @cached_property
    def _names(self) -> set[str]:
        return {word for name in (*self.fragilities, *self.costs) for word in name.split(".")}

    @cached_property
    def _rows(self) -> dict[str, RowsByClass]:
        found: dict[str, RowsByClass] = {"STR": {}, "LF": {}, "": {}}
        for name in (*self.fragilities, *(f".{each}" for each in self.classes)):
            part, *rest = name.split(".")
            if part in found:
                building_type, *height, code = rest
                by_code = found[part].setdefault(building_type, {})
                by_code.setdefault(code, {})["".join(height)] = name.removeprefix(".")
        return found


@dataclass(frozen=True)
class LossModel:
    """The contents of a LOSS card. Its methods raise NotInTablesError if a curve is missing."""

    asset: Asset
    tables: LossTables = field(compare=False, repr=False)
    dispersion: float | None = None  # of the demand; None leaves it to the method
    fragility_file: str | None = None  # the user's own, in place of Hazus's
    cost_file: str | None = None

    @cached_property
    def curves(self) -> tuple[LossCurve, ...]:
        """The loss curves of one story, for each of PARTS."""
        tables, asset = self.tables, self.asset
        fragilities = (
            tables.fragility(tables.rows_by_height("STR", asset)[""], "type"),
            tables.fragility("NSD", "type"),
            tables.fragility(f"NSA.{asset.code}", "code"),
        )
        dispersion = STORY_DISPERSION if self.dispersion is None else self.dispersion
        return tuple(
            LossCurve(fragility, tables.costs_of(part, asset), dispersion)
            for part, fragility in zip(PARTS, fragilities, strict=True)
        )

    def building_class(self, stories: int) -> BuildingClass:
        return self.tables.classes[self._row_for("", stories)]

    @property
    def has_only_whole_costs(self) -> bool:
        """Whether the user's table prices the whole building by state, and not its parts."""
        costs, occupancy = self.tables.costs, self.asset.occupancy
        return f"LF.{occupancy}" in costs and not any(f"{p}.{occupancy}" in costs for p in PARTS)

    def part_costs(self) -> tuple[tuple[float, ...], ...]:
        """Return each part's cost by damage state. Whole-building costs go to the structure."""
        if self.has_only_whole_costs:
            whole = self.tables.costs_of("LF", self.asset)
            nothing = (0.0,) * len(whole)
            return whole, nothing, nothing
        return tuple(self.tables.costs_of(part, self.asset) for part in PARTS)

    def ground_curve(self, stories: int) -> LossCurve:
        """Return the whole building's curve by peak ground acceleration, from a user's table."""
        fragility = self.tables.fragilities[self._row_for("LF", stories)]
        dispersion = GROUND_DISPERSION if self.dispersion is None else self.dispersion
        return LossCurve(fragility, self.tables.costs_of("LF", self.asset), dispersion)

    def _row_for(self, part: str, stories: int) -> str:
        asset = self.asset
        rows = self.tables.rows_by_height(part, asset)
        self.tables.refuse_wrong_height(asset, stories)
        height = labels.height_class(asset.type, stories, rows)
        if height is None:
            wanted = labels.height_class(asset.type, stories, labels.HEIGHT_CLASSES)
            problem = f"the fragility table has no row {part}.{asset.type}.{wanted}.{asset.code}"
            raise NotInTablesError("type", problem)
        return rows[height]


def _unknown(field: str, given: str, allowed: Iterable[str]) -> NotInTablesError:
    return NotInTablesError(field, f"{field} is {given}; expected one of {', '.join(allowed)}")
