"""The concrete member as an element of the frame engine. Its axial response is linear."""

from collections.abc import Hashable
from functools import lru_cache
from typing import Protocol

import numpy as np

from solver.concrete.capacity import new_watch
from solver.concrete.kernel_state import MEMBER, new_member
from solver.concrete.member import commit_member, try_member
from solver.concrete.model import HingedBeam
from solver.concrete.watch import WATCH, watch_member
from solver.errors import ModelError
from solver.frame.elements.contract import ElementType
from solver.jit import Record, Records, inner, layout

STATE = layout(
    "axial_stiffness",
    "other_energy",  # the axial strain energy, less the share of bending's that is the span load's
    bending=MEMBER,
    watch=WATCH,
)


class _Described(Hashable, Protocol):
    """What the element needs of a concrete member."""

    @property
    def name(self) -> str: ...
    @property
    def length(self) -> float: ...
    @property
    def axial_stiffness(self) -> float: ...
    @property
    def sections(self) -> tuple[object, object]: ...
    def mechanics(self) -> HingedBeam: ...


@lru_cache(maxsize=4096)
def _new_state(member: _Described, length: float) -> Record:
    if abs(length - member.length) > 1e-9 * length:
        raise ModelError(f"{member.name} is {length:g} long, not {member.length:g}")
    state = np.zeros(1, STATE)[0]
    state["axial_stiffness"] = member.axial_stiffness / length
    beam = member.mechanics()
    state["bending"], state["watch"] = new_member(beam), new_watch(member.sections, beam)
    return state


def _try(state: Record, basic: Record) -> None:
    member = state.bending
    try_member(member, basic.rotation_i, basic.rotation_j, basic.fixed_i, basic.fixed_j)
    basic.axial = state.axial_stiffness * basic.elongation
    basic.moment_i, basic.moment_j = member.moment_i, member.moment_j
    basic.tangent_axial, basic.tangent_ij = state.axial_stiffness, member.tangent_ij
    basic.tangent_ii, basic.tangent_jj = member.tangent_ii, member.tangent_jj


@inner
def _plastic_rotation(end: Record) -> float:
    hinge = end.hinge
    if not hinge.has_yielded:
        return 0.0
    return float(end.hinge_length * (hinge.curvature - hinge.moment / hinge.stiffness))


@inner
def _has_failed(end: Record) -> bool:
    damage = end.hinge.damage
    return bool(damage.positive.index + damage.negative.index >= 1)


def _commit(state: Record, basic: Record) -> None:
    member = state.bending
    commit_member(member, basic.position)
    basic.plastic_i = 0.0 - _plastic_rotation(member.end_i)
    basic.plastic_j = _plastic_rotation(member.end_j)
    watch_member(state.watch, basic, _has_failed(member.end_i), _has_failed(member.end_j))
    fixed_i, fixed_j = basic.fixed_i, basic.fixed_j
    state.other_energy = (
        basic.axial * basic.elongation / 2
        - (fixed_i * basic.rotation_i + fixed_j * basic.rotation_j)
        - member.flexibility * (fixed_i * fixed_i - fixed_i * fixed_j + fixed_j * fixed_j)
    )


def _stored_energy(states: Records) -> float:
    members = states["bending"]
    first, second = (members[end]["hinge"]["moment"] for end in ("end_i", "end_j"))
    energy = states["other_energy"] + members["flexibility"] * (
        first * first + first * second + second * second
    )
    for end in (members["end_i"], members["end_j"]):
        hinge = end["hinge"]
        softened = 1 / hinge["elastic_slope"] - 1 / hinge["stiffness"]
        energy += end["hinge_length"] * softened * hinge["moment"] ** 2 / 2
    return float(energy.sum())


def _readout(state: Record) -> bytes:
    """Numpy is slow to copy one nested record, and quick to read many from their bytes."""
    return bytes(state.tobytes())


CONCRETE = ElementType("concrete", STATE, _new_state, _try, _commit, _readout, _stored_energy)
