"""One member driven through a laboratory test's history, compared with it, and fitted to it."""

from dataclasses import dataclass, replace

import numpy as np

from solver.arrays import Floats
from solver.concrete.cantilever import CantileverHistory, drive_cantilever
from solver.concrete.layout import ConcreteMember
from solver.concrete.model import RULE_LIMITS, HingeRules
from solver.concrete.section import AnySection, Section
from solver.errors import ModelError

_LEAST_RETURN = 0.002  # of the length: a smaller step back is a gauge's noise
_LEAST_OF_REACH = 0.1  # the same, of the largest displacement, for a test that stays small
_JITTERY = 0.4  # of the steps turn back; in pure noise two thirds do
_NOISE_BAND = 10  # median steps, which noise alone does not span
_FAILED_BELOW = 0.8  # of the strength on that side
_NEAR_FURTHEST = 0.95

FITTED = (
    "stiffness_factor",
    "strength_factor",
    "rotation_factor",
    "unloading_exponent",
    "pinching_offset",
)
_PULL = 0.01  # toward the deck's values, so that one which the test does not reach stays put
_ROTATION_STARTS = (1.0, 0.5, 2.0)  # the error has no slope in a capacity that is not reached
_DIGITS = 4


@dataclass(frozen=True)
class Specimen:
    member: ConcreteMember
    fixed_end: int  # 0 for I; in double curvature the two ends are alike
    double_curvature: bool
    p_delta: bool

    @property
    def section(self) -> AnySection:
        return self.member.sections[self.fixed_end]

    @property
    def shear_span(self) -> float:
        return self.member.length / (2 if self.double_curvature else 1)

    @property
    def axial_load(self) -> float:
        return self.section.axial_load if isinstance(self.section, Section) else 0.0

    def with_rules(self, rules: HingeRules) -> "Specimen":
        return replace(self, member=replace(self.member, rules=rules))


def drive(specimen: Specimen, displacement: Floats) -> CantileverHistory:
    """Its force is less P-delta's, as an actuator would read it, if the member has that."""
    member, span = specimen.member, specimen.shear_span
    drift = displacement / member.length
    history = drive_cantilever(
        specimen.section, span, drift * span, member.rules, member.hinge_length, not member.is_beam
    )
    return replace(history, force=history.force - specimen.p_delta * specimen.axial_load * drift)


def reversal_rows(displacement: Floats, length: float) -> list[int]:
    """Where the displacement turns back, and the furthest row of its last leg."""
    return _turns(displacement, _least_return(displacement, length))


def _least_return(displacement: Floats, length: float) -> float:
    return min(_LEAST_RETURN * length, _LEAST_OF_REACH * float(abs(displacement).max()))


def _turns(displacement: Floats, least: float) -> list[int]:
    values, rows, way, furthest = displacement.tolist(), [], 0, 0
    for at, value in enumerate(values):
        if not way:
            way, furthest = (value > least) - (value < -least), at
        elif way * (value - values[furthest]) > 0:
            furthest = at
        elif way * (values[furthest] - value) > least:
            rows.append(furthest)
            way, furthest = -way, at
    return [*rows, furthest]


def without_jitter(displacement: Floats, length: float) -> tuple[Floats, float]:
    """Remove a gauge's noise, which a hinge would take for reversals.

    Where the noise is larger than the steps, each leg is held at its furthest displacement so far.
    Also returns the size of step back that was taken for noise, or 0.
    """
    steps = np.diff(displacement)
    steps = steps[steps != 0]
    if np.sum(steps[1:] * steps[:-1] < 0) <= _JITTERY * len(steps):
        return displacement, 0.0
    band = _NOISE_BAND * float(np.median(abs(steps)))
    if band > _least_return(displacement, length):  # the rows are true reversals
        return displacement, 0.0
    held, start = displacement.copy(), 0
    for end in _turns(displacement, band):
        furthest = np.maximum if displacement[end] > displacement[start] else np.minimum
        held[start : end + 1] = furthest.accumulate(displacement[start : end + 1])
        start = end
    return held, band


def work_done(displacement: Floats, force: Floats) -> Floats:
    """The cumulative work, by the trapezoidal rule."""
    steps = np.diff(displacement) * (force[1:] + force[:-1]) / 2
    return np.concatenate([[0.0], np.cumsum(steps)])


def force_residuals(displacement: Floats, computed: Floats, measured: Floats) -> Floats:
    """The norm of these is the force error. A row is weighted by its step, so a pause is not."""
    path = abs(np.diff(displacement, prepend=0))
    return np.asarray((computed - measured) * np.sqrt(path / path.sum()) / abs(measured).max())


def failure_row(displacement: Floats, force: Floats, reversals: list[int]) -> int | None:
    """The first reversal, after its side's peak and near its furthest, with a fifth of the
    strength lost."""
    failed = np.zeros(len(force), bool)
    for sign in (1, -1):
        along, held = sign * displacement, sign * force
        is_out = (along > 0) & (along >= _NEAR_FURTHEST * np.maximum.accumulate(along))
        is_past_peak = np.arange(len(held)) > held.argmax()
        failed |= is_out & is_past_peak & (held < _FAILED_BELOW * held.max())
    return next((row for row in reversals if failed[row]), None)


@dataclass(frozen=True)
class Agreement:
    force_error: float  # the root mean square along the path, over the measured peak
    strength_ratio: float  # computed over measured, as is the next
    energy_ratio: float | None  # None unless work was done on the specimen


def agreement(displacement: Floats, computed: Floats, measured: Floats) -> Agreement:
    ours, theirs = (float(work_done(displacement, each)[-1]) for each in (computed, measured))
    return Agreement(
        float(np.linalg.norm(force_residuals(displacement, computed, measured))),
        float(abs(computed).max() / abs(measured).max()),
        ours / theirs if theirs > 0 else None,
    )


def fit_rules(specimen: Specimen, displacement: Floats, measured: Floats) -> HingeRules:
    """Fit the FITTED constants by least squares, and round them so that a card holds them."""
    from scipy.optimize import least_squares

    given = specimen.member.rules
    start = np.array([getattr(given, name) for name in FITTED])
    low, high = np.array([RULE_LIMITS[name] for name in FITTED], float).T

    def rules_at(values: Floats) -> HingeRules:
        return replace(given, **dict(zip(FITTED, values.tolist(), strict=True)))

    def residuals(values: Floats) -> Floats:
        try:
            force = drive(specimen.with_rules(rules_at(values)), displacement).force
        except ModelError:  # no hinge has these constants
            force = -measured
        return np.append(force_residuals(displacement, force, measured), _PULL * (values - start))

    def slopes(values: Floats) -> Floats:
        """The Jacobian, by differences wide enough to smooth the kinks of single rows."""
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
