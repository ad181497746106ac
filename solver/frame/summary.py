"""Makes the response of an analysis from the state in which it ended."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from solver.arrays import Record
from solver.frame import kernel_state
from solver.frame.analyses import Analysis, Pushover, TimeHistory
from solver.frame.assembly import COLLAPSE_ROTATION, Assembly, ElementGroup, node_distances
from solver.frame.elements.contract import Collapse
from solver.frame.kernel_state import ELONGATION, FRAME_READINGS, MEMBER_READINGS, SWAY
from solver.frame.model import Direction
from solver.frame.moving_period import longest_window_period
from solver.frame.readings import Readings, worst_lines
from solver.frame.results import (
    ENERGY_TOLERANCE,
    Energy,
    Envelope,
    GroupResponse,
    Histories,
    Outcome,
    PeakDrifts,
    Response,
)
from solver.frame.sparse import quadratic_form
from solver.frame.stepping import PARTS
from solver.remarks import Remark

_OUTCOMES = {
    kernel_state.RUNNING: Outcome.COMPLETED,
    kernel_state.COLLAPSED: Outcome.COLLAPSED,
    kernel_state.UNSTABLE: Outcome.UNSTABLE,
    kernel_state.NOT_CONVERGED: Outcome.NOT_CONVERGED,
}
_POSITIONS = {
    kernel_state.LOAD: "load factor {:.6g}",
    kernel_state.DISPLACEMENT: "displacement {:.6g}",
    kernel_state.GROUND: "time {:.6g} s",
}
_PLASTIC_DEFORMATIONS = ("plastic_elongation", "plastic_i", "plastic_j")
_ROUNDING_STRAIN = 1e-12


class StartingEnergies(NamedTuple):
    """The energies that an analysis begins with."""

    kinetic: float
    stored: list[float | None]

    @classmethod
    def of(cls, assembly: Assembly) -> "StartingEnergies":
        return cls(kinetic_energy(assembly), [_stored(group) for group in assembly.groups])


def summarize(
    analysis: Analysis,
    assembly: Assembly,
    readings: Readings,
    start: StartingEnergies,
    histories: Histories | None,
    undamaged_period: float | None,
) -> Response:
    state, frame, numbering = assembly.structure.state[0], assembly.frame, assembly.numbering
    whole = readings.envelope()
    supports = numbering.freedoms[numbering.free :]
    is_fixed = np.array([way in frame.node(node).fixed for node, way in supports], bool)
    energy, longest_period = _energy(assembly, start.kinetic), None
    if isinstance(analysis, TimeHistory) and analysis.track_period:
        eigenvalue = state["lowest_eigenvalue"]
        longest_period = 2 * math.pi / math.sqrt(eigenvalue) if eigenvalue else math.inf
    is_shaken = isinstance(analysis, TimeHistory)
    base_shear = whole[readings.whole[FRAME_READINGS.index("base_shear")]]
    outcome, stop = _OUTCOMES[state["status"]], _stop(assembly)
    if outcome is Outcome.NOT_CONVERGED and _has_no_strength(analysis, state, base_shear):
        outcome = Outcome.COLLAPSED
        stop = f"collapse at {_when(state)}: the frame has no lateral strength left"
    return Response(
        analysis=analysis,
        outcome=outcome,
        stop=stop,
        reached=float(state["last_position"]),
        step=float(state["step"]),
        steps=int(state["commits"]),
        iterations=int(state["iterations"]),
        cuts=int(state["cuts"]),
        nodes=whole[readings.nodes],
        gauges=whole[readings.gauges],
        story_drifts=worst_lines(whole, readings.story_lines),
        named_story_drifts=worst_lines(whole, readings.named_story_lines),
        supports=tuple(each for each, fixed in zip(supports, is_fixed, strict=True) if fixed),
        reactions=whole[readings.reactions[is_fixed]],
        base_shear=base_shear,
        load_factor=whole[readings.whole[FRAME_READINGS.index("load_factor")]],
        groups=tuple(
            _group(assembly, group, whole[readings.members[group.members]], stored)
            for group, stored in zip(assembly.groups, start.stored, strict=True)
        ),
        energy=energy,
        histories=histories,
        longest_period=longest_period,
        window_period=longest_window_period(state["window"]),
        undamaged_period=undamaged_period,
        remarks=tuple(_remarks(analysis, assembly, energy)),
        floors=readings.floor_peaks(whole) if is_shaken else None,
        named_floors=readings.floor_peaks(whole, named=True) if is_shaken else None,
    )


def summarize_drifts(assembly: Assembly, readings: Readings, starting_kinetic: float) -> PeakDrifts:
    return PeakDrifts(
        _OUTCOMES[assembly.structure.state[0]["status"]],
        _energy(assembly, starting_kinetic).error,
        readings.peak_drifts(readings.story_lines),
        readings.peak_drifts(readings.named_story_lines),
    )


def kinetic_energy(assembly: Assembly) -> float:
    return quadratic_form(assembly.structure.mass, assembly.equations["last_velocity"]) / 2


def _stored(group: ElementGroup) -> float | None:
    return group.type.stored_energy(group.states) if group.type.stored_energy else None


def _group(
    assembly: Assembly, group: ElementGroup, envelope: Envelope, stored_before: float | None
) -> GroupResponse:
    members = assembly.structure.members[group.members]
    work, stored = float(members["work"][:, :SWAY].sum()), _stored(group)
    accumulated = {
        name: members["accumulated"][:, at].copy() for at, name in enumerate(_PLASTIC_DEFORMATIONS)
    }
    dissipated = None
    if stored is not None and stored_before is not None:
        has_yielded = members["accumulated"].any()
        dissipated = work - (stored - stored_before) if has_yielded else 0.0
    return GroupResponse(
        group.type.name,
        {name: envelope[:, at] for at, name in enumerate(MEMBER_READINGS)},
        accumulated,
        tuple(group.type.readout(state) for state in group.states),
        work,
        dissipated,
    )


def _energy(assembly: Assembly, starting_kinetic: float) -> Energy:
    state, members = assembly.structure.state[0], assembly.structure.members
    # If the loads move nothing, the input is only rounding, and is no measure for the error.
    rounding = _ROUNDING_STRAIN * state["force_scale"] * node_distances(members).max()
    return Energy(
        input=float(state["input_work"]),
        held_loads=float(state["held_work"]),
        p_delta=0.0 - float(members["work"][:, SWAY].sum()),
        kinetic=kinetic_energy(assembly) - starting_kinetic,
        damping=float(state["viscous_work"]),
        members=float(members["work"][:, :SWAY].sum()),
        reference=float(max(state["peak_input_work"] + starting_kinetic, rounding)),
    )


def _has_no_strength(analysis: Analysis, state: Record, base_shear: Envelope) -> bool:
    """Whether a pushover's base shear has fallen through zero, and now holds the frame back from
    the side that it leans to. Without the control, P-delta would bring the frame down."""
    control = analysis.control if isinstance(analysis, Pushover) else None
    if control is None or control.direction != Direction.X:
        return False
    way, sway = np.sign(state["step"]), state["origin"] + state["last_position"]
    greatest = max(way * base_shear.highest, way * base_shear.lowest)
    return bool(way * sway > 0 and greatest > 0 > way * base_shear.final)


def _when(state: Record) -> str:
    return _POSITIONS[state["control"]].format(state["last_position"])


def _stop(assembly: Assembly) -> str:
    state = assembly.structure.state[0]
    status, culprit = state["status"], int(state["culprit"])
    if status == kernel_state.RUNNING:
        return ""
    when = _when(state)
    if status == kernel_state.COLLAPSED:
        return f"collapse at {when}: {_collapse(assembly, culprit)}"
    where = assembly.numbering.name(culprit)
    if status == kernel_state.UNSTABLE:
        return f"unstable past {when}: no stiffness is left at {where}"
    stop = (
        f"no equilibrium was found past {when}, even in 1/{PARTS} of a step: "
        f"the largest unbalance is at {where}"
    )
    if state["control"] == kernel_state.LOAD:
        return f"{stop}. The load may be at its peak: control a displacement to see"
    return stop


def _collapse(assembly: Assembly, at: int) -> str:
    (group, number), model = list(assembly.frame.members.items())[at]
    member, basic = assembly.structure.members[at], assembly.structure.basics[at]
    name = f"group {group}, element {number} (nodes {model.node_i} to {model.node_j})"
    if basic["collapsed"]:
        return f"{name} {Collapse(basic['collapsed']).predicate}"
    limit = assembly.frame.collapse_drift
    is_past = np.abs(member["deformation"]) * member["inverse_limit"] > 1
    if is_past[SWAY if model.spring_direction is None else ELONGATION]:
        return f"{name} passed a drift of {100 * limit:g} %"
    if is_past[ELONGATION]:
        return f"{name} changed in length by more than {100 * limit:g} %"
    return f"an end of {name} turned by more than {COLLAPSE_ROTATION:g} radian"


def _remarks(analysis: Analysis, assembly: Assembly, energy: Energy) -> Iterator[Remark]:
    state = assembly.structure.state[0]
    if isinstance(analysis, TimeHistory) and analysis.dt and analysis.dt > state["step"]:
        yield Remark(
            "time-step-shortened",
            "note",
            f"The time step of {analysis.dt:g} s would pass over points of the record, "
            f"and was shortened to {state['step']:g} s.",
        )
    if state["most_negative_pivots"] > 1:
        yield Remark(
            "several-mechanisms",
            "warning",
            "The frame lost its stiffness in more ways than one displacement can hold, so the "
            "falling part of the curve is one of several, and may not be the lowest.",
        )
    if energy.error > ENERGY_TOLERANCE:
        yield Remark(
            "energy-balance",
            "error",
            f"The energy balance is out by {energy.error:.1%}: do not trust these results.",
        )
