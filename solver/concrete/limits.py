"""Follows a member's strengths through a run, and notes how and when it fails.

At each commit the axial load sets the strengths of the next step: the scale of each hinge, from
the section's interaction curve, and that of the shear spring. They lag by that one step, so the
member's law is fixed while a step is solved, and a sudden loss of strength cannot snap it back.
"""

import math
from collections.abc import Sequence

import numpy as np

from solver.arrays import Floats, Record, layout
from solver.concrete.capacity import (
    LEAST_FAILURE_DRIFT,
    Capacity,
    axial_failure_drift,
    capacity_of,
    crushing_share,
    crushing_strength,
    shear_failure_drift,
    tension_share,
    tension_strength,
)
from solver.concrete.member import shed_shear
from solver.concrete.model import HingedBeam, MemberEnd, Role, ShearStage
from solver.concrete.moment_curvature import interaction_curve
from solver.concrete.section import AnySection, Section
from solver.jit import inner, register

for _formula in (
    axial_failure_drift,
    crushing_share,
    crushing_strength,
    shear_failure_drift,
    tension_share,
    tension_strength,
):
    register(_formula)

_, _HELD, _FALLING, COLLAPSED = map(int, ShearStage)
_RESIDUAL_SHEAR = 0.2  # of the peak
_FAILED_AT = 0.2 / (1 - _RESIDUAL_SHEAR)  # how far down the fall a fifth of the strength is gone
_LEAST_SHARE = 0.05  # of a strength, so that a spent hinge or spring keeps some stiffness
# The parts of a divided member carry the same shear. All but one are made a little stronger, so
# that the whole slip is in that one, and the mesh does not change the drift that it finds.
_FOLLOWER_MARGIN = 1.001
_MET = 1 - 1e-9
_INTERVALS = 48  # of the interaction curve, between the tensile strength and the squash load

EVENT = layout("position", has_happened=np.int64, in_shaking=np.int64)

END_LIMITS = layout(
    "load",  # the axial load that the strengths are for; compression is positive
    "unmodelled_load",  # the section's own, where no analysis applies it
    "tension_strength",  # in shear, under that load, as is the next
    "crushing_strength",
    "tension_share",  # what ductility has left of each
    "crushing_share",
    "per_yield_rotation",  # of the chord over the shear span
    "intervals_per_load",
    "largest_plastic",
    "peak_shear",
    "shear_ratio",  # the largest demand over capacity so far, as is the next
    "axial_ratio",
    has_crushed=np.int64,
    capacity=layout(*Capacity._fields),
    flexure=EVENT,
    shear=EVENT,
    axial=EVENT,
    scales=(np.float64, (_INTERVALS + 1, 2)),  # of the hinge's positive and negative strength
)

LIMITS = layout(
    "margin",  # on the shear spring's strength
    "largest_drift",
    "fall_start",  # the drifts between which the shear strength falls
    "fall_end",
    "index",  # the damage index in shear and along the axis
    "failed_at",  # the position at which that reached 1
    stage=np.int64,
    is_column=np.int64,
    is_squashed=np.int64,
    end_i=END_LIMITS,
    end_j=END_LIMITS,
)


def new_limits(beam: HingedBeam, sections: Sequence[AnySection], role: Role) -> Record:
    """For an unloaded member, with these sections at its ends."""
    limits = np.zeros(1, LIMITS)[0]
    limits["is_column"], limits["failed_at"] = role.is_column, np.nan
    limits["margin"] = 1.0 if role.leads else _FOLLOWER_MARGIN
    for name, section in zip(("end_i", "end_j"), sections, strict=True):
        end, kept, capacity, load = getattr(beam, name), limits[name], Capacity(), 0.0
        kept["tension_share"] = kept["crushing_share"] = kept["scales"] = 1.0
        if isinstance(section, Section):
            span, load = end.shear_span_ratio * section.effective_depth, section.axial_load
            capacity = capacity_of(section, span)
            yield_moment = min(each.yield_moment for each in beam.backbones(end))
            kept["per_yield_rotation"] = 3 * beam.stiffness / (yield_moment * span)
            kept["intervals_per_load"] = _INTERVALS / (
                capacity.squash_load + capacity.tensile_strength
            )
            if role.is_column and end.yields:
                scales = _interaction(section, capacity)[:, :: -1 if role.is_reversed else 1]
                kept["scales"] = np.minimum(scales, _greatest_scales(beam, end))
        kept["capacity"], kept["load"] = capacity, load
        kept["unmodelled_load"] = load if role.adds_section_load else 0.0
        kept["tension_strength"] = tension_strength(capacity, load)
        kept["crushing_strength"] = crushing_strength(capacity, load)
    return limits


