"""Repair cost from the peak drifts of time histories, by the curves of DAMAGE (1980)."""

from dataclasses import dataclass

import numpy as np

from solver.arrays import Floats
from solver.concrete.results import Ensemble
from solver.damageability.structural import critical_ductility, structural_damage
from solver.damageability.systems import Quality, System, tabulated_capacity


@dataclass(frozen=True)
class Story:
    upper_node: int
    lower_node: int
    height: float


@dataclass(frozen=True)
class RepairRequest:
    system: System
    quality: Quality
    magnitude: float
    stories: tuple[Story, ...] = ()  # from the top; left out, those of the frame's shape


@dataclass(frozen=True, eq=False)
class RepairCost:
    """Medians, in percent of replacement cost."""

    critical_ductility: float
    stories: Floats  # by motion, and by story from the top
    totals: Floats  # by motion, at the plain mean of its story drifts


def repair_cost(request: RepairRequest, ensemble: Ensemble, elastic_period: float) -> RepairCost:
    """Each motion goes through the curve by itself, because the curve is not straight."""
    capacity = tabulated_capacity(request.system, request.quality)
    critical = critical_ductility(capacity, elastic_period, request.magnitude)
    drifts = np.array([response.drifts for response in ensemble.responses])
    return RepairCost(
        critical,
        structural_damage(drifts, capacity, critical),
        structural_damage(drifts.mean(axis=1), capacity, critical),
    )
