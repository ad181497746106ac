"""What hinges have been through, in one run and over an ensemble of them."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from solver.arrays import Floats, Integers
from solver.concrete.layout import ConcreteMember, is_foundation
from solver.studies.results import Ensemble


@dataclass(frozen=True, eq=False)
class HingeDamage:
    """The damage of hinges. For a frame, each array is indexed by member and end."""

    sagging: Floats  # the two sums of Chung and Jeon's equation 1
    hogging: Floats
    park_ang: Floats
    ductility: Floats  # the peak curvature over the yield curvature, in the worse sign
    cycles: Integers  # the excursions that counted, of both signs
    peak_curvature: Floats  # this and the next three are of the sign that went nearest failure
    yield_curvature: Floats
    peak_strength_curvature: Floats
    failure_curvature: Floats
    failed_at: Floats  # the time, or a static analysis's position, of an index of 1; else NaN
    brittle: Floats  # the index in shear or along the axis, which both ends of a member share

    @property
    def flexural(self) -> Floats:
        return self.sagging + self.hogging

    @property
    def index(self) -> Floats:
        return np.maximum(self.flexural, self.brittle)


@dataclass(frozen=True, eq=False)
class DamageEnsemble(Ensemble):
    """An ensemble whose runs took the readout of member damage."""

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


@dataclass(frozen=True, eq=False)
class Loop:
    """The path of one hinge, sagging positive."""

    member: ConcreteMember
    end: int
    motion: str
    curvature: Floats
    moment: Floats


@dataclass(frozen=True)
class Distribution:
    """How damage is spread. A figure is None in a frame that has no member of its kind."""

    beam_mean: float | None  # over beam ends, as are the next two
    beam_std: float | None  # of the population
    beam_max: float | None
    beam_deviation: float | None  # of the beam furthest from the mean, taking its two ends' mean
    column_max: float | None  # above the foundation
    foundation_max: float | None


def distribution(members: Sequence[ConcreteMember], damage: Floats) -> Distribution:
    """The statistics by which Chung and Jeon judge a frame. `damage` is by member and end."""
    is_beam = np.array([member.is_beam for member in members])
    founded = np.array([[is_foundation(joint) for joint in member.joints] for member in members])
    beams, columns, feet = damage[is_beam], damage[~is_beam], founded[~is_beam]
    mean = float(beams.mean()) if beams.size else None
    return Distribution(
        beam_mean=mean,
        beam_std=float(beams.std()) if beams.size else None,
        beam_max=_largest(beams),
        beam_deviation=_largest(np.abs(beams.mean(axis=1) - (mean or 0.0))),
        column_max=_largest(columns[~feet]),
        foundation_max=_largest(columns[feet]),
    )


def _largest(values: Floats) -> float | None:
    return float(values.max()) if values.size else None
