"""One member driven through a history of sway, as a laboratory test is. There is no P-delta."""

import math
from dataclasses import dataclass

import numpy as np

from solver.arrays import Floats, Integers, Records
from solver.concrete.capacity import shear_strength
from solver.concrete.ends import member_end
from solver.concrete.limits import LIMITS, follow_limits, new_limits
from solver.concrete.member import MEMBER, commit_member, new_member, try_member
from solver.concrete.model import HingedBeam, HingeRules, Role
from solver.concrete.section import AnySection, Section
from solver.frame.elements.contract import BASIC
from solver.jit import lean_kernel


@dataclass(frozen=True, eq=False)
class CantileverHistory:
    """The arrays have a row for each sway. The ratios are None for a section given by its curve."""

    force: Floats
    index: Floats
    shear_stage: Integers
    shear_ratio: Floats | None  # the largest demand over capacity so far
    axial_ratio: float | None
    failures: dict[str, int]  # the row of each kind that came, the more brittle kinds first


@lean_kernel
def _drive(
    members: Records, limits: Records, basics: Records, drifts: Floats, rows: Floats
) -> None:
    member, followed, basic = members[0], limits[0], basics[0]
    damage = member.end_i.hinge.damage
    for row in range(len(drifts)):
        basic.position = row
        try_member(member, drifts[row], drifts[row], 0.0, 0.0)
        commit_member(member, basic.position)
        rows[0, row] = member.shear
        follow_limits(followed, member, basic)
        rows[1, row] = max(damage.positive.index + damage.negative.index, followed.index)
        rows[2, row], rows[3, row] = followed.stage, followed.end_i.shear_ratio


def drive_cantilever(
    section: AnySection,
    shear_span: float,
    sways: Floats,
    rules: HingeRules = HingeRules(),  # noqa: B008  (it is frozen)
    hinge_length: float | None = None,
    is_column: bool = True,
) -> CantileverHistory:
    """A positive sway stretches the section's top, as it does a column's left face.

    A column that collapses goes on at its residual shear, so that every row has a force.
    """
    base, is_known = member_end(section, shear_span, rules, hinge_length), False
    strength = math.inf
    if isinstance(section, Section):
        strength, is_known = shear_strength(section, shear_span), True
    # The cantilever is half of a member in double curvature.
    beam = HingedBeam(2 * shear_span, base, base.turned_over(), rules, shear_strength=strength)
    members, limits = np.zeros(1, MEMBER), np.zeros(1, LIMITS)
    members[0] = new_member(beam)
    limits[0] = new_limits(beam, (section, section), Role(is_column, adds_section_load=True))
    drifts = np.asarray(sways, float) / shear_span
    rows = np.zeros((4, len(drifts)))
    _drive(members, limits, np.zeros(1, BASIC), drifts, rows)
    (force, index, stage, ratio), end = rows, limits[0]["end_i"]
    kinds = (kind for kind in ("axial", "shear", "flexure") if end[kind]["has_happened"])
    return CantileverHistory(
        force,
        index,
        stage.astype(int),
        ratio if is_known else None,
        float(end["axial_ratio"]) if is_known else None,
        {kind: int(end[kind]["position"]) for kind in kinds},
    )
