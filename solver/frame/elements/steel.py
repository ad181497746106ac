"""The steel member, type 21: an elastic wide flange with a capped hinge at each end.

A hinge is rigid until it yields, and then follows the capped spring's law in its plastic rotation.
Both hinges are solved inside the element, so they add no equation to the frame. They are not
damped. Their constants come from the regressions of Lignos and Krawinkler (2011) for beams, and of
Lignos and others (2019) for columns.
"""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from solver.arrays import Floats, Record, Records, layout
from solver.frame.analyses import Gravity
from solver.frame.elements.contract import (
    NEAR_ZERO,
    Behaviour,
    Cell,
    Collapse,
    ElementType,
    Stiffness,
    jitable,
    require_positive,
    rows_by_end,
)
from solver.frame.gravity_forces import gravity_compression
from solver.frame.model import Direction, Frame, require
from solver.units import Units

STEEL_MODULUS_MPA = 200_000
_MOST_TESTED_AXIAL_RATIO = 0.75
_STRAIGHT = 0.02  # radians between two elements of one beam or column
_STEEPEST_FALL = 0.9  # of 2 EI / L, the slope at which a member with two falling hinges snaps back

# The ranges of the tests and analyses behind each regression.
_BEAM_RANGES = {
    "h/tw": (20, 55),
    "b/2tf": (4, 8),
    "L/d": (2.5, 7),
    "the depth in mm": (102, 914),
    "the yield stress in MPa": (240, 450),
}
_COLUMN_RANGES = {
    "h/tw": (3.71, 57.5),
    "b/2tf": (1.82, 8.52),
    "Lb/ry": (38.4, 120),
    "the gravity load over the squash load": (0, _MOST_TESTED_AXIAL_RATIO),
    "the yield stress in MPa": (240, 450),
}


@dataclass(frozen=True)
class WideFlange:
    """A steel section that bends about its strong axis, in the frame's units.

    `flange` and `web` are thicknesses, and `yield_stress` is the expected one. A property that is
    left out is that of the three plates, with no fillets; the modulus is then 200 GPa.
    """

    depth: float
    width: float
    flange: float
    web: float
    yield_stress: float
    _: KW_ONLY
    modulus: float | None = None
    area: float | None = None
    inertia: float | None = None
    plastic_modulus: float | None = None
    weak_radius: float | None = None
    """The radius of gyration about the weak axis, ry."""
    web_depth: float | None = None
    """The web's clear depth, h."""

    def impossible(self, units: Units) -> tuple[str, str] | None:
        """The first dimension that no section can have, and why."""
        metres, stress = self.depth * units.metres, self.yield_stress / units.megapascal
        in_units = f"expected it in the deck's units, {units.force} and {units.length}"
        if not 0.01 <= metres <= 5:
            return "depth", f"the section is {metres:.4g} m deep; {in_units}"
        if not 50 <= stress <= 2500:
            return "yield_stress", f"no steel yields at {stress:.4g} MPa; {in_units}"
        if 2 * self.flange >= self.depth:
            return "flange", f"the flanges leave no web; expected under {self.depth / 2:g}"
        if self.web >= self.width:
            return "web", f"the web is as wide as the flanges; expected under {self.width:g}"
        if self.width > 3 * self.depth:
            return "width", f"the section is over 3 times as wide as it is deep; {in_units}"
        if self.modulus and not 0.25 <= self.modulus / units.megapascal / STEEL_MODULUS_MPA <= 2:
            modulus = self.modulus / units.megapascal
            return "modulus", f"no steel has a modulus of {modulus:.4g} MPa; {in_units}"
        # No property of a section can pass that of the solid rectangle around it.
        for name, most in (
            ("area", self.width * self.depth),
            ("inertia", self.width * self.depth**3 / 12),
            ("plastic_modulus", self.width * self.depth**2 / 4),
            ("weak_radius", self.width / 2),
            ("web_depth", self.depth),
        ):
            if (getattr(self, name) or 0) > most:
                what = name.replace("_", " ")
                return name, f"the {what} does not fit in the section; expected at most {most:.4g}"
        return None


