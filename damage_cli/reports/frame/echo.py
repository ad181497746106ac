"""The input of a frame job, as it was understood."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np

from damage_cli.render.tables import Column, Table
from damage_cli.reports.frame.columns import as_given
from damage_cli.reports.frame.springs import spring_caps, spring_properties
from solver.frame.analyses import Analysis, EndForces, Gravity, Pushover, TimeHistory
from solver.frame.elements.behaviours import BeamColumn, Interaction, Spring, Truss, YieldSurface
from solver.frame.model import Direction, Frame, MemberGroup, RigidEnds

_LETTERS = {Direction.X: "X", Direction.Y: "Y", Direction.ROTATION: "R"}
_SHAPES = {Interaction.NONE: "BEAM", Interaction.STEEL: "STEEL", Interaction.CONCRETE: "CONCRETE"}


def input_tables(frame: Frame) -> dict[str, Any]:
    return {
        "nodes": _nodes(frame),
        "element_groups": _groups(frame.groups),
        "groups": [_group(frame, *each) for each in enumerate(frame.groups, start=1)],
        "gauge_terms": _gauge_terms(frame),
    }


def _groups(groups: Sequence[MemberGroup]) -> Table:
    columns = [
        Column("GROUP", range(1, len(groups) + 1)),
        Column("ELEMENTS", [len(group.members) for group in groups]),
        Column("P-DELTA", ["YES" if group.p_delta else "NO" for group in groups]),
        as_given("DAMPING BETA", [group.damping for group in groups]),
        Column("TITLE", [group.title or None for group in groups]),
    ]
    return Table("ELEMENT GROUPS", columns)


def _gauge_terms(frame: Frame) -> Table | None:
    terms = [(at, term) for at, gauge in enumerate(frame.gauges, start=1) for term in gauge.terms]
    columns = [
        Column("NUMBER", [at for at, _ in terms]),
        Column("NODE", [term.node for _, term in terms]),
        Column("DIRECTION", [term.direction.name for _, term in terms]),
        as_given("WEIGHT", [term.weight for _, term in terms]),
    ]
    return Table("TERMS OF THE GENERALIZED DISPLACEMENTS", columns) if terms else None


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
            Column("NODE", list(rows)),
            as_given("X", [node.x for node in nodes]),
            as_given("Y", [node.y for node in nodes]),
            Column("FIXED", fixed),
            *(Column(f"MASTER IN {_LETTERS[way]}", masters[way]) for way in Direction),
            *(as_given(f"MASS IN {_LETTERS[way]}", masses[:, way].tolist()) for way in Direction),
            as_given("DAMPING ALPHA", alphas),
        ],
    )


def _group(frame: Frame, number: int, group: MemberGroup) -> dict[str, Table]:
    members = group.members
    element = Column("ELEMENT", [member.number for member in members])
    columns = [
        element,
        Column("NODE I", [member.node_i for member in members]),
        Column("NODE J", [member.node_j for member in members]),
        as_given("FLEXIBLE LENGTH", [frame.chord(member).length for member in members]),
    ]
    if any(any(member.rigid_ends) for member in members):
        for at, name in enumerate(RigidEnds._fields):
            column = "RIGID END " + name.upper().replace("_", " AT ")
            columns.append(as_given(column, [member.rigid_ends[at] for member in members]))
    tables = {"elements": Table(f"ELEMENTS OF GROUP {number}", columns)}
    behaviours: list[Any] = [member.behaviour for member in members]
    if isinstance(behaviours[0], Truss):
        tables["bars"] = Table(
            f"PROPERTIES OF GROUP {number}", [element, *_truss_columns(behaviours)]
        )
    elif isinstance(behaviours[0], BeamColumn):
        tables["beams"] = Table(
            f"PROPERTIES OF GROUP {number}", [element, *_beam_columns(behaviours)]
        )
        tables["yield_surfaces"] = _surfaces(number, element.values, behaviours)
    elif isinstance(behaviours[0], Spring):
        columns = [element, *spring_properties(behaviours)]
        tables["springs"] = Table(f"PROPERTIES OF GROUP {number}", columns)
        if any(each.can_lose_strength for each in behaviours):
            tables["caps"] = Table(f"CAPS OF GROUP {number}", [element, *spring_caps(behaviours)])
    return tables


def _attributes(items: Sequence[Any], **names: str) -> list[Column]:
    return [as_given(text, [getattr(each, name) for each in items]) for name, text in names.items()]


def _truss_columns(bars: Sequence[Truss]) -> list[Column]:
    return [
        *_attributes(
            bars,
            modulus="MODULUS",
            hardening="HARDENING",
            area="AREA",
            tension_yield="YIELD STRESS IN TENSION",
            compression_yield="YIELD STRESS IN COMPRESSION",
        ),
        Column("IN COMPRESSION", ["BUCKLES" if bar.buckles else "YIELDS" for bar in bars]),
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
        *_attributes(beams, shear_area="SHEAR AREA", poisson="POISSON"),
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

    def axial(name: str, value: Callable[[YieldSurface], float]) -> Column:
        used = [None if each.interaction == Interaction.NONE else value(each) for each in surfaces]
        return as_given(name, used)

    return Table(
        f"YIELD SURFACES OF GROUP {group}",
        [
            Column("ELEMENT", [number for number, _, _ in rows]),
            Column("END", [end for _, end, _ in rows]),
            Column("SHAPE", [_SHAPES[each.interaction] for each in surfaces]),
            *_attributes(surfaces, positive_moment="MY+", negative_moment="MY-"),
            axial("PC", lambda each: each.compression),
            axial("PT", lambda each: each.tension),
            axial("CORNER + M/MY", lambda each: each.positive_corner[0]),
            axial("CORNER + P/PC", lambda each: each.positive_corner[1]),
            axial("CORNER - M/MY", lambda each: each.negative_corner[0]),
            axial("CORNER - P/PC", lambda each: each.negative_corner[1]),
        ],
    )


def load_tables(analysis: Analysis) -> dict[str, Table]:
    if isinstance(analysis, TimeHistory):
        return {"ground_motion": _motions(analysis)}
    tables: dict[str, Table] = {}
    if not isinstance(analysis, Gravity | Pushover):
        return tables
    if nodal := _totals(((load.node,), load[1:]) for load in analysis.loads.nodal):
        tables["nodal"] = _load_table("NODAL LOADS", ("NODE",), ("X", "Y", "MOMENT"), nodal)
    if spans := _totals((load[:2], load.fixed_end) for load in analysis.loads.spans):
        names = [name.upper().replace("_", " AT ") for name in EndForces._fields]
        tables["fixed_end"] = _load_table("FIXED-END FORCES", ("GROUP", "ELEMENT"), names, spans)
    return tables


def _totals(loads: Iterator[tuple[tuple[int, ...], Sequence[float]]]) -> dict[tuple[int, ...], Any]:
    totals: dict[tuple[int, ...], Any] = {}
    for key, forces in loads:
        totals[key] = totals.get(key, 0) + np.array(forces)
    return dict(sorted(totals.items()))


def _load_table(
    table: str, keys: Sequence[str], names: Sequence[str], totals: dict[tuple[int, ...], Any]
) -> Table:
    forces = np.array(list(totals.values())).T.tolist()
    return Table(
        table,
        [
            *(Column(name, [key[at] for key in totals]) for at, name in enumerate(keys)),
            *(as_given(*pair) for pair in zip(names, forces, strict=True)),
        ],
    )


def _motions(analysis: TimeHistory) -> Table:
    shaking = analysis.excitations
    return Table(
        "GROUND MOTION",
        [
            Column("DIRECTION", [each.direction.name for each in shaking]),
            Column("RECORD", [each.motion.name for each in shaking]),
            Column("POINTS", [each.motion.npts for each in shaking]),
            as_given("INTERVAL", [each.motion.dt for each in shaking]),
            as_given("START", [each.start for each in shaking]),
            as_given("FACTOR", [each.factor for each in shaking]),
            as_given("PEAK, IN DECK UNITS", [each.motion.peak * each.factor for each in shaking]),
        ],
    )
