"""The two-component beam-column, DRAIN-2DX's type 2.

Both components are worked out as if they had the whole stiffness, and then mixed by the hardening
ratio. The hinging one is solved exactly: its end moments are the point nearest their elastic trial,
in energy, that is within the capacities at the trial's own axial force.
"""

from typing import Any

import numpy as np

from solver.frame.elements.contract import ON_SURFACE, ElementType
from solver.frame.elements.properties import (
    NEAR_ZERO,
    BeamColumnProperties,
    Interaction,
    YieldSurface,
    guarded_hardening,
)
from solver.jit import Record, Records, inner, layout, record_at

SIDE = layout("moment", "corner_moment", "corner_force")
END = layout(
    "compression",
    "tension",
    "rotation",
    "plastic",
    "trial_plastic",
    interaction=np.int64,
    sagging=SIDE,
    hogging=SIDE,
)
STATE = layout("axial_stiffness", "ii", "jj", "ij", "hardening", "elongation", end_i=END, end_j=END)

_NONE, _CONCRETE = int(Interaction.NONE), int(Interaction.CONCRETE)


def _new_end(surface: YieldSurface) -> tuple[Any, ...]:
    sides = [
        (moment, corner[0], corner[1] or NEAR_ZERO)
        for moment, corner in (
            (surface.positive_moment, surface.positive_corner),
            (surface.negative_moment, surface.negative_corner),
        )
    ]
    return (surface.compression, surface.tension, 0, 0, 0, surface.interaction, *sides)


def _new_state(beam: BeamColumnProperties, length: float) -> tuple[Any, ...]:
    return (
        beam.modulus * beam.area / length,
        *beam.bending_stiffness(length),
        guarded_hardening(beam.hardening),
        0,
        _new_end(beam.yield_i),
        _new_end(beam.yield_j),
    )


@inner
def _capacity(end: Record, side: Record, tension: float) -> Any:
    """The yield moment of one sign at an axial force."""
    if end.interaction == _NONE:
        return side.moment
    share = tension / end.tension if tension > 0 else -tension / end.compression
    if share >= 1:
        return 0.0
    if tension > 0 and end.interaction == _CONCRETE:
        return side.moment * (1 - share)
    if share < side.corner_force:
        return side.moment * (1 + (side.corner_moment - 1) * share / side.corner_force)
    return side.moment * side.corner_moment * (1 - share) / (1 - side.corner_force)


@inner
def _clip(moment: float, least: float, greatest: float) -> float:
    return min(max(moment, least), greatest)


@inner
def _excess_moments(
    beam: Record, least_i: float, greatest_i: float, least_j: float, greatest_j: float
) -> tuple[float, float, bool, bool]:
    """What to add to the trial moments, given what may be added, and which ends hinge."""
    added_i = _clip(0.0, least_i, greatest_i)
    carried_j = added_i * beam.ij / beam.ii
    if added_i != 0 and least_j <= carried_j <= greatest_j:
        return added_i, carried_j, True, False
    added_j = _clip(0.0, least_j, greatest_j)
    carried_i = added_j * beam.ij / beam.jj
    if added_j != 0 and least_i <= carried_i <= greatest_i:
        return carried_i, added_j, False, True
    # Both hinge. The nearest corner is the best point of one of the two edges just tried.
    first_i, first_j = added_i, _clip(carried_j, least_j, greatest_j)
    second_i, second_j = _clip(carried_i, least_i, greatest_i), added_j
    if added_j == 0 or (
        added_i != 0 and _distance(beam, first_i, first_j) < _distance(beam, second_i, second_j)
    ):
        return first_i, first_j, True, True
    return second_i, second_j, True, True


@inner
def _distance(beam: Record, moment_i: float, moment_j: float) -> Any:
    """In proportion to the complementary energy of these moments."""
    return beam.jj * moment_i**2 - 2 * beam.ij * moment_i * moment_j + beam.ii * moment_j**2