class Properties(NamedTuple):
    """Of a section, given or not."""

    modulus: float
    area: float
    inertia: float
    plastic_modulus: float
    weak_radius: float
    web_depth: float

    @classmethod
    def of(cls, section: WideFlange, units: Units) -> "Properties":
        depth, width, flange, web = section.depth, section.width, section.flange, section.web
        clear = depth - 2 * flange
        area = 2 * width * flange + clear * web
        return cls(
            section.modulus or STEEL_MODULUS_MPA * units.megapascal,
            section.area or area,
            section.inertia or (width * depth**3 - (width - web) * clear**3) / 12,
            section.plastic_modulus or width * flange * (depth - flange) + web * clear**2 / 4,
            section.weak_radius or math.sqrt((2 * flange * width**3 + clear * web**3) / 12 / area),
            section.web_depth or clear,
        )


class Hinge(NamedTuple):
    """The backbone of a hinge, the same in both directions. Rotations are plastic."""

    yield_moment: float
    peak: float
    """The moment at the cap over the yield moment."""
    to_cap: float
    to_zero: float
    """From the cap to where the falling branch would reach no moment."""
    residual: float
    """The moment at which the fall stops, over the yield moment."""


class GivenHinge(NamedTuple):
    """What overrules the regressions at one end of a member. None leaves a value to them."""

    yield_moment: float | None = None
    peak: float | None = None
    to_cap: float | None = None
    to_zero: float | None = None
    residual: float | None = None
    shear_span: float | None = None
    unbraced_length: float | None = None


