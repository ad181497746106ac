"""The spring: a force between two bounds, and elastic between them.

A spring in X or Y is the basic system's elongation and axial force. One in rotation is its end i.
With a cap the law is Ibarra, Medina and Krawinkler's bilinear one (2005), with no cyclic
deterioration, and with the two rules that OpenSees' IMKBilin has for the residual strength.
"""

import math
from dataclasses import dataclass, replace
from enum import IntEnum
from typing import Self

import numpy as np

from solver.arrays import Floats, Record, Records, layout
from solver.frame.elements.contract import (
    ON_SURFACE,
    Cell,
    Collapse,
    Columns,
    ElementType,
    Loop,
    Stiffness,
    jitable,
    require_positive,
)
from solver.frame.model import Connection, Direction, require


class Unloading(IntEnum):
    INELASTIC = 0
    ELASTIC = 1
    WITH_GAP = 2


@dataclass(frozen=True)
class Cap:
    """Where one side of a spring stops hardening, and how it then falls."""

    to_cap: float
    """The deformation from yield to the cap."""
    to_zero: float
    """The deformation from the cap to where the falling branch would reach no force."""
    residual: float = 0.0
    """The strength at which the fall stops, over the yield strength."""

    def __post_init__(self) -> None:
        require(0 <= self.to_cap < math.inf, "the deformation to the cap must be 0 or more")
        require_positive(falling_deformation=self.to_zero)
        require(0 <= self.residual <= 1, "the residual strength ratio must be from 0 to 1")


@dataclass(frozen=True)
class Spring(Connection):
    """Its deformation is node j's displacement less node i's. Yield forces are sizes."""

    stiffness: float
    positive_yield: float = math.inf
    negative_yield: float = math.inf
    hardening: float = 0.0
    unloading: Unloading = Unloading.INELASTIC
    positive_cap: Cap | None = None
    negative_cap: Cap | None = None
    rotation_limit: float = math.inf
    """The plastic rotation at which a spring in rotation has collapsed."""

    def __post_init__(self) -> None:
        require_positive(stiffness=self.stiffness)
        require(self.positive_yield > 0 and self.negative_yield > 0, "yield forces must be above 0")
        require(0 <= self.hardening <= 1, "the hardening ratio must be from 0 to 1")
        if self.can_lose_strength:
            require_positive(yield_force=max(self.positive_yield, self.negative_yield))
            require(bool(self.positive_cap and self.negative_cap), "a cap needs both its sides")
            require(
                self.unloading == Unloading.INELASTIC,
                "only a spring that unloads inelastically (code 0) takes a cap",
            )

    @property
    def can_lose_strength(self) -> bool:
        return bool(self.positive_cap or self.negative_cap)

    def element_type(self) -> ElementType:
        return SPRING

    def elastic_stiffness(self, length: float) -> Stiffness:
        if self.direction == Direction.ROTATION:
            return Stiffness(0.0, ii=self.stiffness)
        return Stiffness(self.stiffness)

    @property
    def lasting_yield_moment(self) -> float:
        is_hinge = self.direction == Direction.ROTATION and self.unloading != Unloading.ELASTIC
        if is_hinge and not self.can_lose_strength:
            return min(self.positive_yield, self.negative_yield)
        return math.inf

    def with_rotation_limit(self, limit: float) -> Self:
        return replace(self, rotation_limit=limit) if self.lasting_yield_moment < math.inf else self

    def input_tables(self) -> dict[str, list[list[Cell]]]:
        properties = [
            Cell("DIRECTION", self.direction.name, "A10"),
            Cell("STIFFNESS", self.stiffness),
            Cell("HARDENING", self.hardening),
            Cell("YIELD +", self.positive_yield),
            Cell("YIELD -", self.negative_yield),
            Cell("UNLOADING", self.unloading.name.replace("_", " "), "A11"),
        ]
        caps = []
        for sign, cap in (("+", self.positive_cap), ("-", self.negative_cap)):
            caps += [
                Cell(f"TO CAP {sign}", cap.to_cap if cap else None),
                Cell(f"TO ZERO {sign}", cap.to_zero if cap else None),
                Cell(f"RESIDUAL {sign}", cap.residual if cap else None),
            ]
        return {"PROPERTIES": [properties], "CAPS": [caps]}

    @property
    def columns(self) -> Columns:
        force, deformation, plastic = "axial_i", "elongation", "plastic_elongation"
        if self.direction == Direction.ROTATION:
            force, deformation, plastic = "moment_i", "rotation_i", "plastic_i"
        headings = {force: "FORCE", deformation: "DEFORMATION", plastic: "PLASTIC"}
        loop = Loop(deformation, force, "Deformation", "Force or moment")
        return Columns("spring", headings, (loop,))


