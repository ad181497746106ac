"""Fits the constants of a member's hinge to one measured history."""

from dataclasses import replace

import numpy as np

from solver.arrays import Floats
from solver.concrete.model import RULE_LIMITS, HingeRules
from solver.errors import ModelError
from solver.specimen.drive import Specimen, lateral_force
from solver.specimen.loops import force_residuals

FITTED = (
    "stiffness_factor",
    "strength_factor",
    "rotation_factor",
    "unloading_exponent",
    "pinching_offset",
)
_PULL = 0.01  # toward the deck's values, so that one which the test does not reach stays put
_ROTATION_STARTS = (1.0, 0.5, 2.0)  # the error is flat in a capacity that is never reached
_DIGITS = 4


def fit_rules(specimen: Specimen, displacement: Floats, measured: Floats) -> HingeRules:
    """By least squares on the force error. They are rounded, so that a card holds them exactly."""
    from scipy.optimize import least_squares

    given = specimen.member.rules
    start = np.array([getattr(given, name) for name in FITTED])
    low, high = np.array([RULE_LIMITS[name] for name in FITTED], float).T

    def rules_at(values: Floats) -> HingeRules:
        return replace(given, **dict(zip(FITTED, values.tolist(), strict=True)))

    def residuals(values: Floats) -> Floats:
        try:
            force = lateral_force(specimen.with_rules(rules_at(values)), displacement)
        except ModelError:  # no hinge has these constants
            force = -measured
        return np.append(force_residuals(displacement, force, measured), _PULL * (values - start))

    def slopes(values: Floats) -> Floats:
        """Over a step wide enough to pass the kinks of single rows."""
        here, steps = residuals(values), np.where(values + 0.01 > high, -0.01, 0.01)
        return np.array(
            [(residuals(values + step) - here) / step.sum() for step in np.diag(steps)]
        ).T

    # The pinching factor is clipped, so the search starts where its offset has an effect.
    span_ratio = specimen.shear_span / specimen.section.effective_depth
    unclipped = given.pinching_slope * span_ratio - min(given.pinching_factor(span_ratio), 1.0)
    found = [start]
    for share in _ROTATION_STARTS:
        first = start.copy()
        first[FITTED.index("rotation_factor")] *= share
        first[FITTED.index("pinching_offset")] = unclipped
        best = least_squares(residuals, first.clip(low, high), slopes, (low, high), max_nfev=40).x
        found.append(best.round(_DIGITS).clip(low, high))
    return rules_at(min(found, key=lambda values: float(np.linalg.norm(residuals(values)))))
