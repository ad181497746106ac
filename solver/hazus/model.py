"""A building as Hazus classes it, and the tables from which its curves are chosen."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

from solver.errors import ModelError

DAMAGE_STATES = ("slight", "moderate", "extensive", "complete")
"""Complete includes collapse, which Hazus prices alike."""


@dataclass(frozen=True)
class Fragility:
    id: str  # its row of the table, such as STR.C1.MC
    medians: tuple[float, ...]  # of the demand at which each damage state is reached
    beta: float


@dataclass(frozen=True)
class LossCurve:
    fragility: Fragility
    costs: tuple[float, ...]  # of each damage state, in percent of replacement cost
    demand_dispersion: float  # s, the lognormal deviation of the demand

    def exceedance(self, demand: float) -> list[float]:
        """The chance of each state or a worse one: Phi(ln(demand / median) / b)."""
        if demand == 0:
            return [0.0] * len(self.costs)
        log_demand, scale = math.log(demand), self._scale
        return [0.5 * math.erfc((log_median - log_demand) / scale) for log_median, _ in self._steps]

    def probabilities(self, demand: float) -> list[float]:
        """The chance of being in each damage state. What is left is that of no damage."""
        passed = self.exceedance(demand)
        return [this - worse for this, worse in zip(passed, [*passed[1:], 0.0], strict=True)]

    def expected_loss(self, demand: float) -> float:
        """In percent of replacement cost. Each state that is passed adds its step in cost."""
        if demand == 0:
            return 0.0
        log_demand, scale, total = math.log(demand), self._scale, 0.0
        for log_median, step in self._steps:
            total += step * math.erfc((log_median - log_demand) / scale)
        return total / 2

    def mean_cost(self, chances: Iterable[float]) -> float:
        return sum(chance * cost for chance, cost in zip(chances, self.costs, strict=True))

    @cached_property
    def _scale(self) -> float:
        return math.sqrt(2) * math.hypot(self.fragility.beta, self.demand_dispersion)

    @cached_property
    def _steps(self) -> list[tuple[float, float]]:
        """The logarithm of each state's median, and what it costs more than the state before."""
        steps = (cost - before for before, cost in pairwise((0.0, *self.costs)))
        return list(zip(map(math.log, self.fragility.medians), steps, strict=True))


CODE_LEVELS = {"HC": "high code", "MC": "moderate code", "LC": "low code", "PC": "pre-code"}


@dataclass(frozen=True)
class Asset:
    type: str  # such as C1
    code: str  # such as MC
    occupancy: str  # such as COM4
    replacement_cost: float | None = None  # in any currency

    def repair_cost(self, percent: float) -> float | None:
        return None if self.replacement_cost is None else self.replacement_cost * percent / 100


class NotInTablesError(ModelError):
    """`field` is the attribute of the Asset that is at fault."""

    def __init__(self, field: str, problem: str) -> None:
        super().__init__(field, problem)
        self.field, self.problem = field, problem

    def __str__(self) -> str:
        return self.problem


@dataclass(frozen=True, eq=False)
class LossTables:
    """Rows by id: part, building type, height class where there is one, and code level."""

    fragilities: Mapping[str, Fragility]
    costs: Mapping[str, tuple[float, ...]]  # in percent, by part and occupancy

    @cached_property
    def _structures(self) -> dict[str, dict[str, dict[str, dict[str, Fragility]]]]:
        found: dict[str, dict[str, dict[str, dict[str, Fragility]]]] = {"STR": {}, "LF": {}}
        for name, fragility in self.fragilities.items():
            part, *rest = name.split(".")
            if part in found:
                building_type, *height, code = rest
                by_code = found[part].setdefault(building_type, {})
                by_code.setdefault(code, {})["".join(height)] = fragility
        return found

    def by_height_class(self, part: str, asset: Asset) -> Mapping[str, Fragility]:
        """The STR or LF rows of a type and code level. With no height class the key is empty."""
        types = self._structures[part]
        if not types:
            raise NotInTablesError("type", f"the fragility table has no {part} rows")
        if asset.type not in types:
            hint = ""
            if (stem := asset.type[:-1].rstrip(".")) in types and asset.type[-1] in "LMH":
                hint = f" (give {stem}, without its height class)"
            raise _unknown("type", asset.type + hint, types)
        codes = types[asset.type]
        if asset.code not in codes:
            is_known = any(asset.code in others for others in types.values())
            given = asset.code + f", which type {asset.type} does not have" * is_known
            allowed = (f"{c} ({CODE_LEVELS[c]})" if c in CODE_LEVELS else c for c in codes)
            raise _unknown("code", given, allowed)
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


def _unknown(field: str, given: str, allowed: Iterable[str]) -> NotInTablesError:
    return NotInTablesError(field, f"{field} is {given}; expected one of {', '.join(allowed)}")


@dataclass(frozen=True)
class LossModel:
    asset: Asset
    structural: LossCurve
    drift_sensitive: LossCurve
    acceleration_sensitive: LossCurve
    fragility_file: str | None = None  # the user's own, in place of Hazus's
    cost_file: str | None = None

    @property
    def dispersion(self) -> float:
        return self.structural.demand_dispersion

    @property
    def curves(self) -> tuple[LossCurve, LossCurve, LossCurve]:
        return self.structural, self.drift_sensitive, self.acceleration_sensitive
