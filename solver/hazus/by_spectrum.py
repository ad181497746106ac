"""Hazus's capacity spectrum method: the mean loss of a class of buildings under a spectrum."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from solver.arrays import Floats
from solver.hazus.curves import PARTS, BuildingClass, LossCurve, state_chances
from solver.hazus.labels import LOW_RISE_STORIES, MID_RISE_STORIES, height_in
from solver.hazus.model import LossModel
from solver.remarks import Remark

SPECTRUM_PERIODS = (0.3, 1.0)  # s
SA03_PER_PGA, SA10_PER_PGA = 2.5, 1.5  # assumed: magnitude 7 on soil
LIKELY_PGA = 2.0  # g; nearly every record lies below it


class SpectrumFigures(NamedTuple):
    """Arrays over buildings. Losses are means, in percent of replacement cost."""

    displacement: Floats  # in, at the performance point
    acceleration: Floats  # g
    chances: Floats  # of each state of the structure, from no damage, on a last axis
    parts: Floats  # the loss of each of PARTS on a last axis, before the rule on total loss
    total: Floats


def spectrum_figures(
    building_class: BuildingClass, costs: ArrayLike, sa03: Floats, sa10: Floats, magnitude: Floats
) -> SpectrumFigures:
    """Find the performance points and losses of many buildings of one class.

    Accelerations are in g, at 5 % damping. `costs` is by part and damage state, with a first axis
    by building if the buildings' costs differ.
    """
    displacement = building_class.performance_displacement(sa03, sa10, magnitude)
    acceleration = building_class.capacity(displacement)
    demands = (displacement, displacement, acceleration)
    # The table's betas already include the dispersion of the demand.
    exceedances = [
        building_class.fragilities[part].exceedance(demand)
        for part, demand in zip(PARTS, demands, strict=True)
    ]
    chances, costs = state_chances(np.stack(exceedances, axis=1)), np.asarray(costs)
    parts = (chances[..., 1:] * costs).sum(axis=-1)
    # Assumed: the nonstructural parts are lost with the structure, whatever their own state.
    complete = chances[:, 0, -1:]
    nonstructural = (1 - complete) * parts[:, 1:] + complete * costs[..., 1:, -1]
    total = parts[:, 0] + nonstructural.sum(axis=-1)
    return SpectrumFigures(displacement, acceleration, chances[:, 0], parts, total)


@dataclass(frozen=True)
class SpectrumLoss:
    """The loss of one building by spectrum. Losses are means, in percent of replacement cost."""

    model: LossModel
    building_class: BuildingClass
    story_count: int
    sa03_g: float
    sa10_g: float
    magnitude: float | None
    displacement: float  # in
    acceleration: float  # g
    chances: tuple[float, ...]  # of each state of the structure, from no damage
    structural: float
    drift_sensitive: float
    acceleration_sensitive: float
    total: float

    worst_story = None
    """This method does not model stories."""

    @property
    def repair_cost(self) -> float | None:
        return self.model.asset.repair_cost(self.total)

    @property
    def curves(self) -> tuple[LossCurve, ...]:
        pairs = zip(PARTS, self.model.part_costs(), strict=True)
        return tuple(LossCurve(self.building_class.fragilities[p], costs) for p, costs in pairs)

    @property
    def state_costs(self) -> tuple[float, ...]:
        """The whole building's mean cost, given each state of its structure from no damage."""
        costs = self.model.part_costs()
        nonstructural = self.drift_sensitive + self.acceleration_sensitive
        standing = (cost + nonstructural for cost in (0.0, *costs[0][:-1]))
        return (*standing, sum(each[-1] for each in costs))

    @property
    def in_range(self) -> bool:
        return all(remark.severity == "note" for remark in self.remarks())

    def remarks(self) -> Iterator[Remark]:
        is_extreme = bool(is_beyond_records(self.sa03_g, self.sa10_g))
        return spectrum_remarks(self.model, self.story_count, is_extreme)


def loss_by_spectrum(
    model: LossModel, stories: int, sa03_g: float, sa10_g: float, magnitude: float | None = None
) -> SpectrumLoss:
    building_class = model.building_class(stories)
    shaking = np.array([[sa03_g], [sa10_g], [math.nan if magnitude is None else magnitude]])
    found = spectrum_figures(building_class, model.part_costs(), *shaking)
    displacement, acceleration, chances, parts, total = (each[0].tolist() for each in found)
    return SpectrumLoss(
        model,
        building_class,
        stories,
        sa03_g,
        sa10_g,
        magnitude,
        displacement,
        acceleration,
        tuple(chances),
        structural=parts[0],
        drift_sensitive=parts[1],
        acceleration_sensitive=parts[2],
        total=total,
    )


def is_beyond_records(sa03: ArrayLike, sa10: ArrayLike) -> NDArray[np.bool_]:
    return np.greater(sa03, SA03_PER_PGA * LIKELY_PGA) | np.greater(sa10, SA10_PER_PGA * LIKELY_PGA)


FROM_PEAK_ACCELERATION = Remark(
    "hazus-from-pga",
    "note",
    f"Where it is not given, Sa(0.3 s) is taken as {SA03_PER_PGA} and Sa(1.0 s) as {SA10_PER_PGA} "
    "times the peak ground acceleration, as for a magnitude 7 earthquake on soil.",
)
BEYOND_RECORDS = Remark(
    "hazus-acceleration",
    "warning",
    "This shaking is beyond nearly every record. Check that its accelerations are in g.",
)


def spectrum_remarks(model: LossModel, stories: int, is_extreme: bool) -> Iterator[Remark]:
    yield Remark(
        "hazus-screening",
        "note",
        "The Hazus loss is the mean of a class of buildings, and one building can be far from it. "
        "Complete damage to the structure counts as the loss of the whole building, so the total "
        "is above the sum of its parts.",
    )
    name = model.building_class(stories).id
    if not height_in(name) and stories > LOW_RISE_STORIES:
        yield lower_class_remark(model, stories, name)
    if is_extreme:
        yield BEYOND_RECORDS
    if model.dispersion is not None:
        text = "The LOSS card's dispersion is not used: the curves of a class hold their own."
        yield Remark("hazus-dispersion-unused", "note", text)
    if model.has_only_whole_costs:
        text = "The cost table has only LF rows, so the whole cost follows the structure's damage."
        yield Remark("hazus-whole-costs", "note", text)
    elif model.cost_file and f"LF.{model.asset.occupancy}" in model.tables.costs:
        text = "The cost table's LF rows are not used. Its STR, NSD and NSA rows are."
        yield Remark("hazus-whole-costs-unused", "note", text)


def lower_class_remark(model: LossModel, stories: int, used: str) -> Remark:
    return Remark(
        "hazus-height",
        "warning" if stories > MID_RISE_STORIES else "note",
        f"Type {model.asset.type} has no curves of its own for {stories} stories. "
        f"Those of lower buildings, {used}, are used.",
    )
