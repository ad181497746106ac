"""Hazus by ground acceleration: a whole building's expected loss, with no structural model."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache

from solver.hazus.model import Asset, LossCurve, LossTables, NotInTablesError
from solver.remarks import HasRemarks, ReadModel, Remark

GROUND_DISPERSION = 0.5  # assumed
LOW_RISE_STORIES, MID_RISE_STORIES = 3, 7
_LIKELY_PGA = 2.0  # g

_SCREENING = Remark(
    "hazus-screening",
    "note",
    "This is the mean loss of a class of buildings, and one building can be far from it. Hazus "
    "made these curves for a magnitude 7 earthquake on soil.",
)


@dataclass(frozen=True)
class GroundLossJob(ReadModel):
    title: str
    asset: Asset
    stories: int
    pga_g: float
    curve: LossCurve
    fragility_file: str | None = None  # the user's own, in place of Hazus's
    cost_file: str | None = None

    @property
    def height_class(self) -> str | None:
        """That of its curve. None for a type that has none."""
        _, _, *height, _ = self.curve.fragility.id.split(".")
        return height[0] if height else None


@dataclass(frozen=True)
class GroundLoss(HasRemarks):
    job: GroundLossJob
    probabilities: tuple[float, ...]  # of being in each damage state
    total: float  # the mean, in percent of replacement cost
    remarks: tuple[Remark, ...]

    @property
    def title(self) -> str:
        return self.job.title

    @property
    def repair_cost(self) -> float | None:
        return self.job.asset.repair_cost(self.total)

    @property
    def in_range(self) -> bool:
        return all(remark.severity == "note" for remark in self.remarks)


def height_class(stories: int) -> str:
    return "L" if stories <= LOW_RISE_STORIES else "M" if stories <= MID_RISE_STORIES else "H"


def ground_curve(
    tables: LossTables, asset: Asset, stories: int, dispersion: float = GROUND_DISPERSION
) -> LossCurve:
    """Of the building's height class, or else the highest below it that the type has."""
    of_class = (asset.type, asset.code, asset.occupancy)
    return _ground_curve(tables, of_class, height_class(stories), dispersion)


@lru_cache(maxsize=4096)  # an inventory has many buildings of few classes
def _ground_curve(
    tables: LossTables, of_class: tuple[str, str, str], wanted: str, dispersion: float
) -> LossCurve:
    asset = Asset(*of_class)
    rows = tables.by_height_class("LF", asset)
    candidates = ("H", "M", "L", "")
    for height in candidates[candidates.index(wanted) :]:
        if height in rows:
            return LossCurve(rows[height], tables.costs_of("LF", asset), dispersion)
    problem = f"the fragility table has no row LF.{asset.type}.{wanted}.{asset.code}"
    raise NotInTablesError("type", problem)


def loss_by_ground_acceleration(job: GroundLossJob) -> GroundLoss:
    chances = tuple(job.curve.probabilities(job.pga_g))
    return GroundLoss(job, chances, job.curve.mean_cost(chances), tuple(_remarks(job)))


def _remarks(job: GroundLossJob) -> Iterator[Remark]:
    if not job.fragility_file:
        yield _SCREENING
    is_lower_class = (job.height_class or "L") != height_class(job.stories)
    if is_lower_class and (job.height_class or not job.fragility_file):
        yield Remark(
            "hazus-height",
            "warning" if job.stories > MID_RISE_STORIES else "note",
            f"Type {job.asset.type} has no curve of its own for {job.stories} stories. "
            f"That of lower buildings, {job.curve.fragility.id}, is used.",
        )
    if job.pga_g > _LIKELY_PGA:
        yield Remark(
            "hazus-acceleration",
            "warning",
            f"A peak ground acceleration of {job.pga_g:g} g is beyond nearly every record. "
            "Check that it is in g.",
        )
