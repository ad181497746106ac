"""A HAZUS job: the loss of a building that has a class and a height, but no structural model."""

from collections.abc import Iterator
from dataclasses import dataclass

from solver.hazus import by_spectrum
from solver.hazus.by_spectrum import SpectrumLoss, loss_by_spectrum
from solver.hazus.curves import LossCurve, state_chances
from solver.hazus.labels import HEIGHT_CLASSES, height_class, height_in
from solver.hazus.model import Asset, LossModel
from solver.remarks import HasRemarks, ReadModel, Remark


@dataclass(frozen=True)
class HazusJob(ReadModel):
    """Accelerations are in g. `pga_g` may be None only if both spectral values are used."""

    title: str
    model: LossModel
    stories: int
    pga_g: float | None
    sa03_g: float | None = None
    sa10_g: float | None = None
    magnitude: float | None = None

    @property
    def asset(self) -> Asset:
        return self.model.asset


@dataclass(frozen=True)
class GroundLoss:
    """The loss by a user's own fragility curves in terms of peak ground acceleration."""

    model: LossModel
    curve: LossCurve
    pga_g: float
    chances: tuple[float, ...]  # of each damage state, from no damage
    total: float  # the mean, in percent of replacement cost

    @property
    def curves(self) -> tuple[LossCurve, ...]:
        return (self.curve,)

    @property
    def state_costs(self) -> tuple[float, ...]:
        return (0.0, *self.curve.costs)


@dataclass(frozen=True)
class HazusResult(HasRemarks):
    job: HazusJob
    loss: SpectrumLoss | GroundLoss
    remarks: tuple[Remark, ...]

    @property
    def title(self) -> str:
        return self.job.title

    @property
    def total(self) -> float:
        """The mean loss, in percent of replacement cost."""
        return self.loss.total

    @property
    def repair_cost(self) -> float | None:
        return self.job.asset.repair_cost(self.total)

    @property
    def in_range(self) -> bool:
        return all(remark.severity == "note" for remark in self.remarks)


def solve_hazus(job: HazusJob) -> HazusResult:
    pga = job.pga_g or 0.0
    if job.model.fragility_file:
        curve = job.model.ground_curve(job.stories)
        chances = tuple(state_chances(curve.exceedance(pga)).tolist())
        own = GroundLoss(job.model, curve, pga, chances, float(curve.expected_loss(pga)))
        return HazusResult(job, own, tuple(_ground_remarks(job, curve.fragility.id, pga)))
    sa03 = by_spectrum.SA03_PER_PGA * pga if job.sa03_g is None else job.sa03_g
    sa10 = by_spectrum.SA10_PER_PGA * pga if job.sa10_g is None else job.sa10_g
    loss = loss_by_spectrum(job.model, job.stories, sa03, sa10, job.magnitude)
    is_from_peak = job.sa03_g is None or job.sa10_g is None
    is_extreme = bool(by_spectrum.is_beyond_records(sa03, sa10))
    remarks = spectrum_job_remarks(job.model, job.stories, is_from_peak, is_extreme)
    return HazusResult(job, loss, remarks)


def spectrum_job_remarks(
    model: LossModel, stories: int, is_from_peak: bool, is_extreme: bool
) -> tuple[Remark, ...]:
    remarks = tuple(by_spectrum.spectrum_remarks(model, stories, is_extreme))
    return (*remarks, by_spectrum.FROM_PEAK_ACCELERATION) if is_from_peak else remarks


def _ground_remarks(job: HazusJob, row: str, pga: float) -> Iterator[Remark]:
    if height_in(row) not in (None, height_class(job.asset.type, job.stories, HEIGHT_CLASSES)):
        yield by_spectrum.lower_class_remark(job.model, job.stories, row)
    if pga > by_spectrum.LIKELY_PGA:
        yield by_spectrum.BEYOND_RECORDS
    if (job.sa03_g, job.sa10_g, job.magnitude) != (None, None, None):
        text = "Your own fragility table goes by the peak acceleration alone."
        yield Remark("hazus-spectrum-unused", "note", text)
