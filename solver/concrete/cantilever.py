"""One member driven through a history of sway, as a laboratory test is. There is no P-delta."""

from dataclasses import dataclass

import numpy as np

from solver.arrays import Floats
from solver.concrete.ends import member_end
from solver.concrete.kernel_state import MEMBER, new_member
from solver.concrete.member import commit_member, try_member
from solver.concrete.model import HingedBeam, HingeRules
from solver.concrete.readout import read_damage
from solver.concrete.results import HingeDamage
from solver.concrete.section import AnySection
from solver.jit import Records, lean_kernel


@dataclass(frozen=True, eq=False)
class CantileverHistory:
    force: Floats
    index: Floats
    plastic_rotation: Floats
    damage: HingeDamage
    """Of the hinge, at the end. Its `failed_at` is a row of the history, counted from 0."""


@lean_kernel
def _drive(members: Records, drifts: Floats, moments: Floats, indices: Floats) -> None:
    member = members[0]
    hinge = member.end_i.hinge
    for row in range(len(drifts)):
        try_member(member, drifts[row], drifts[row], 0.0, 0.0)
        commit_member(member, float(row))
        moments[row] = member.moment_i
        indices[row] = hinge.damage.positive.index + hinge.damage.negative.index


def drive_cantilever(
    section: AnySection,
    shear_span: float,
    sways: Floats,
    rules: HingeRules = HingeRules(),  # noqa: B008  (it is frozen)
    hinge_length: float | None = None,
) -> CantileverHistory:
    """A positive sway stretches the section's top, as it does a column's left face."""
    base = member_end(section, shear_span, rules, hinge_length)
    # The cantilever is half of a member in double curvature.
    members = np.zeros(1, MEMBER)
    members[0] = new_member(HingedBeam(2 * shear_span, base, base.turned_over(), rules))
    drifts = np.asarray(sways, float) / shear_span
    moments, indices = np.zeros((2, len(drifts)))
    _drive(members, drifts, moments, indices)
    damage = read_damage(np.array(members["end_i"]["hinge"][0]))
    plastic = drifts - moments * shear_span / (3 * base.curve.stiffness)
    return CantileverHistory(moments / shear_span, indices, plastic, damage)
