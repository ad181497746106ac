"""Reads the damage of a committed state, as if the run ended there, and leaves it untouched."""

import numpy as np

from solver.arrays import Floats
from solver.concrete.damage import close_excursion
from solver.concrete.results import HingeDamage
from solver.jit import Records, kernel


@kernel
def _close_all(damages: Records) -> None:
    for at in range(damages.size):
        close_excursion(damages[at])


def read_damage(hinges: Records) -> HingeDamage:
    """Of an array of hinges of any shape."""
    damages = hinges["damage"].copy()
    _close_all(damages.reshape(-1))
    sides = np.stack([damages["positive"], damages["negative"]])
    curves, peaks = sides["backbone"], sides["largest_curvature"]
    ductility = (peaks / curves["yield_curvature"]).max(axis=0)
    # Park and Ang (1985) in curvatures: the worse sign's reach, and both signs' mean capacity.
    reach = (peaks / curves["failure_curvature"]).max(axis=0)
    capacity = (curves["yield_moment"] * curves["failure_curvature"]).mean(axis=0)
    dissipated = np.where(hinges["has_yielded"], dissipated_energy(hinges), 0.0)
    return HingeDamage(
        sagging=sides["index"][0],
        hogging=sides["index"][1],
        park_ang=reach + damages["rules"]["park_ang_beta"] * dissipated / capacity,
        ductility=ductility,
        cycles=sides["excursions"].sum(axis=0),
    )


def dissipated_energy(hinges: Records) -> Floats:
    """For a unit length of hinge: the work done, less what unloading would give back."""
    return np.asarray(hinges["work"] - hinges["moment"] ** 2 / (2 * hinges["elastic_slope"]))