@dataclass(frozen=True)
class SteelMember(Behaviour):
    """It stays elastic along its axis, and collapses at its squash load."""

    section: WideFlange
    units: Units
    length: float
    """Of its flexible part."""
    is_column: bool = False
    given: tuple[GivenHinge, GivenHinge] = (GivenHinge(), GivenHinge())
    gravity_load: float | None = None
    """A column's compression. The reader of a deck fills a blank from the gravity analysis."""
    whole_length: float | None = None
    """Of the beam or column, where this element is only a part of it."""

    def __post_init__(self) -> None:
        require_positive(**{k: v for k, v in vars(self.section).items() if v is not None})
        impossible = self.section.impossible(self.units)
        require(not impossible, impossible[1] if impossible else "")
        for hinge in self.hinges:
            require_positive(yield_moment=hinge.yield_moment, rotation_to_the_cap=hinge.to_cap)
            require(1 <= hinge.peak < math.inf, "the peak over the yield moment must be 1 or more")
            require(0 <= hinge.residual <= 1, "the residual strength ratio must be from 0 to 1")

    @cached_property
    def properties(self) -> Properties:
        return Properties.of(self.section, self.units)

    @property
    def squash_load(self) -> float:
        return self.properties.area * self.section.yield_stress

    @cached_property
    def hinges(self) -> tuple[Hinge, ...]:
        """At ends i and j."""
        hinges = map(self._hinge, self.given)
        return tuple(h._replace(to_zero=max(h.to_zero, self._shortest_fall(h))) for h in hinges)

    def _ratios(self, given: GivenHinge) -> dict[str, float]:
        """The variables of the regressions."""
        section, length = self.section, self.whole_length or self.length
        return {
            "h/tw": self.properties.web_depth / section.web,
            "b/2tf": section.width / (2 * section.flange),
            "L/d": (given.shear_span or length / 2) / section.depth,
            "Lb/ry": (given.unbraced_length or length) / self.properties.weak_radius,
            "the depth in mm": 1000 * section.depth * self.units.metres,
            "the yield stress in MPa": section.yield_stress / self.units.megapascal,
            "the gravity load over the squash load": max(self.gravity_load or 0, 0)
            / self.squash_load,
        }

    def _hinge(self, given: GivenHinge) -> Hinge:
        web, flange, span, slenderness, depth, stress, axial = self._ratios(given).values()
        moment = self.properties.plastic_modulus * self.section.yield_stress
        if self.is_column:
            found = column_hinge(moment, web, slenderness, axial)
        else:
            found = beam_hinge(moment, web, flange, span, depth, stress)
        pairs = zip(found, given, strict=False)
        return Hinge(*(value if overruled is None else overruled for value, overruled in pairs))

    def _shortest_fall(self, hinge: Hinge) -> float:
        steepest = _STEEPEST_FALL * self.elastic_stiffness(self.length).ij
        return hinge.peak * hinge.yield_moment / steepest

    def doubts(self) -> dict[str, str]:
        """Why its hinges may be wrong, by the quantity at fault."""
        doubts = {}
        role, ranges = ("column", _COLUMN_RANGES) if self.is_column else ("beam", _BEAM_RANGES)
        for given, hinge in zip(self.given, self.hinges, strict=True):
            ratios = self._ratios(given)
            uses_regressions = given.to_cap is None or given.to_zero is None
            for name, (low, high) in ranges.items():
                if uses_regressions and not low <= round(ratios[name], 6) <= high:
                    doubts[name] = (
                        f"{name} is {ratios[name]:.3g}, outside the range of the regressions "
                        f"for a {role}'s hinges, {low:g} to {high:g}"
                    )
            if (asked := self._hinge(given).to_zero) < hinge.to_zero:
                doubts["fall"] = (
                    f"a hinge that falls to no strength in {asked:.3g} rad would snap the member "
                    f"back, so it is given {hinge.to_zero:.3g} rad"
                )
        return doubts

    @property
    def can_lose_strength(self) -> bool:
        return True

    def element_type(self) -> ElementType:
        return STEEL

    def elastic_stiffness(self, length: float) -> Stiffness:
        modulus, area, inertia = self.properties[:3]
        far = 2 * modulus * inertia / length
        return Stiffness(modulus * area / length, 2 * far, 2 * far, far)

    def input_tables(self) -> dict[str, list[list[Cell]]]:
        section, properties = self.section, self.properties
        dimensions = [
            Cell("DEPTH", section.depth),
            Cell("WIDTH", section.width),
            Cell("FLANGE", section.flange),
            Cell("WEB", section.web),
            Cell(r"YIELD\STRESS", section.yield_stress),
            Cell("MODULUS", properties.modulus, "SIG6"),
            Cell("AREA", properties.area, "SIG5"),
            Cell("INERTIA", properties.inertia, "SIG5"),
            Cell(r"PLASTIC\MODULUS", properties.plastic_modulus, "SIG5"),
            Cell(r"SQUASH\LOAD", self.squash_load, "SIG5"),
        ]
        ends = map(self._hinge_cells, self.given, self.hinges)
        return {"PROPERTIES": [dimensions], "HINGES": rows_by_end(*ends)}

    def _hinge_cells(self, given: GivenHinge, hinge: Hinge) -> list[Cell]:
        web, flange, span, slenderness, _, _, axial = self._ratios(given).values()
        return [
            Cell("AS A", "COLUMN" if self.is_column else "BEAM", "A7"),
            Cell("H/TW", web, "F7.2"),
            Cell("B/2TF", flange, "F7.2"),
            Cell("L/D", None if self.is_column else span, "F7.2"),
            Cell("LB/RY", slenderness if self.is_column else None, "F7.1"),
            Cell(r"GRAVITY /\SQUASH", axial if self.is_column else None, "F10.3"),
            Cell(r"YIELD\MOMENT", hinge.yield_moment, "SIG5"),
            Cell(r"PEAK /\YIELD", hinge.peak, "F8.3"),
            Cell("TO CAP", hinge.to_cap, "F9.4"),
            Cell("TO ZERO", hinge.to_zero, "F9.4"),
            Cell(r"RESIDUAL /\YIELD", hinge.residual, "F11.3"),
        ]


