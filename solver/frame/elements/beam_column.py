"""The two-component beam-column, DRAIN-2DX's type 2.

Both components are worked out as if they had the whole stiffness, and then mixed by the hardening
ratio. The hinging one is solved exactly: its end moments are the point nearest their elastic trial,
in energy, that is within the capacities at the trial's own axial force.
"""

import math
from dataclasses import dataclass, replace
from enum import IntEnum
from typing import Any, Self

import numpy as np

from solver.arrays import Record, Records, layout
from solver.frame.elements.contract import (
    NEAR_ZERO,
    ON_SURFACE,
    Behaviour,
    Cell,
    Collapse,
    ElementType,
    Stiffness,
    guarded_hardening,
    jitable,
    require_positive,
    rows_by_end,
)
from solver.frame.model import require


class Interaction(IntEnum):
    NONE = 1
    STEEL = 2
    CONCRETE = 3


@dataclass(frozen=True)
class YieldSurface:
    """Sizes, all positive. A positive moment sags: it stretches the side that is on the right
    looking from i to j."""

    positive_moment: float
    negative_moment: float
    interaction: Interaction = Interaction.NONE
    compression: float = math.inf
    tension: float = math.inf
    positive_corner: tuple[float, float] = (1.0, 0.0)
    """Moment over the yield moment, and axial force over the axial yield force."""
    negative_corner: tuple[float, float] = (1.0, 0.0)

    def __post_init__(self) -> None:
        require(
            self.positive_moment > 0 and self.negative_moment > 0, "yield moments must be above 0"
        )
        if self.interaction == Interaction.NONE:
            return
        require_positive(
            positive_yield_moment=self.positive_moment,
            negative_yield_moment=self.negative_moment,
            axial_yield_force_in_compression=self.compression,
            axial_yield_force_in_tension=self.tension,
        )
        for moment, force in (self.positive_corner, self.negative_corner):
            require(0 < moment < math.inf, "a corner's moment ratio must be above 0")
            require(0 <= force < 1, "a corner's axial ratio must be 0 or more, and less than 1")

    def cells(self) -> list[Cell]:
        interacts = self.interaction != Interaction.NONE
        axial = {
            "PC": self.compression,
            "PT": self.tension,
            r"CORNER +\M/MY": self.positive_corner[0],
            r"CORNER +\P/PC": self.positive_corner[1],
            r"CORNER -\M/MY": self.negative_corner[0],
            r"CORNER -\P/PC": self.negative_corner[1],
        }
        return [
            Cell("SHAPE", self.interaction.name if interacts else "BEAM", "A9"),
            Cell("MY+", self.positive_moment),
            Cell("MY-", self.negative_moment),
            *(Cell(heading, value if interacts else None) for heading, value in axial.items()),
        ]


NEVER_YIELDS = YieldSurface(math.inf, math.inf)