def _interaction(section: Section, capacity: Capacity) -> Floats:
    """The nominal moments at evenly spaced loads, over those at the section's own load."""
    loads = np.linspace(-capacity.tensile_strength, capacity.squash_load, _INTERVALS + 1)
    scales = []
    for moments in interaction_curve(section, loads):
        moments = np.maximum(moments, _LEAST_SHARE * moments.max())
        scales.append(moments / np.interp(section.axial_load, loads, moments))
    return np.transpose(scales)


def _greatest_scales(beam: HingedBeam, end: MemberEnd) -> list[float]:
    """A scale steepens the hinge's fall too, which must not snap the beam back."""
    snapping = beam.snapping_stiffness(end)
    falls = (each.falling_stiffness for each in beam.backbones(end))
    return [0.98 * snapping * (1 / fall + 1 / beam.stiffness) for fall in falls]


@inner
def _note(event: Record, basic: Record) -> None:
    if not event.has_happened:
        event.has_happened, event.position, event.in_shaking = 1, basic.position, basic.in_shaking


@inner
def _check_shear(end: Record, basic: Record, shear: float, plastic: float) -> None:
    """Against the strengths that held during the step."""
    if abs(plastic) > end.largest_plastic:
        end.largest_plastic = abs(plastic)
        ductility = 1 + end.largest_plastic * end.per_yield_rotation
        end.tension_share, end.crushing_share = tension_share(ductility), crushing_share(ductility)
    end.peak_shear = max(end.peak_shear, abs(shear))
    crushing = end.crushing_strength * end.crushing_share
    capacity = min(end.tension_strength * end.tension_share, crushing)
    if abs(shear) > end.shear_ratio * capacity:
        end.shear_ratio = abs(shear) / capacity
    if abs(shear) >= _MET * capacity:
        _note(end.shear, basic)
        end.has_crushed |= abs(shear) >= _MET * crushing


@inner
def _follow_load(limits: Record, end: Record, hinge: Record, basic: Record, tension: float) -> None:
    """Check the axial force, and give a column the strengths that go with it."""
    capacity, load = end.capacity, end.unmodelled_load - tension
    strength = capacity.squash_load if load > 0 else capacity.tensile_strength
    if abs(load) > end.axial_ratio * strength:
        end.axial_ratio = abs(load) / strength
    if abs(load) > strength:
        _note(end.axial, basic)
        limits.index = max(limits.index, end.axial_ratio)
        limits.is_squashed |= limits.is_column and load > 0
    if limits.is_column and end.intervals_per_load:
        end.load = load
        end.tension_strength = tension_strength(capacity, load)
        end.crushing_strength = crushing_strength(capacity, load)
        place = max((load + capacity.tensile_strength) * end.intervals_per_load, 0.0)
        place = place if place < _INTERVALS else _INTERVALS
        at, scales = min(int(place), _INTERVALS - 1), end.scales
        hinge.positive.scale = scales[at, 0] + (place - at) * (scales[at + 1, 0] - scales[at, 0])
        hinge.negative.scale = scales[at, 1] + (place - at) * (scales[at + 1, 1] - scales[at, 1])


@inner
def _drift(member: Record) -> float:
    """The chord rotation of a shear span: its bending, the slip, and the turn of its hinge.

    Of two hinges that have yielded, the one that gives more counts. Built from these parts, the
    drift is the same in a divided member, and leaves out the turning of the joints.
    """
    sway = member.shear / member.spring.stiffness + member.slip
    at_i, at_j = abs(sway - member.end_i.plastic), abs(sway + member.end_j.plastic)
    if member.end_i.hinge.has_yielded == member.end_j.hinge.has_yielded:
        return float(max(at_i, at_j))
    return float(at_i if member.end_i.hinge.has_yielded else at_j)