def beam_hinge(
    moment: float, web: float, flange: float, span: float, depth_mm: float, stress_mpa: float
) -> Hinge:
    """Lignos and Krawinkler (2011), for beams with no reduced section. `web` is h / tw, `flange`
    is b / 2 tf, and `span` is the shear span over the depth."""
    depth, stress = depth_mm / 533, stress_mpa / 355
    to_cap = 0.0865 * web**-0.365 * flange**-0.14 * span**0.34 * depth**-0.721 * stress**-0.23
    to_zero = 5.63 * web**-0.565 * flange**-0.8 * depth**-0.28 * stress**-0.43
    return Hinge(moment, 1.1, to_cap, to_zero, 0.4)


def column_hinge(moment: float, web: float, slenderness: float, axial: float) -> Hinge:
    """Lignos and others (2019). `web` is h / tw, `slenderness` is Lb / ry, and `axial` is the
    gravity load over the squash load."""
    if axial >= 1:
        # It keeps some strength, so that the gravity analysis finds the load that squashes it.
        axial = _MOST_TESTED_AXIAL_RATIO
    spare = 1 - axial
    return Hinge(
        moment * (1 - axial / 2 if axial <= 0.2 else 9 / 8 * spare),
        min(max(12.5 * web**-0.2 * slenderness**-0.4 * spare**0.4, 1), 1.3),
        min(294 * web**-1.7 * slenderness**-0.7 * spare**1.6, 0.2),
        min(90 * web**-0.8 * slenderness**-0.8 * spare**2.5, 0.3),
        0.5 - 0.4 * axial,
    )


def settled(frame: Frame, gravity: Sequence[Gravity]) -> Frame:
    """Gives each steel member what only the whole frame shows: its length and its gravity load."""
    behaviours = ((key, member.behaviour) for key, member in frame.members.items())
    steel = {key: each for key, each in behaviours if isinstance(each, SteelMember)}
    blank = [key for key, each in steel.items() if each.is_column and each.gravity_load is None]
    if blank and gravity:
        compression = gravity_compression(frame, gravity)
        for key in blank:
            # Rounding leaves mirrored columns exactly alike.
            steel[key] = replace(steel[key], gravity_load=float(f"{compression[key].max():.6g}"))
    for key, parts in _wholes(frame, steel).items():
        if len(parts) > 1:
            steel[key] = replace(steel[key], whole_length=sum(steel[at].length for at in parts))
    return frame.with_behaviours(steel) if steel else frame


_Key = tuple[int, int]


def _wholes(frame: Frame, steel: dict[_Key, SteelMember]) -> dict[_Key, list[_Key]]:
    """The elements of each one's beam or column. They run straight through nodes that nothing
    else holds, so that dividing a member does not change its hinges."""
    meeting, held = defaultdict(list), {node.number: set(node.fixed) for node in frame.nodes}
    for key, member in frame.members.items():
        meeting[member.node_i].append(key)
        meeting[member.node_j].append(key)
    for tie in frame.slavings:
        held[tie.master] |= tie.directions
        held[tie.slave] |= tie.directions
    wholes = {key: [key] for key in steel}
    for node, keys in meeting.items():
        if len(keys) == 2 and all(key in steel for key in keys):
            one, other = (frame.chord(frame.members[key]) for key in keys)
            along = Direction.X if abs(one.cos) > abs(one.sin) else Direction.Y
            if abs(one.cos * other.sin - one.sin * other.cos) < _STRAIGHT and held[node] <= {along}:
                joined = wholes[keys[0]] + wholes[keys[1]]
                wholes.update(dict.fromkeys(joined, joined))
    return wholes