_ELASTIC, _WITH_GAP = int(Unloading.ELASTIC), int(Unloading.WITH_GAP)
_FLAT = 1e-9  # of the stiffness: the tangent of a level branch, so that a joint is never singular
_SPENT_STIFFNESS = 0.5  # of the first, once the residual strength has been reached

# The negative side is mirrored, so that both sides have positive values.
SIDE = layout(
    "intercept",  # of the hardening line, at no deformation
    "falling_intercept",
    "falling_slope",
    "residual",
    "residual_from",
    "gap",
    "cap",  # the deformation at the cap
    "furthest",  # the greatest deformation so far
)
STATE = layout(
    "stiffness",
    "unloading_stiffness",
    "hardening_slope",
    "deformation",
    "force",
    "plastic",
    "trial_deformation",
    "trial_force",
    "trial_plastic",
    "rotation_limit",
    positive=SIDE,
    negative=SIDE,
    unloading=np.int64,
    turns=np.int64,
)


def _side(spring: Spring, strength: float, cap: Cap | None) -> tuple[float, ...]:
    intercept = strength * (1 - spring.hardening) if math.isfinite(strength) else math.inf
    if cap is None:
        return intercept, math.inf, 0.0, -math.inf, math.inf, 0.0, math.inf, 0.0
    peak = strength + spring.hardening * spring.stiffness * cap.to_cap
    slope, residual = peak / cap.to_zero, cap.residual * strength
    at_cap = strength / spring.stiffness + cap.to_cap
    falling_intercept = peak + slope * at_cap
    residual_from = (falling_intercept - residual) / slope
    return intercept, falling_intercept, slope, residual, residual_from, 0.0, at_cap, 0.0


def _new_state(spring: Spring, _length: float) -> Record:
    state = np.zeros(1, STATE)[0]
    state["stiffness"] = state["unloading_stiffness"] = spring.stiffness
    state["hardening_slope"] = spring.hardening * spring.stiffness
    state["positive"] = _side(spring, spring.positive_yield, spring.positive_cap)
    state["negative"] = _side(spring, spring.negative_yield, spring.negative_cap)
    state["unloading"], state["turns"] = spring.unloading, spring.direction == Direction.ROTATION
    state["rotation_limit"] = spring.rotation_limit
    return state


@jitable
def _bound(spring: Record, side: Record, deformation: float) -> tuple[float, float]:
    """The greatest force toward one side, and its slope."""
    force, slope = side.intercept + spring.hardening_slope * deformation, spring.hardening_slope
    falling = side.falling_intercept - side.falling_slope * deformation
    if falling < force:
        force, slope = falling, -side.falling_slope
    if force < side.residual:
        force, slope = side.residual, 0.0
    return force, slope


@jitable
def _elastic_trial(spring: Record, deformation: float) -> tuple[float, float]:
    """The force and the tangent if no bound were met."""
    stiffness = spring.unloading_stiffness
    if spring.unloading != _WITH_GAP:
        return stiffness * (deformation - spring.plastic), stiffness
    if deformation >= spring.positive.gap:
        return stiffness * (deformation - spring.positive.gap), stiffness
    if deformation <= -spring.negative.gap:
        return stiffness * (deformation + spring.negative.gap), stiffness
    return 0.0, 0.0


