"""Reads the damage of committed hinges."""

from functools import reduce
from operator import getitem

import numpy as np

from solver.arrays import Floats
from solver.concrete.results import HingeDamage
from solver.jit import Records


def read_damage(hinges: Records) -> HingeDamage:
    """Of an array of hinges of any shape."""
    damages = hinges["damage"]

    def both(*names: str) -> Floats:
        sides = damages["positive"], damages["negative"]
        return np.array([reduce(getitem, names, side) for side in sides])

    peaks, indices = both("largest_curvature"), both("index")
    yields, failures = both("backbone", "yield_curvature"), both("backbone", "failure_curvature")
    reach = peaks / failures

    def worse(sides: Floats) -> Floats:
        return np.asarray(np.where(reach[0] >= reach[1], sides[0], sides[1]))

    # Park and Ang (1985) in curvatures: the worse sign's reach, and both signs' mean capacity.
    capacity = (both("backbone", "yield_moment") * failures).mean(axis=0)
    dissipated = np.where(hinges["has_yielded"], dissipated_energy(hinges), 0.0)
    return HingeDamage(
        sagging=indices[0],
        hogging=indices[1],
        park_ang=worse(reach) + damages["rules"]["park_ang_beta"] * dissipated / capacity,
        ductility=(peaks / yields).max(axis=0),
        cycles=both("excursions").sum(axis=0),
        peak_curvature=worse(peaks),
        yield_curvature=worse(yields),
        peak_strength_curvature=worse(both("backbone", "peak_curvature")),
        failure_curvature=worse(failures),
        failed_at=damages["failed_at"].copy(),
    )


def dissipated_energy(hinges: Records) -> Floats:
    """For a unit length of hinge: the work done, less what unloading would give back."""
    return np.asarray(hinges["work"] - hinges["moment"] ** 2 / (2 * hinges["elastic_slope"]))