_ROUNDING = 1e-11  # of the yield moment: a moment this near its bound is taken to be on it
_MOST_ITERATIONS = 20

END = layout(
    "plastic",
    "trial_plastic",
    "upper",  # the moments between which it is rigid, at the committed plastic rotation
    "lower",
    "rotation",
    "yield_moment",
    "hardening_slope",
    "falling_intercept",  # of the falling line, at no plastic rotation
    "falling_slope",
    "residual",
    "to_cap",
    "furthest",  # the greatest size of the plastic rotation so far
)
# `near` is 4 EI / L, and `far` is 2 EI / L.
STATE = layout("axial_stiffness", "near", "far", "squash_load", "elongation", end_i=END, end_j=END)


def _new_end(hinge: Hinge) -> tuple[float, ...]:
    moment, peak = hinge.yield_moment, hinge.peak * hinge.yield_moment
    bound, falling_slope = moment * (1 + _ROUNDING), peak / hinge.to_zero
    hardening = (moment, (peak - moment) / hinge.to_cap)
    falling = (peak + falling_slope * hinge.to_cap, falling_slope)
    return (0, 0, bound, -bound, 0, *hardening, *falling, hinge.residual * moment, hinge.to_cap, 0)


def _new_state(member: SteelMember, length: float) -> tuple[Any, ...]:
    require(math.isclose(length, member.length), f"it is {length:g} long, not {member.length:g}")
    axial, near, _, far = member.elastic_stiffness(length)
    return (axial, near, far, member.squash_load, 0, *map(_new_end, member.hinges))


@jitable
def _flow(end: Record, moment: float, stiffness: float) -> tuple[float, float]:
    """How far a hinge turns under a trial moment that falls by `stiffness` as it turns, and the
    slope of the branch that it comes to. A rigid hinge has an infinite slope.

    The backbone is the lower of the hardening and falling lines, but not under the residual. So the
    turn is the greater of those to the two lines, but not over that to the residual.
    """
    if end.lower <= moment <= end.upper:
        return 0.0, math.inf
    sign = 1.0 if moment > 0 else -1.0
    size, plastic, slope = sign * moment, sign * end.plastic, end.hardening_slope
    turn = (size - end.yield_moment - slope * plastic) / (stiffness + slope)
    excess = size - end.falling_intercept + end.falling_slope * plastic
    if excess > turn * (stiffness - end.falling_slope):
        turn, slope = excess / (stiffness - end.falling_slope), -end.falling_slope
    if size - end.residual < turn * stiffness:
        turn, slope = (size - end.residual) / stiffness, 0.0
    return sign * turn, slope


@jitable
def _turn_hinges(member: Record, basic: Record) -> None:
    """Correct the elastic trial in `basic`, by Newton's method on the turn of hinge i.

    Each pass holds hinge j to the line of its present branch, and solves for hinge i exactly. The
    answer is exact once hinge j stays on that line.
    """
    end_i, end_j, near, far = member.end_i, member.end_j, member.near, member.far
    turn_i, slope_i = 0.0, math.inf
    turn_j, slope_j = _flow(end_j, basic.moment_j, near)
    for _ in range(_MOST_ITERATIONS):
        carry_over = far / (near + slope_j)
        free_j = turn_j + carry_over * turn_i  # the turn of j on that line, if i did not turn
        turn_i, slope_i = _flow(end_i, basic.moment_i - far * free_j, near - far * carry_over)
        turn_j, slope_j = _flow(end_j, basic.moment_j - far * turn_i, near)
        if near * abs(free_j - carry_over * turn_i - turn_j) <= 10 * _ROUNDING * end_j.yield_moment:
            break
    else:
        turn_i = math.nan
    end_i.trial_plastic += turn_i
    end_j.trial_plastic += turn_j
    basic.moment_i -= near * turn_i + far * turn_j
    basic.moment_j -= far * turn_i + near * turn_j
    # The flexibilities of the beam and its hinges add. A level branch is given a token slope.
    beam = 1 / (near * near - far * far)
    flexibility_i = near * beam + 1 / (slope_i if slope_i != 0 else NEAR_ZERO * far)
    flexibility_j = near * beam + 1 / (slope_j if slope_j != 0 else NEAR_ZERO * far)
    inverse = 1 / (flexibility_i * flexibility_j - (far * beam) ** 2)
    basic.tangent_ii, basic.tangent_jj = flexibility_j * inverse, flexibility_i * inverse
    basic.tangent_ij = far * beam * inverse