@inner
def _try(beam: Record, basic: Record) -> None:
    end_i, end_j = beam.end_i, beam.end_j
    basic.axial = beam.axial_stiffness * basic.elongation
    basic.tangent_axial = beam.axial_stiffness
    elastic_i = beam.ii * basic.rotation_i + beam.ij * basic.rotation_j + basic.fixed_i
    elastic_j = beam.ij * basic.rotation_i + beam.jj * basic.rotation_j + basic.fixed_j
    moment_i = elastic_i - beam.ii * end_i.plastic - beam.ij * end_j.plastic
    moment_j = elastic_j - beam.ij * end_i.plastic - beam.jj * end_j.plastic
    end_i.trial_plastic, end_j.trial_plastic = end_i.plastic, end_j.plastic
    basic.tangent_ii, basic.tangent_ij, basic.tangent_jj = beam.ii, beam.ij, beam.jj

    # Sagging is clockwise at i and counterclockwise at j.
    tension_i, tension_j = basic.axial + basic.span_tension_i, basic.axial + basic.span_tension_j
    least_i = -_capacity(end_i, end_i.sagging, tension_i)
    greatest_i = _capacity(end_i, end_i.hogging, tension_i)
    least_j = -_capacity(end_j, end_j.hogging, tension_j)
    greatest_j = _capacity(end_j, end_j.sagging, tension_j)
    if not (
        least_i * ON_SURFACE <= moment_i <= greatest_i * ON_SURFACE
        and least_j * ON_SURFACE <= moment_j <= greatest_j * ON_SURFACE
    ):
        added_i, added_j, hinge_i, hinge_j = _excess_moments(
            beam,
            least_i - moment_i,
            greatest_i - moment_i,
            least_j - moment_j,
            greatest_j - moment_j,
        )
        moment_i, moment_j = moment_i + added_i, moment_j + added_j
        _hinge(beam, basic, added_i, added_j, hinge_i, hinge_j)
    basic.moment_i = beam.hardening * elastic_i + (1 - beam.hardening) * moment_i
    basic.moment_j = beam.hardening * elastic_j + (1 - beam.hardening) * moment_j


@inner
def _hinge(
    beam: Record, basic: Record, added_i: float, added_j: float, hinge_i: bool, hinge_j: bool
) -> None:
    """Turn the hinges by what sheds these moments, and soften the tangent."""
    determinant = beam.ii * beam.jj - beam.ij * beam.ij
    basic.tangent_ii = beam.hardening * beam.ii
    basic.tangent_ij = beam.hardening * beam.ij
    basic.tangent_jj = beam.hardening * beam.jj
    if hinge_i:
        beam.end_i.trial_plastic -= (beam.jj * added_i - beam.ij * added_j) / determinant
    else:
        basic.tangent_ii += (1 - beam.hardening) * determinant / beam.jj
    if hinge_j:
        beam.end_j.trial_plastic -= (beam.ii * added_j - beam.ij * added_i) / determinant
    else:
        basic.tangent_jj += (1 - beam.hardening) * determinant / beam.ii


def _try_all(states: Any, basics: Any, count: int) -> None:
    for at in range(count):
        _try(record_at(states, at), record_at(basics, at))


def _commit_all(states: Any, basics: Any, count: int) -> None:
    for at in range(count):
        beam, basic = record_at(states, at), record_at(basics, at)
        beam.elongation = basic.elongation
        beam.end_i.rotation, beam.end_j.rotation = basic.rotation_i, basic.rotation_j
        basic.plastic_i = beam.end_i.plastic = beam.end_i.trial_plastic
        basic.plastic_j = beam.end_j.plastic = beam.end_j.trial_plastic


def _stored_energy(beams: Records) -> float:
    def bending(at_i: Records, at_j: Records) -> Records:
        return beams["ii"] * at_i**2 + 2 * beams["ij"] * at_i * at_j + beams["jj"] * at_j**2

    end_i, end_j, hardening = beams["end_i"], beams["end_j"], beams["hardening"]
    elastic = bending(end_i["rotation"], end_j["rotation"])
    hinging = bending(end_i["rotation"] - end_i["plastic"], end_j["rotation"] - end_j["plastic"])
    axial = beams["axial_stiffness"] * beams["elongation"] ** 2
    return float(np.sum(axial + hardening * elastic + (1 - hardening) * hinging) / 2)


def _pinned_ends(beam: BeamColumnProperties) -> tuple[bool, bool]:
    return beam.flexural_factors[0] <= NEAR_ZERO, beam.flexural_factors[1] <= NEAR_ZERO


BEAM_COLUMN = ElementType(
    "beam-column",
    STATE,
    _new_state,
    _try_all,
    _commit_all,
    stored_energy=_stored_energy,
    pinned_ends=_pinned_ends,
)