def _try(spring: Record, basic: Record) -> None:
    deformation = basic.rotation_i if spring.turns else basic.elongation
    elastic, tangent = _elastic_trial(spring, deformation)
    upper, upper_slope = _bound(spring, spring.positive, deformation)
    lower, lower_slope = _bound(spring, spring.negative, -deformation)
    force, margin = elastic, (ON_SURFACE - 1) * spring.stiffness * abs(deformation)
    # With a gap, each bound applies only to a force of its own sign.
    is_whole = spring.unloading != _WITH_GAP
    if elastic > upper + margin and (is_whole or elastic > 0):
        force, tangent = upper, upper_slope
    elif elastic < -lower - margin and (is_whole or elastic < 0):
        force, tangent = -lower, lower_slope
    plastic = spring.plastic
    if spring.unloading != _ELASTIC:
        plastic += (elastic - force) / spring.unloading_stiffness
    spring.trial_deformation, spring.trial_force, spring.trial_plastic = deformation, force, plastic
    if tangent == 0:
        tangent = _FLAT * spring.stiffness
    if spring.turns:
        basic.moment_i, basic.tangent_ii, basic.plastic_i = force, tangent, plastic
        basic.collapsed = (
            Collapse.ROTATION_LIMIT.value if abs(plastic) > spring.rotation_limit else 0
        )
    else:
        basic.axial, basic.tangent_axial, basic.plastic_elongation = force, tangent, plastic


@jitable
def _reach_residual(spring: Record, side: Record, other: Record) -> None:
    """It unloads more softly from now on. With no residual strength it has broken."""
    spring.unloading_stiffness = _SPENT_STIFFNESS * spring.stiffness
    spring.plastic = spring.deformation - spring.force / spring.unloading_stiffness
    if side.residual == 0:
        side.falling_intercept = other.falling_intercept = -math.inf


def _commit(spring: Record, _basic: Record) -> None:
    flow = spring.trial_plastic - spring.plastic
    if spring.unloading == _WITH_GAP:
        spring.positive.gap += max(flow, 0.0)
        spring.negative.gap += max(-flow, 0.0)
    spring.deformation, spring.force = spring.trial_deformation, spring.trial_force
    spring.plastic = spring.trial_plastic
    spring.positive.furthest = max(spring.positive.furthest, spring.deformation)
    spring.negative.furthest = max(spring.negative.furthest, -spring.deformation)
    if spring.deformation >= spring.positive.residual_from:
        _reach_residual(spring, spring.positive, spring.negative)
    elif -spring.deformation >= spring.negative.residual_from:
        _reach_residual(spring, spring.negative, spring.positive)


def _stored_energy(springs: Records) -> float:
    stiffness, force = springs["unloading_stiffness"], springs["force"]
    # One that unloads elastically gives back, besides, the area under its hardening branch.
    beyond = np.where(
        springs["unloading"] == _ELASTIC, springs["deformation"] - force / stiffness, 0
    )
    softer = stiffness - springs["hardening_slope"]
    past_yield = np.divide(beyond * stiffness, softer, out=np.zeros_like(beyond), where=beyond != 0)
    branch = beyond * (force - springs["hardening_slope"] * past_yield / 2)
    return float(np.sum(force**2 / (2 * stiffness) + branch))


def _cap_ratios(springs: Records) -> Floats:
    up, down = springs["positive"], springs["negative"]
    return np.asarray(np.maximum(up["furthest"] / up["cap"], down["furthest"] / down["cap"]))


SPRING = ElementType(
    "spring", STATE, _new_state, _try, _commit, stored_energy=_stored_energy, cap_ratios=_cap_ratios
)