def _try(member: Record, basic: Record) -> None:
    end_i, end_j, near, far = member.end_i, member.end_j, member.near, member.far
    axial = member.axial_stiffness * basic.elongation
    is_squashed = -axial - min(basic.span_tension_i, basic.span_tension_j) > member.squash_load
    elastic_i, elastic_j = basic.rotation_i - end_i.plastic, basic.rotation_j - end_j.plastic
    moment_i = near * elastic_i + far * elastic_j + basic.fixed_i
    moment_j = far * elastic_i + near * elastic_j + basic.fixed_j
    basic.axial, basic.moment_i, basic.moment_j = axial, moment_i, moment_j
    basic.tangent_axial = member.axial_stiffness
    basic.tangent_ii, basic.tangent_ij, basic.tangent_jj = near, far, near
    basic.collapsed = Collapse.SQUASHED.value if is_squashed else 0
    end_i.trial_plastic, end_j.trial_plastic = end_i.plastic, end_j.plastic
    if not (end_i.lower <= moment_i <= end_i.upper and end_j.lower <= moment_j <= end_j.upper):
        _turn_hinges(member, basic)


@jitable
def _bound(end: Record, plastic: float) -> Any:
    """The greatest moment toward the side on which this plastic rotation is positive."""
    hardening = end.yield_moment + end.hardening_slope * plastic
    falling = end.falling_intercept - end.falling_slope * plastic
    return max(min(hardening, falling), end.residual) + _ROUNDING * end.yield_moment


@jitable
def _accept_turn(end: Record) -> None:
    end.plastic = end.trial_plastic
    end.furthest = max(end.furthest, abs(end.plastic))
    if end.residual == 0 and end.falling_slope * end.furthest >= end.falling_intercept:
        end.falling_intercept = -math.inf  # it has broken, in both directions
    end.upper, end.lower = _bound(end, end.plastic), -_bound(end, -end.plastic)


def _commit(member: Record, basic: Record) -> None:
    end_i, end_j = member.end_i, member.end_j
    member.elongation = basic.elongation
    end_i.rotation, end_j.rotation = basic.rotation_i, basic.rotation_j
    turn_i, turn_j = end_i.trial_plastic - end_i.plastic, end_j.trial_plastic - end_j.plastic
    basic.released_i = member.near * turn_i + member.far * turn_j
    basic.released_j = member.far * turn_i + member.near * turn_j
    if turn_i != 0 or turn_j != 0:
        _accept_turn(end_i)
        _accept_turn(end_j)
        basic.plastic_i, basic.plastic_j = end_i.plastic, end_j.plastic


def _stored_energy(members: Records) -> float:
    at_i, at_j = (members[end]["rotation"] - members[end]["plastic"] for end in ("end_i", "end_j"))
    bending = members["near"] * (at_i**2 + at_j**2) + 2 * members["far"] * at_i * at_j
    return float(np.sum(members["axial_stiffness"] * members["elongation"] ** 2 + bending) / 2)


def _cap_ratios(members: Records) -> Floats:
    at_i, at_j = (members[end]["furthest"] / members[end]["to_cap"] for end in ("end_i", "end_j"))
    return np.asarray(np.maximum(at_i, at_j))


STEEL = ElementType(
    "steel", STATE, _new_state, _try, _commit, stored_energy=_stored_energy, cap_ratios=_cap_ratios
)
