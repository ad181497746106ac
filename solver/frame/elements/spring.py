"""The spring: a force between two bounds, and elastic between them.

A spring in X or Y is the basic system's elongation and axial force. One in rotation is its end i.
With a cap the law is Ibarra, Medina and Krawinkler's bilinear one (2005), with no cyclic
deterioration, and with the two rules that OpenSees' IMKBilin has for the residual strength.
"""

import math
from typing import Any

import numpy as np

from solver.frame.elements.contract import ON_SURFACE, ElementType
from solver.frame.elements.properties import Cap, SpringProperties, Unloading
from solver.frame.model import Direction
from solver.jit import Record, Records, inner, layout, record_at

_ELASTIC, _WITH_GAP = int(Unloading.ELASTIC), int(Unloading.WITH_GAP)
_FLAT = 1e-9  # of the stiffness: the tangent of a level branch, so that a joint is never singular
_SPENT_STIFFNESS = 0.5  # of the first, once the residual strength has been reached

# In sizes: the negative side is mirrored.
SIDE = layout(
    "intercept",  # of the hardening line, at no deformation
    "falling_intercept",
    "falling_slope",
    "residual",
    "residual_from",
    "gap",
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
    positive=SIDE,
    negative=SIDE,
    unloading=np.int64,
    turns=np.int64,
)


def _side(spring: SpringProperties, strength: float, cap: Cap | None) -> tuple[float, ...]:
    intercept = strength * (1 - spring.hardening) if math.isfinite(strength) else math.inf
    if cap is None:
        return intercept, math.inf, 0.0, -math.inf, math.inf, 0.0
    peak = strength + spring.hardening * spring.stiffness * cap.to_cap
    slope, residual = peak / cap.to_zero, cap.residual * strength
    falling_intercept = peak + slope * (strength / spring.stiffness + cap.to_cap)
    return intercept, falling_intercept, slope, residual, (falling_intercept - residual) / slope, 0


def _new_state(spring: SpringProperties, _length: float) -> Record:
    state = np.zeros(1, STATE)[0]
    state["stiffness"] = state["unloading_stiffness"] = spring.stiffness
    state["hardening_slope"] = spring.hardening * spring.stiffness
    state["positive"] = _side(spring, spring.positive_yield, spring.positive_cap)
    state["negative"] = _side(spring, spring.negative_yield, spring.negative_cap)
    state["unloading"], state["turns"] = spring.unloading, spring.direction == Direction.ROTATION
    return state


@inner
def _bound(spring: Record, side: Record, deformation: float) -> tuple[float, float]:
    """The greatest force toward one side, and its slope."""
    force, slope = side.intercept + spring.hardening_slope * deformation, spring.hardening_slope
    falling = side.falling_intercept - side.falling_slope * deformation
    if falling < force:
        force, slope = falling, -side.falling_slope
    if force < side.residual:
        force, slope = side.residual, 0.0
    return force, slope


@inner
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


@inner
def _try(spring: Record, basic: Record) -> None:
    deformation = basic.rotation_i if spring.turns else basic.elongation
    elastic, tangent = _elastic_trial(spring, deformation)
    upper, upper_slope = _bound(spring, spring.positive, deformation)
    lower, lower_slope = _bound(spring, spring.negative, -deformation)
    force, margin = elastic, (ON_SURFACE - 1) * spring.stiffness * abs(deformation)
    # Across a gap, the other side's bound does not reach.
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
    else:
        basic.axial, basic.tangent_axial, basic.plastic_elongation = force, tangent, plastic


@inner
def _reach_residual(spring: Record, side: Record, other: Record) -> None:
    """It unloads more softly from now on. With no residual strength it has broken."""
    spring.unloading_stiffness = _SPENT_STIFFNESS * spring.stiffness
    spring.plastic = spring.deformation - spring.force / spring.unloading_stiffness
    if side.residual == 0:
        side.falling_intercept = other.falling_intercept = -math.inf


@inner
def _commit(spring: Record) -> None:
    flow = spring.trial_plastic - spring.plastic
    if spring.unloading == _WITH_GAP:
        spring.positive.gap += max(flow, 0.0)
        spring.negative.gap += max(-flow, 0.0)
    spring.deformation, spring.force = spring.trial_deformation, spring.trial_force
    spring.plastic = spring.trial_plastic
    if spring.deformation >= spring.positive.residual_from:
        _reach_residual(spring, spring.positive, spring.negative)
    elif -spring.deformation >= spring.negative.residual_from:
        _reach_residual(spring, spring.negative, spring.positive)


def _try_all(states: Any, basics: Any, count: int) -> None:
    for at in range(count):
        _try(record_at(states, at), record_at(basics, at))


def _commit_all(states: Any, _basics: Any, count: int) -> None:
    for at in range(count):
        _commit(record_at(states, at))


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


SPRING = ElementType(
    "spring", STATE, _new_state, _try_all, _commit_all, stored_energy=_stored_energy
)
