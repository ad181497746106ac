"""Reads the damage of a committed state, as if the run ended there, and leaves it untouched."""

import numpy as np

from solver.concrete.damage import close_excursion
from solver.concrete.records import DAMAGE
from solver.concrete.results import HingeDamage, SideDamage
from solver.jit import Record


def member_damage(member: Record) -> tuple[HingeDamage, HingeDamage]:
    """At end i, then at end j."""
    return hinge_damage(member["end_i"]["hinge"]), hinge_damage(member["end_j"]["hinge"])


def hinge_damage(hinge: Record) -> HingeDamage:
    damage = np.array([hinge["damage"]], DAMAGE)[0]
    close_excursion(damage)
    sagging, hogging = _side_damage(damage["positive"]), _side_damage(damage["negative"])
    dissipated = 0.0  # exactly, and not the rounding of the elastic work, until it yields
    if max(sagging.ductility, hogging.ductility) > 1:
        recoverable = hinge["moment"] ** 2 / (2 * hinge["elastic_slope"])
        dissipated = max(float(hinge["work"] - recoverable), 0.0)
    return HingeDamage(sagging, hogging, _park_ang(damage, dissipated), dissipated)


def _side_damage(tally: Record) -> SideDamage:
    backbone = tally["backbone"]
    return SideDamage(
        index=float(tally["index"]),
        cycles=int(tally["excursions"]),
        peak_curvature=float(tally["largest_curvature"]),
        ductility=float(tally["largest_curvature"] / backbone["yield_curvature"]),
        strength_lost=float(tally["strength_lost"] / backbone["yield_moment"]),
    )


def _park_ang(damage: Record, dissipated: float) -> float:
    """Park and Ang (1985) in curvatures: the worse sign's reach, and both signs' mean capacity."""
    reach = capacity = 0.0
    for tally in (damage["positive"], damage["negative"]):
        failure = tally["backbone"]["failure_curvature"]
        reach = max(reach, tally["largest_curvature"] / failure)
        capacity += tally["backbone"]["yield_moment"] * failure / 2
    return float(reach + damage["rules"]["park_ang_beta"] * dissipated / capacity)
