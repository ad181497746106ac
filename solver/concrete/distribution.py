"""How damage is spread over a frame, in the terms that Chung and Jeon judge it by."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from solver.arrays import Floats
from solver.concrete.layout import ConcreteMember, is_foundation


@dataclass(frozen=True)
class Distribution:
    """A figure is None in a frame that has no member of its kind."""

    beam_mean: float | None  # over beam ends, as are the next two
    beam_std: float | None  # of the population
    beam_max: float | None
    beam_deviation: float | None  # of the beam furthest from the mean, taking its two ends' mean
    column_max: float | None  # above the foundation
    foundation_max: float | None


def distribution(members: Sequence[ConcreteMember], damage: Floats) -> Distribution:
    """`damage` has a row a member and a column an end."""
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
