"""The state at the end of an analysis, to its response."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from solver.frame import kernel_state
from solver.frame.analyses import Analysis, TimeHistory
from solver.frame.assembly import Assembly, Batch, reaches
from solver.frame.elements.contract import Collapse
from solver.frame.kernel_state import FRAME_READINGS, MEMBER_READINGS
from solver.frame.moving_period import longest_window_period
from solver.frame.readings import Readings, worst_lines
from solver.frame.results import (
    ENERGY_TOLERANCE,
    Energy,
    Envelope,
    GroupResponse,
    Histories,
    Outcome,
    Response,
)
from solver.frame.stepping import COLLAPSE_ROTATION, PARTS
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
_TRAVELS = {"plastic_elongation": "travel", "plastic_i": "travel_i", "plastic_j": "travel_j"}
_ROUNDING_STRAIN = 1e-12


class Start(NamedTuple):
    """The energies that an analysis begins with."""

    kinetic: float
    stored: list[float | None]

    @classmethod
    def of(cls, assembly: Assembly) -> "Start":
        return cls(_kinetic(assembly), [_stored(batch) for batch in assembly.batches])


def summarize(
    analysis: Analysis,
    assembly: Assembly,
    readings: Readings,
    start: Start,
    histories: Histories | None,
    undamaged_period: float | None,
) -> Response:
    progress, frame, numbering = assembly.structure.progress[0], assembly.frame, assembly.numbering
    whole = readings.envelope()
    supports = numbering.freedoms[numbering.free :]
    is_fixed = np.array([way in frame.node(node).fixed for node, way in supports], bool)
    energy, longest_period = _energy(assembly, start), None
    if isinstance(analysis, TimeHistory) and analysis.track_period:
        eigenvalue = progress["lowest_eigenvalue"]
        longest_period = 2 * math.pi / math.sqrt(eigenvalue) if eigenvalue else math.inf
    is_shaken = isinstance(analysis, TimeHistory)
    return Response(
        analysis=analysis,
        outcome=_OUTCOMES[progress["status"]],
        stop=_stop(assembly),
        reached=float(progress["last_position"]),
        step=float(progress["step"]),
        steps=int(progress["commits"]),
        iterations=int(progress["iterations"]),
        cuts=int(progress["cuts"]),
        nodes=whole[readings.nodes],
        gauges=whole[readings.gauges],
        story_drifts=worst_lines(whole, readings.story_lines),
        named_story_drifts=worst_lines(whole, readings.named_story_lines),
        supports=tuple(each for each, fixed in zip(supports, is_fixed, strict=True) if fixed),
        reactions=whole[readings.reactions[is_fixed]],
        base_shear=whole[FRAME_READINGS.index("base_shear")],
        load_factor=whole[FRAME_READINGS.index("load_factor")],
        groups=tuple(
            _group(assembly, batch, whole[readings.members[batch.members]], stored)
            for batch, stored in zip(assembly.batches, start.stored, strict=True)
        ),
        energy=energy,
        histories=histories,
        longest_period=longest_period,
        window_period=longest_window_period(progress["window"]),
        undamaged_period=undamaged_period,
        remarks=tuple(_remarks(analysis, assembly, energy)),
        floors=readings.floor_peaks(whole) if is_shaken else None,
        named_floors=readings.floor_peaks(whole, named=True) if is_shaken else None,
    )


def _kinetic(assembly: Assembly) -> float:
    return assembly.quadratic("mass", assembly.structure.equations["last_velocity"]) / 2


def _stored(batch: Batch) -> float | None:
    return batch.type.stored_energy(batch.states) if batch.type.stored_energy else None


def _group(
    assembly: Assembly, batch: Batch, envelope: Envelope, stored_before: float | None
) -> GroupResponse:
    members = assembly.structure.members[batch.members]
    work, stored = float(members["work"].sum()), _stored(batch)
    accumulated = {name: members[field].copy() for name, field in _TRAVELS.items()}
    dissipated = None
    if stored is not None and stored_before is not None:
        has_yielded = any(travel.any() for travel in accumulated.values())
        dissipated = work - (stored - stored_before) if has_yielded else 0.0
    return GroupResponse(
        batch.type.name,
        {name: envelope[:, at] for at, name in enumerate(MEMBER_READINGS)},
        accumulated,
        tuple(batch.type.readout(state) for state in batch.states),
        work,
        dissipated,
    )


def _energy(assembly: Assembly, start: Start) -> Energy:
    progress, members = assembly.structure.progress[0], assembly.structure.members
    # Loads that move nothing put in only rounding, and an error of that is no error.
    rounding = _ROUNDING_STRAIN * progress["force_scale"] * reaches(members).max()
    return Energy(
        input=float(progress["input_work"]),
        held_loads=float(progress["held_work"]),
        p_delta=0.0 - float(members["sway_work"].sum()),
        kinetic=_kinetic(assembly) - start.kinetic,
        damping=float(progress["viscous_work"]),
        members=float(members["work"].sum()),
        reference=float(max(progress["peak_input_work"] + start.kinetic, rounding)),
    )


def _stop(assembly: Assembly) -> str:
    progress = assembly.structure.progress[0]
    status, culprit = progress["status"], int(progress["culprit"])
    if status == kernel_state.RUNNING:
        return ""
    when = _POSITIONS[progress["drive"]].format(progress["last_position"])
    if status == kernel_state.COLLAPSED:
        return f"collapse at {when}: {_collapse(assembly, culprit)}"
    where = assembly.numbering.name(culprit)
    if status == kernel_state.UNSTABLE:
        return f"unstable past {when}: no stiffness is left at {where}"
    hint = ". The load may be at its peak: control a displacement to see"
    return (
        f"no equilibrium was found past {when}, even in 1/{PARTS} of a step: "
        f"the largest unbalance is at {where}{hint * int(progress['drive'] == kernel_state.LOAD)}"
    )


def _collapse(assembly: Assembly, at: int) -> str:
    (group, number), model = list(assembly.frame.members.items())[at]
    member, basic = assembly.structure.members[at], assembly.structure.basics[at]
    name = f"group {group}, element {number} (nodes {model.node_i} to {model.node_j})"
    if basic["collapsed"]:
        return f"{name} {Collapse(basic['collapsed']).predicate}"
    limit = assembly.frame.collapse_drift
    across = member["sway"] if model.spring_direction is None else basic["elongation"]
    if abs(across) * member["inverse_reach"] > limit:
        return f"{name} passed a drift of {100 * limit:g} %"
    if abs(basic["elongation"]) * member["inverse_reach"] > limit:
        return f"{name} changed in length by more than {100 * limit:g} %"
    return f"an end of {name} turned by more than {COLLAPSE_ROTATION:g} radian"


def _remarks(analysis: Analysis, assembly: Assembly, energy: Energy) -> Iterator[Remark]:
    progress = assembly.structure.progress[0]
    if isinstance(analysis, TimeHistory) and analysis.dt and analysis.dt > progress["step"]:
        yield Remark(
            "time-step-shortened",
            "note",
            f"The time step of {analysis.dt:g} s would pass over points of the record, "
            f"and was shortened to {progress['step']:g} s.",
        )
    if progress["most_soft_pivots"] > 1:
        yield Remark(
            "several-mechanisms",
            "warning",
            "The frame lost its stiffness in more ways than one displacement can hold, so the "
            "falling part of the curve is one of several, and may not be the lowest.",
        )
    if energy.error > ENERGY_TOLERANCE:
        yield Remark(
            "energy-balance",
            "warning",
            f"The energy balance is out by {energy.error:.1%}: do not trust these results.",
        )