@dataclass(frozen=True)
class BeamColumn(Behaviour):
    """An elastic beam in parallel with one that hinges at its ends. It stays elastic along its
    axis, and collapses at the compression of a yield surface that has one."""

    modulus: float
    area: float
    inertia: float
    yield_i: YieldSurface = NEVER_YIELDS
    yield_j: YieldSurface = NEVER_YIELDS
    hardening: float = 0.0
    """The elastic beam's share of the bending stiffness."""
    flexural_factors: tuple[float, float, float] = (4.0, 4.0, 2.0)
    """kii, kjj and kij, which multiply EI / L."""
    shear_area: float = 0.0
    """0 leaves shear deformation out."""
    poisson: float = 0.3
    rotation_limit: float = math.inf
    """A hinge's plastic rotation at which the member has collapsed."""

    def __post_init__(self) -> None:
        require_positive(modulus=self.modulus, area=self.area, inertia=self.inertia)
        require(0 <= self.hardening <= 1, "the hardening ratio must be from 0 to 1")
        require(0 <= self.shear_area < math.inf, "the shear area must be 0 or more")
        require(-1 < self.poisson < math.inf, "Poisson's ratio must be above -1")
        ii, jj, ij = self._guarded_factors
        require(
            ii > 0 and ij * ij < ii * jj < math.inf,
            "the flexural factors give no stiffness: kii x kjj must be more than kij squared",
        )

    @property
    def _guarded_factors(self) -> tuple[float, float, float]:
        ii, jj, ij = self.flexural_factors
        return ii or NEAR_ZERO, jj or NEAR_ZERO, ij

    def element_type(self) -> ElementType:
        return BEAM_COLUMN

    def elastic_stiffness(self, length: float) -> Stiffness:
        axial, rigidity = self.modulus * self.area / length, self.modulus * self.inertia / length
        ii, jj, ij = (rigidity * factor for factor in self._guarded_factors)
        if not self.shear_area:
            return Stiffness(axial, ii, jj, ij)
        # 1 / (G As L) is added to all four terms of the flexibility (Sherman and Morrison).
        shear = self.modulus / (2 * (1 + self.poisson)) * self.shear_area * length
        whole = shear + ii + jj + 2 * ij
        return Stiffness(
            axial,
            ii - (ii + ij) ** 2 / whole,
            jj - (jj + ij) ** 2 / whole,
            ij - (ii + ij) * (jj + ij) / whole,
        )

    @property
    def lasting_yield_moment(self) -> float:
        ends = (self.yield_i, self.yield_j)
        return min(min(each.positive_moment, each.negative_moment) for each in ends)

    def with_rotation_limit(self, limit: float) -> Self:
        return replace(self, rotation_limit=limit)

    def input_tables(self) -> dict[str, list[list[Cell]]]:
        properties = [
            Cell("MODULUS", self.modulus),
            Cell("HARDENING", self.hardening),
            Cell("AREA", self.area),
            Cell("INERTIA", self.inertia),
            *map(Cell, ("KII", "KJJ", "KIJ"), self.flexural_factors),
            Cell(r"SHEAR\AREA", self.shear_area),
            Cell("POISSON", self.poisson),
        ]
        surfaces = rows_by_end(self.yield_i.cells(), self.yield_j.cells())
        return {"PROPERTIES": [properties], "YIELD SURFACES": surfaces}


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
STATE = layout(
    "axial_stiffness",
    "ii",
    "jj",
    "ij",
    "hardening",
    "elongation",
    "rotation_limit",
    end_i=END,
    end_j=END,
)

_NONE, _CONCRETE = int(Interaction.NONE), int(Interaction.CONCRETE)


def _new_end(surface: YieldSurface) -> tuple[Any, ...]:
    sides = [
        (moment, corner[0], corner[1] or NEAR_ZERO)
        for moment, corner in (
            (surface.positive_moment, surface.positive_corner),
            (surface.negative_moment, surface.negative_corner),
        )
    ]
    compression = math.inf if surface.interaction == Interaction.NONE else surface.compression
    return (compression, surface.tension, 0, 0, 0, surface.interaction, *sides)


def _new_state(beam: BeamColumn, length: float) -> tuple[Any, ...]:
    return (
        *beam.elastic_stiffness(length),
        guarded_hardening(beam.hardening),
        0,
        beam.rotation_limit,
        _new_end(beam.yield_i),
        _new_end(beam.yield_j),
    )


@jitable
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


@jitable
def _clip(moment: float, least: float, greatest: float) -> float:
    return min(max(moment, least), greatest)


@jitable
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


@jitable
def _distance(beam: Record, moment_i: float, moment_j: float) -> Any:
    """In proportion to the complementary energy of these moments."""
    return beam.jj * moment_i**2 - 2 * beam.ij * moment_i * moment_j + beam.ii * moment_j**2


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

    basic.collapsed = 0
    if -tension_i > end_i.compression or -tension_j > end_j.compression:
        basic.collapsed = Collapse.SQUASHED.value
    elif max(abs(end_i.trial_plastic), abs(end_j.trial_plastic)) > beam.rotation_limit:
        basic.collapsed = Collapse.ROTATION_LIMIT.value


@jitable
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


def _commit(beam: Record, basic: Record) -> None:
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


def _pinned_ends(beam: BeamColumn) -> tuple[bool, bool]:
    return beam.flexural_factors[0] <= NEAR_ZERO, beam.flexural_factors[1] <= NEAR_ZERO


BEAM_COLUMN = ElementType(
    "beam-column",
    STATE,
    _new_state,
    _try,
    _commit,
    stored_energy=_stored_energy,
    pinned_ends=_pinned_ends,
)
