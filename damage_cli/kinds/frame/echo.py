"""The input of a frame job, as it was understood."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np

from damage_cli.kinds.frame.columns import as_given
from damage_cli.report.table import Column, Table
from solver.frame.analyses import Analysis, EndForces, Gravity, Pushover, TimeHistory
from solver.frame.behaviours import BeamColumn, Interaction, Truss, YieldSurface
from solver.frame.model import Direction, Frame, MemberGroup, RigidEnds

_LETTERS = {Direction.X: "X", Direction.Y: "Y", Direction.ROTATION: "R"}
_SHAPES = {Interaction.NONE: "BEAM", Interaction.STEEL: "STEEL", Interaction.CONCRETE: "CONCRETE"}


def frame_tables(frame: Frame) -> Iterator[Table]:
    yield _nodes(frame)
    groups = frame.groups
    yield Table(
        "ELEMENT GROUPS",
        [
            Column("GROUP", "I6", range(1, len(groups) + 1)),
            Column("ELEMENTS", "I9", [len(group.members) for group in groups]),
            Column("P-DELTA", "A8", ["YES" if group.p_delta else "NO" for group in groups]),
            as_given("DAMPING\nBETA", [group.damping for group in groups]),
            Column("TITLE", "A8", [group.title or None for group in groups]),
        ],
    )
    for number, group in enumerate(groups, start=1):
        yield from _group(frame, number, group)
    terms = [(at, term) for at, gauge in enumerate(frame.gauges, start=1) for term in gauge.terms]
    if terms:
        yield Table(
            "TERMS OF THE GENERALIZED DISPLACEMENTS",
            [
                Column("NUMBER", "I7", [at for at, _ in terms]),
                Column("NODE", "I8", [term.node for _, term in terms]),
                Column("DIRECTION", "A10", [term.direction.name for _, term in terms]),
                as_given("WEIGHT", [term.weight for _, term in terms]),
            ],
        )


def _nodes(frame: Frame) -> Table:
    nodes, rows = frame.nodes, {node.number: row for row, node in enumerate(frame.nodes)}
    masses, dampers = np.zeros((2, len(nodes), 3))
    for mass in frame.masses:
        masses[rows[mass.node], mass.direction] += mass.mass
        dampers[rows[mass.node], mass.direction] += mass.mass * mass.damping
    heaviest = (np.arange(len(nodes)), masses.argmax(axis=1))
    alphas = [
        c / m if m else None for c, m in zip(dampers[heaviest], masses[heaviest], strict=True)
    ]
    masters: list[list[int | None]] = [[None] * len(nodes) for _ in Direction]
    for slaving in frame.slavings:
        for way in slaving.directions:
            masters[way][rows[slaving.slave]] = slaving.master
    fixed = ["".join(_LETTERS[way] for way in sorted(node.fixed)) or None for node in nodes]
    return Table(
        "NODES",
        [
            Column("NODE", "I8", list(rows)),
            as_given("X", [node.x for node in nodes]),
            as_given("Y", [node.y for node in nodes]),
            Column("FIXED", "A6", fixed),
            *(Column(f"MASTER\nIN {_LETTERS[way]}", "I8", masters[way]) for way in Direction),
            *(as_given(f"MASS\nIN {_LETTERS[way]}", masses[:, way].tolist()) for way in Direction),
            as_given("DAMPING\nALPHA", alphas),
        ],
    )


def _group(frame: Frame, number: int, group: MemberGroup) -> Iterator[Table]:
    members = group.members
    element = Column("ELEMENT", "I8", [member.number for member in members])
    columns = [
        element,
        Column("NODE I", "I8", [member.node_i for member in members]),
        Column("NODE J", "I8", [member.node_j for member in members]),
        as_given("FLEXIBLE\nLENGTH", [frame.chord(member).length for member in members]),
    ]
    if any(any(member.rigid_ends) for member in members):
        for at, name in enumerate(RigidEnds._fields):
            heading = "RIGID END\n" + name.upper().replace("_", " AT ")
            columns.append(as_given(heading, [member.rigid_ends[at] for member in members]))
    yield Table(f"ELEMENTS OF GROUP {number}", columns)
    behaviours: list[Any] = [member.behaviour for member in members]
    if isinstance(behaviours[0], Truss):
        yield Table(f"PROPERTIES OF GROUP {number}", [element, *_truss_columns(behaviours)])
    elif isinstance(behaviours[0], BeamColumn):
        yield Table(f"PROPERTIES OF GROUP {number}", [element, *_beam_columns(behaviours)])
        yield _surfaces(number, element.values, behaviours)


def _attributes(items: Sequence[Any], **headings: str) -> list[Column]:
    return [
        as_given(text, [getattr(each, name) for each in items]) for name, text in headings.items()
    ]


def _truss_columns(bars: Sequence[Truss]) -> list[Column]:
    return [
        *_attributes(
            bars,
            modulus="MODULUS",
            hardening="HARDENING",
            area="AREA",
            tension_yield="YIELD STRESS\nIN TENSION",
            compression_yield="YIELD STRESS\nIN COMPRESSION",
        ),
        Column("IN\nCOMPRESSION", "A8", ["BUCKLES" if bar.buckles else "YIELDS" for bar in bars]),
    ]


def _beam_columns(beams: Sequence[BeamColumn]) -> list[Column]:
    return [
        *_attributes(
            beams, modulus="MODULUS", hardening="HARDENING", area="AREA", inertia="INERTIA"
        ),
        *(
            as_given(name, [beam.flexural_factors[at] for beam in beams])
            for at, name in enumerate(("KII", "KJJ", "KIJ"))
        ),
        *_attributes(beams, shear_area="SHEAR\nAREA", poisson="POISSON"),
    ]


def _surfaces(group: int, numbers: Sequence[int], beams: Sequence[BeamColumn]) -> Table:
    rows = [
        (number, end, surface)
        for number, beam in zip(numbers, beams, strict=True)
        for end, surface in (
            {"BOTH": beam.yield_i}
            if beam.yield_i == beam.yield_j
            else {"I": beam.yield_i, "J": beam.yield_j}
        ).items()
    ]
    surfaces = [surface for _, _, surface in rows]

    def axial(heading: str, value: Callable[[YieldSurface], float]) -> Column:
        used = [None if each.interaction == Interaction.NONE else value(each) for each in surfaces]
        return as_given(heading, used)

    return Table(
        f"YIELD SURFACES OF GROUP {group}",
        [
            Column("ELEMENT", "I8", [number for number, _, _ in rows]),
            Column("END", "A5", [end for _, end, _ in rows]),
            Column("SHAPE", "A9", [_SHAPES[each.interaction] for each in surfaces]),
            *_attributes(surfaces, positive_moment="MY+", negative_moment="MY-"),
            axial("PC", lambda each: each.compression),
            axial("PT", lambda each: each.tension),
            axial("CORNER +\nM/MY", lambda each: each.positive_corner[0]),
            axial("CORNER +\nP/PC", lambda each: each.positive_corner[1]),
            axial("CORNER -\nM/MY", lambda each: each.negative_corner[0]),
            axial("CORNER -\nP/PC", lambda each: each.negative_corner[1]),
        ],
    )


def load_tables(analysis: Analysis) -> Iterator[Table]:
    if isinstance(analysis, TimeHistory):
        yield _motions(analysis)
    if not isinstance(analysis, Gravity | Pushover):
        return
    nodal = _totals(((load.node,), load[1:]) for load in analysis.loads.nodal)
    if nodal:
        yield _load_table("NODAL LOADS", ("NODE",), ("X", "Y", "MOMENT"), nodal)
    spans = _totals((load[:2], load.fixed_end) for load in analysis.loads.spans)
    if spans:
        headings = [name.upper().replace("_", " AT ") for name in EndForces._fields]
        yield _load_table("FIXED-END FORCES, IN LOCAL AXES", ("GROUP", "ELEMENT"), headings, spans)


def _totals(loads: Iterator[tuple[tuple[int, ...], Sequence[float]]]) -> dict[tuple[int, ...], Any]:
    totals: dict[tuple[int, ...], Any] = {}
    for key, forces in loads:
        totals[key] = totals.get(key, 0) + np.array(forces)
    return dict(sorted(totals.items()))


def _load_table(
    title: str, keys: Sequence[str], headings: Sequence[str], totals: dict[tuple[int, ...], Any]
) -> Table:
    forces = np.array(list(totals.values())).T.tolist()
    return Table(
        title,
        [
            *(Column(name, "I8", [key[at] for key in totals]) for at, name in enumerate(keys)),
            *(as_given(*pair) for pair in zip(headings, forces, strict=True)),
        ],
    )


def _motions(analysis: TimeHistory) -> Table:
    shaking = analysis.excitations
    return Table(
        "GROUND MOTION",
        [
            Column("DIRECTION", "A10", [each.direction.name for each in shaking]),
            Column("RECORD", "A8", [each.motion.name for each in shaking]),
            Column("POINTS", "I8", [each.motion.npts for each in shaking]),
            as_given("INTERVAL", [each.motion.dt for each in shaking]),
            as_given("START", [each.start for each in shaking]),
            as_given("FACTOR", [each.factor for each in shaking]),
            as_given("PEAK, IN\nDECK UNITS", [each.motion.peak * each.factor for each in shaking]),
        ],
    )
