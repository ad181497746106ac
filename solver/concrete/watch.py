"""Follows each member end's demand over capacity through a run, and notes when it first fails.

A failure in shear or along the axis is reported, and does not change the member's forces.
"""

import numpy as np

from solver.jit import Record, inner, layout

# Sezen and Moehle's k: the shear strength falls to 0.7 between displacement ductilities of 2 and 6.
FULL_SHEAR_UNTIL, LEAST_SHEAR_FROM, LEAST_SHEAR_SHARE = 2.0, 6.0, 0.7

EVENT = layout("position", has_happened=np.int64, in_shaking=np.int64)

END_WATCH = layout(
    # One over each strength; 0 for a section that is known only by its curve.
    "per_shear",
    "per_compression",
    "per_tension",
    "per_yield_rotation",  # of the chord over the shear span
    "ductility_factor",  # one over k
    "largest_plastic",
    "shear_ratio",  # the largest so far, as is the next
    "axial_ratio",
    flexure=EVENT,
    shear=EVENT,
    axial=EVENT,
)

WATCH = layout("per_length", end_i=END_WATCH, end_j=END_WATCH)


@inner
def _note(event: Record, basic: Record) -> None:
    if not event.has_happened:
        event.has_happened, event.position, event.in_shaking = 1, basic.position, basic.in_shaking


@inner
def _watch_end(
    end: Record, basic: Record, shear: float, tension: float, plastic: float, has_failed: bool
) -> None:
    if abs(plastic) > end.largest_plastic:
        end.largest_plastic = abs(plastic)
        ductility = 1 + end.largest_plastic * end.per_yield_rotation
        worn = (ductility - FULL_SHEAR_UNTIL) / (LEAST_SHEAR_FROM - FULL_SHEAR_UNTIL)
        worn = min(max(worn, 0.0), 1.0)
        end.ductility_factor = 1 / (1 - (1 - LEAST_SHEAR_SHARE) * worn)
    end.shear_ratio = max(end.shear_ratio, abs(shear) * end.per_shear * end.ductility_factor)
    axial = max(tension * end.per_tension, -tension * end.per_compression)
    end.axial_ratio = max(end.axial_ratio, axial)
    if end.shear_ratio > 1:
        _note(end.shear, basic)
    if end.axial_ratio > 1:
        _note(end.axial, basic)
    if has_failed:
        _note(end.flexure, basic)


@inner
def watch_member(watch: Record, basic: Record, failed_i: bool, failed_j: bool) -> None:
    """At a commit. The last two say whether each hinge's damage index has reached 1."""
    shear = (basic.moment_i + basic.moment_j) * watch.per_length
    at_i, at_j = basic.axial + basic.span_tension_i, basic.axial + basic.span_tension_j
    _watch_end(watch.end_i, basic, basic.span_shear_i + shear, at_i, basic.plastic_i, failed_i)
    _watch_end(watch.end_j, basic, basic.span_shear_j - shear, at_j, basic.plastic_j, failed_j)
