"""The Hazus losses of a frame's runs, and what a reader must know of them."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from math import sqrt
from statistics import stdev

from solver.frame.results import Outcome
from solver.hazus.by_story import TWO_LOSS_FIGURES, StoryLoss
from solver.hazus.model import LossModel
from solver.remarks import Remark

FALLEN = (Outcome.COLLAPSED, Outcome.UNSTABLE)


@dataclass(frozen=True)
class RunLoss:
    outcome: Outcome
    loss: StoryLoss
    has_sheared_story: bool  # one with a column whose strength is falling in shear
    repair_1980: float | None = None  # percent, with *REPAIR
    motion: str = ""  # of a study's run, as is the next
    peak_g: float | None = None


@dataclass(frozen=True)
class EnsembleLoss:
    runs: tuple[RunLoss, ...]
    loss: StoryLoss  # the mean over the motions
    repair_1980: float | None

    @property
    def standard_error(self) -> float | None:
        """Of the mean total, from the scatter between motions alone."""
        totals = [run.loss.total for run in self.runs]
        return stdev(totals) / sqrt(len(totals)) if len(totals) > 1 else None


@dataclass(frozen=True)
class FrameLoss:
    """Ensembles and scalings are by design: `original`, and `final` after an automatic design."""

    model: LossModel
    histories: Mapping[int, RunLoss]  # by the number of the analysis
    ensembles: Mapping[str, EnsembleLoss]
    scalings: Mapping[str, tuple[tuple[RunLoss, ...], ...]]  # then by card and by peak

    @property
    def governing(self) -> EnsembleLoss | None:
        """The original design's ensemble, or else the deck's last time history."""
        if self.ensembles:
            return self.ensembles["original"]
        for last in reversed(list(self.histories.values())):
            return EnsembleLoss((last,), last.loss, last.repair_1980)
        return None

    def runs(self) -> list[RunLoss]:
        return [
            *self.histories.values(),
            *(run for ensemble in self.ensembles.values() for run in ensemble.runs),
            *(run for cards in self.scalings.values() for card in cards for run in card),
        ]

    def remarks(self) -> Iterator[Remark]:
        if not (runs := self.runs()):
            return
        yield from runs[0].loss.remarks()
        if any(run.repair_1980 is not None for run in runs):
            yield TWO_LOSS_FIGURES
        if fallen := [run for run in runs if run.outcome in FALLEN]:
            yield Remark(
                "hazus-collapse",
                "note",
                f"{len(fallen)} of {len(runs)} time histories ended in collapse or instability. "
                "The Hazus loss counts each as complete damage to the whole building, "
                "100 % of its replacement cost.",
            )
        if sheared := sum(run.has_sheared_story and run.outcome not in FALLEN for run in runs):
            yield Remark(
                "hazus-shear",
                "note",
                f"In {sheared} of {len(runs)} time histories the frame stands, but a column's "
                "strength is falling in shear. The Hazus loss counts its story as complete, which "
                "condemns the building.",
            )
        if unfinished := sum(run.outcome is Outcome.NOT_CONVERGED for run in runs):
            yield Remark(
                "hazus-lower-bound",
                "warning",
                f"{unfinished} of {len(runs)} time histories did not converge. Each is priced as "
                "it then stood, so its Hazus loss, and any mean that holds it, is a lower bound.",
            )
