"""What a frame does under one motion, under an ensemble, and in a whole study."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from solver.arrays import Floats
from solver.frame.results import Outcome
from solver.studies.measures import NO_FLOORS, FloorResponse
from solver.studies.repair import RepairCost
from solver.studies.request import Scaling, Study


@dataclass(frozen=True, eq=False)
class MotionResponse:
    """A frame's response to one motion. If the run stopped short, it is the response so far."""

    motion: str
    peak_g: float
    outcome: Outcome
    stop: str  # when and where it stopped short
    energy_error: float
    period: float  # the fundamental, as the shaking starts
    softening: float | None  # None where it was not followed
    drifts: Floats  # the peak of each story, from the top, over its height
    readouts: Mapping[str, Any] = field(default_factory=dict)  # by the name of each Readout
    floors: FloorResponse = NO_FLOORS
    window_period: float | None = None  # the longest over a moving window, beside the softening

    @property
    def damage(self) -> Any:
        """The readout of member damage. None for a frame with no concrete member."""
        return self.readouts.get("damage")


@dataclass(frozen=True, eq=False)
class Ensemble:
    responses: tuple[MotionResponse, ...]

    @property
    def drifts(self) -> Floats:
        """The mean of each story's peaks, from the top."""
        return np.asarray(self.drifts_by_motion.mean(axis=0))

    @property
    def drifts_by_motion(self) -> Floats:
        return np.array([each.drifts for each in self.responses])

    @property
    def softening(self) -> float | None:
        followed = [each.softening for each in self.responses if each.softening is not None]
        return float(np.mean(followed)) if followed else None

    @property
    def period(self) -> float:
        return self.responses[0].period

    @property
    def cut_short(self) -> int:
        """How many runs collapsed or failed, so that their response is understated."""
        return sum(response.outcome is not Outcome.COMPLETED for response in self.responses)


@dataclass(frozen=True, eq=False)
class ScaledResponses:
    """Chung and Jeon's table 2: a response for each peak."""

    scaling: Scaling
    original: tuple[MotionResponse, ...]
    improved: tuple[MotionResponse, ...] | None = None  # of the final design, if there is one


@dataclass(frozen=True, eq=False)
class DeckHistory:
    """The measures of one of the deck's own time histories."""

    number: int  # among the deck's analyses
    softening: float | None
    repair: RepairCost | None
    window_period: float | None = None


@dataclass(frozen=True, eq=False)
class StudyFindings:
    study: Study  # with the time step that was used
    histories: tuple[DeckHistory, ...]
    ensemble: Ensemble | None = None
    repair: RepairCost | None = None  # of the ensemble
    scalings: tuple[ScaledResponses, ...] = ()

    def responses(self) -> list[MotionResponse]:
        """To every motion of the study."""
        scaled = [response for each in self.scalings for response in each.original]
        return [*(self.ensemble.responses if self.ensemble else ()), *scaled]
