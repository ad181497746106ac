"""What hinges have been through, in one run and over an ensemble of them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from solver.arrays import Floats, Integers
from solver.concrete.layout import Member
from solver.frame.results import Outcome


@dataclass(frozen=True, eq=False)
class HingeDamage:
    """For a frame, each array has a row a member and a column an end."""

    sagging: Floats  # the two sums of Chung and Jeon's equation 1
    hogging: Floats
    park_ang: Floats
    ductility: Floats  # the peak curvature over the yield curvature, in the worse sign
    cycles: Integers  # the excursions that counted, of both signs

    @property
    def index(self) -> Floats:
        return self.sagging + self.hogging


@dataclass(frozen=True, eq=False)
class Response:
    """A frame's response to one motion. If it stopped short, all is as it then stood."""

    motion: str
    peak_g: float
    outcome: Outcome
    stop: str  # when and where it stopped short
    energy_error: float
    damage: HingeDamage
    period: float  # the fundamental, as the shaking starts
    softening: float | None  # None where it was not followed
    drifts: Floats  # the peak of each story, from the top, over its height


@dataclass(frozen=True, eq=False)
class Ensemble:
    responses: tuple[Response, ...]

    @cached_property
    def indices(self) -> Floats:
        """By motion, member and end."""
        return np.array([response.damage.index for response in self.responses])

    @property
    def mean(self) -> Floats:
        return np.asarray(self.indices.mean(axis=0))

    @property
    def scatter(self) -> Floats | None:
        """The sample standard deviation over the motions. One motion has none."""
        return np.asarray(self.indices.std(axis=0, ddof=1)) if len(self.responses) > 1 else None

    @property
    def park_ang(self) -> Floats:
        return np.asarray(np.mean([each.damage.park_ang for each in self.responses], axis=0))

    @property
    def ductility(self) -> Floats:
        return np.asarray(np.mean([each.damage.ductility for each in self.responses], axis=0))

    @property
    def drifts(self) -> Floats:
        """The mean of each story's peaks, from the top."""
        return np.asarray(np.mean([each.drifts for each in self.responses], axis=0))

    @property
    def softening(self) -> float | None:
        followed = [each.softening for each in self.responses if each.softening is not None]
        return float(np.mean(followed)) if followed else None

    @property
    def period(self) -> float:
        return self.responses[0].period

    @property
    def cut_short(self) -> int:
        """How many runs collapsed or failed, so that their damage is understated."""
        return sum(response.outcome is not Outcome.COMPLETED for response in self.responses)


@dataclass(frozen=True, eq=False)
class Loop:
    """The path of one hinge, sagging positive."""

    member: Member
    end: int
    motion: str
    curvature: Floats
    moment: Floats