@inner
def _shear_strength(end: Record) -> float:
    return float(min(end.tension_strength, end.crushing_strength))


@inner
def _advance_stage(limits: Record, basic: Record, drift: float) -> None:
    """Of a member whose shear has met its strength, at one end or at both."""
    failing, sliding, weakest = math.inf, math.inf, limits.end_i
    for end in (limits.end_i, limits.end_j):
        if end.shear.has_happened:
            own = shear_failure_drift(end.capacity, end.load, end.peak_shear)
            failing = min(failing, LEAST_FAILURE_DRIFT if end.has_crushed else own)
            own = axial_failure_drift(end.capacity, end.load)
            if own < sliding:
                sliding, weakest = own, end
    # No slip can shed the load on the span, so a member that cannot carry that has failed outright.
    overload = max(
        abs(basic.span_shear_i) / _shear_strength(limits.end_i),
        abs(basic.span_shear_j) / _shear_strength(limits.end_j),
    )
    if overload > 1:
        failing, limits.index = drift, max(limits.index, overload)
    if limits.stage < _FALLING:
        limits.stage = _FALLING if drift >= failing else _HELD
        limits.fall_start = max(failing, limits.largest_drift)
        limits.fall_end = max(sliding, limits.fall_start)
    failed = limits.fall_start + _FAILED_AT * (limits.fall_end - limits.fall_start)
    limits.index = max(limits.index, max(drift, limits.largest_drift) / failed)
    if limits.stage == _FALLING and limits.is_column and drift >= sliding:
        limits.stage, limits.index = COLLAPSED, max(limits.index, 1.0)
        _note(weakest.axial, basic)


@inner
def _shear_limit(limits: Record, end: Record) -> float:
    """The most shear that this end may carry in the next step."""
    strength = _shear_strength(end)
    if limits.stage >= _FALLING:
        fallen = 1.0
        if limits.largest_drift < limits.fall_end:
            fallen = (limits.largest_drift - limits.fall_start) / (
                limits.fall_end - limits.fall_start
            )
        peak = max(limits.end_i.peak_shear, limits.end_j.peak_shear)
        strength = min(strength, peak * (1 - (1 - _RESIDUAL_SHEAR) * fallen))
    return strength


@inner
def follow_limits(limits: Record, member: Record, basic: Record) -> None:
    """After the member's own commit."""
    end_i, end_j, spring = limits.end_i, limits.end_j, member.spring
    plastic_i, plastic_j = -member.end_i.plastic, member.end_j.plastic
    _check_shear(end_i, basic, basic.span_shear_i + member.shear, plastic_i)
    _check_shear(end_j, basic, basic.span_shear_j - member.shear, plastic_j)
    _follow_load(limits, end_i, member.end_i.hinge, basic, basic.axial + basic.span_tension_i)
    _follow_load(limits, end_j, member.end_j.hinge, basic, basic.axial + basic.span_tension_j)
    if not math.isnan(member.end_i.hinge.damage.failed_at):
        _note(end_i.flexure, basic)
    if not math.isnan(member.end_j.hinge.damage.failed_at):
        _note(end_j.flexure, basic)

    drift = _drift(member)
    if end_i.shear.has_happened or end_j.shear.has_happened:
        _advance_stage(limits, basic, drift)
    limits.largest_drift = max(limits.largest_drift, drift)
    if limits.index >= 1 and math.isnan(limits.failed_at):
        limits.failed_at = basic.position

    # The spring carries the shear of the end moments, and the load on the span takes the rest.
    at_i, at_j = _shear_limit(limits, end_i), _shear_limit(limits, end_j)
    least, per_strength = _LEAST_SHARE * min(at_i, at_j), limits.margin * member.per_shear_strength
    positive = min(at_i - basic.span_shear_i, at_j + basic.span_shear_j)
    negative = min(at_i + basic.span_shear_i, at_j - basic.span_shear_j)
    spring.positive.scale = max(positive, least) * per_strength
    spring.negative.scale = max(negative, least) * per_strength
    shed_shear(member, basic.position)
