"""The tables that echo the input of a frame job."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from damage_cli.render.tables import Column, Table
from solver.frame.analyses import Analysis, EndForces, Gravity, Pushover, TimeHistory
from solver.frame.elements.contract import Cell
from solver.frame.model import Direction, Frame, MemberGroup, RigidEnds

_LETTERS = {Direction.X: "X", Direction.Y: "Y", Direction.ROTATION: "R"}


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
        _echoed("DAMPING BETA", [group.damping for group in groups]),
        Column("TITLE", [group.title or None for group in groups]),
    ]
    return Table("ELEMENT GROUPS", columns)


def _gauge_terms(frame: Frame) -> Table | None:
    terms = [(at, term) for at, gauge in enumerate(frame.gauges, start=1) for term in gauge.terms]
    columns = [
        Column("NUMBER", [at for at, _ in terms]),
        Column("NODE", [term.node for _, term in terms]),
        Column("DIRECTION", [term.direction.name for _, term in terms]),
        _echoed("WEIGHT", [term.weight for _, term in terms]),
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
    columns = [
        Column("NODE", list(rows)),
        _echoed("X", [node.x for node in nodes]),
        _echoed("Y", [node.y for node in nodes]),
        Column("FIXED", fixed),
        *(Column(f"MASTER IN {_LETTERS[way]}", masters[way]) for way in Direction),
        *(_echoed(f"MASS IN {_LETTERS[way]}", masses[:, way].tolist()) for way in Direction),
        _echoed("DAMPING ALPHA", alphas),
    ]
    return Table("NODES", columns)


def _group(frame: Frame, number: int, group: MemberGroup) -> dict[str, Any]:
    members = group.members
    columns = [
        Column("ELEMENT", [member.number for member in members]),
        Column("NODE I", [member.node_i for member in members]),
        Column("NODE J", [member.node_j for member in members]),
        _echoed("FLEXIBLE LENGTH", [frame.chord(member).length for member in members]),
    ]
    if any(any(member.rigid_ends) for member in members):
        for at, name in enumerate(RigidEnds._fields):
            column = "RIGID END " + name.upper().replace("_", " AT ")
            columns.append(_echoed(column, [member.rigid_ends[at] for member in members]))
    elements = Table(f"ELEMENTS OF GROUP {number}", columns)
    return {"elements": elements, "constants": list(_constants(number, group))}


def _constants(number: int, group: MemberGroup) -> Iterator[dict[str, Any]]:
    """Yield each table that the group's elements describe, with one row's cells for the formats."""
    tables: dict[str, list[list[Cell]]] = {}
    for member in group.members:
        element = Cell("ELEMENT", member.number, "I8")
        for title, rows in member.behaviour.input_tables().items():
            tables.setdefault(title, []).extend([element, *row] for row in rows)
    for title, rows in tables.items():
        columns = [
            _echoed(cells[0].name, [cell.value for cell in cells])
            for cells in zip(*rows, strict=True)
        ]
        if any(value is not None for column in columns[1:] for value in column.values):
            yield {"table": Table(f"{title} OF GROUP {number}", columns), "cells": rows[0]}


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
    columns = [
        *(Column(name, [key[at] for key in totals]) for at, name in enumerate(keys)),
        *(_echoed(*pair) for pair in zip(names, forces, strict=True)),
    ]
    return Table(table, columns)


def _motions(analysis: TimeHistory) -> Table:
    shaking = analysis.excitations
    columns = [
        Column("DIRECTION", [each.direction.name for each in shaking]),
        Column("RECORD", [each.motion.name for each in shaking]),
        Column("POINTS", [each.motion.npts for each in shaking]),
        _echoed("INTERVAL", [each.motion.dt for each in shaking]),
        _echoed("START", [each.start for each in shaking]),
        _echoed("FACTOR", [each.factor for each in shaking]),
        _echoed("PEAK, IN DECK UNITS", [each.motion.peak * each.factor for each in shaking]),
    ]
    return Table("GROUND MOTION", columns)


def _echoed(name: str, values: Any) -> Column:
    """An infinite input value means that there is no limit, and is left blank."""
    return Column(name, [None if value == math.inf else value for value in values])
