"""The concrete member as an element of the frame engine.

Along its axis it is elastic, but that in tension it carries no more than its bars do.
"""

from collections.abc import Hashable
from functools import lru_cache
from typing import Protocol

import numpy as np

from solver.arrays import Record, Records, layout
from solver.concrete.limits import COLLAPSED, LIMITS, follow_limits, new_limits
from solver.concrete.member import MEMBER, commit_member, new_member, try_member
from solver.concrete.model import HingedBeam, Role
from solver.concrete.section import AnySection
from solver.errors import ModelError
from solver.frame.elements.contract import Collapse, ElementType

_STRETCHING = 1e-4  # the axial stiffness once all the bars have yielded, over the elastic one

STATE = layout(
    "axial_stiffness",
    "yield_elongation",
    "other_energy",  # the axial strain energy, less the share of bending's that is the span load's
    bending=MEMBER,
    limits=LIMITS,
)


class _Described(Hashable, Protocol):
    """What the element needs of a `ConcreteMember`, whose module imports this one."""

    @property
    def name(self) -> str: ...
    @property
    def length(self) -> float: ...
    @property
    def axial_stiffness(self) -> float: ...
    @property
    def sections(self) -> tuple[AnySection, AnySection]: ...
    def mechanics(self) -> HingedBeam: ...
    def role(self) -> Role: ...


@lru_cache(maxsize=4096)
def _new_state(member: _Described, length: float) -> Record:
    """Cached, since each run of a study assembles its frame afresh."""
    if abs(length - member.length) > 1e-9 * length:
        raise ModelError(f"{member.name} is {length:g} long, not {member.length:g}")
    state, beam = np.zeros(1, STATE)[0], member.mechanics()
    state["bending"] = new_member(beam)
    state["limits"] = limits = new_limits(beam, member.sections, member.role())
    ends = limits["end_i"], limits["end_j"]
    tension = min(each["capacity"]["tensile_strength"] + each["unmodelled_load"] for each in ends)
    state["axial_stiffness"] = member.axial_stiffness / length
    state["yield_elongation"] = tension / state["axial_stiffness"]
    return state


def _try(state: Record, basic: Record) -> None:
    member = state.bending
    try_member(member, basic.rotation_i, basic.rotation_j, basic.fixed_i, basic.fixed_j)
    basic.moment_i, basic.moment_j = member.moment_i, member.moment_j
    basic.tangent_ii, basic.tangent_jj = member.tangent_ii, member.tangent_jj
    basic.tangent_ij, basic.tangent_axial = member.tangent_ij, state.axial_stiffness
    basic.plastic_elongation = 0.0
    if basic.elongation > state.yield_elongation:
        # The crack closes along the same line, so this has no history.
        basic.plastic_elongation = (1 - _STRETCHING) * (basic.elongation - state.yield_elongation)
        basic.tangent_axial *= _STRETCHING
    basic.axial = state.axial_stiffness * (basic.elongation - basic.plastic_elongation)


def _commit(state: Record, basic: Record) -> None:
    member, limits = state.bending, state.limits
    commit_member(member, basic.position)
    follow_limits(limits, member, basic)
    slip = member.slip * member.rotation_per_slip
    basic.plastic_i, basic.plastic_j = slip - member.end_i.plastic, slip + member.end_j.plastic
    if limits.is_squashed:
        basic.collapsed = Collapse.SQUASHED.value
    elif limits.stage == COLLAPSED:
        basic.collapsed = Collapse.AXIAL_FAILURE.value
    fixed_i, fixed_j = basic.fixed_i, basic.fixed_j
    state.other_energy = (
        basic.axial * (basic.elongation + basic.plastic_elongation) / 2
        - (fixed_i * basic.rotation_i + fixed_j * basic.rotation_j)
        - member.flexibility * (fixed_i * fixed_i - fixed_i * fixed_j + fixed_j * fixed_j)
    )


def _stored_energy(states: Records) -> float:
    members = states["bending"]
    first, second = (members[end]["moment"] for end in ("end_i", "end_j"))
    energy = states["other_energy"] + members["flexibility"] * (
        first * first + first * second + second * second
    )
    for end in (members["end_i"], members["end_j"]):
        energy += end["hinge_length"] * end["moment"] * _recovery(end["hinge"]) / 2
    whole_length = members["rotation_per_slip"] / members["per_length"]
    energy += whole_length * members["shear"] * _recovery(members["spring"]) / 2
    return float(energy.sum())


def _recovery(hinges: Records) -> Records:
    """The plastic curvature that softened unloading would take back."""
    return hinges["moment"] * (1 / hinges["elastic_slope"] - 1 / hinges["stiffness"])


def _readout(state: Record) -> bytes:
    """Numpy is slow to copy one nested record, and quick to read many from their bytes."""
    return bytes(state.tobytes())


CONCRETE = ElementType("concrete", STATE, _new_state, _try, _commit, _readout, _stored_energy)
