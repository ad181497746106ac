"""A frame to the arrays that the kernels work on."""

from dataclasses import dataclass, replace
from itertools import product
from typing import Literal

import numpy as np

from solver.arrays import Floats, Integers
from solver.errors import ModelError
from solver.frame import kernel_state
from solver.frame.analyses import Control, Loads
from solver.frame.elements.contract import BASIC, ElementType
from solver.frame.geometry import member_geometry
from solver.frame.kernel_state import (
    ELONGATION,
    ROTATION_I,
    ROTATION_J,
    SPAN,
    SWAY,
    Algebra,
    Structure,
)
from solver.frame.model import Direction, Frame, require
from solver.frame.newton import try_members
from solver.frame.numbering import Numbering, number_equations, row_widths
from solver.frame.skyline import (
    Factor,
    Matrices,
    factorize,
    outline,
    places,
    room,
    rows_and_columns,
)
from solver.jit import Records

MAX_MATRIX_TERMS = 5_000_000
_ROUNDING = 16 * np.finfo(float).eps
_LEAST_PIVOT = 1e-11  # of its diagonal term: any less, and under five figures are left


@dataclass(frozen=True, eq=False)
class Batch:
    """A group's elements."""

    type: ElementType
    states: Records
    members: slice


@dataclass(frozen=True, eq=False)
class Assembly:
    frame: Frame
    numbering: Numbering
    structure: Structure
    algebra: Algebra
    batches: tuple[Batch, ...]
    end_motions: Floats
    """By member: its flexible ends' movements along it, across it and around, for a unit
    displacement of each of its equations."""

    def new_factor(self) -> Factor:
        return Factor(self.algebra.factor.rows.copy(), np.zeros_like(self.algebra.factor.lower))

    def stiffness(self, tangents: Floats) -> Floats:
        """The matrix of members with these 4 x 4 tangents."""
        members = self.structure.members
        shapes = members["shape"]
        blocks = shapes.transpose(0, 2, 1) @ tangents @ shapes
        return _add_blocks(self.algebra.factor, members["equations"].astype(np.int64), blocks)

    def tangents(self) -> Floats:
        basics = self.structure.basics
        tangents = np.zeros((len(basics), 4, 4))
        tangents[:, ELONGATION, ELONGATION] = basics["tangent_axial"]
        tangents[:, ROTATION_I, ROTATION_I] = basics["tangent_ii"]
        tangents[:, ROTATION_J, ROTATION_J] = basics["tangent_jj"]
        tangents[:, ROTATION_I, ROTATION_J] = basics["tangent_ij"]
        tangents[:, ROTATION_J, ROTATION_I] = basics["tangent_ij"]
        tangents[:, SWAY, SWAY] = self.structure.members["sway_stiffness"]
        return tangents

    def quadratic(self, matrix: Literal["mass", "damping"], vector: Floats) -> float:
        """v' M v or v' C v, of a vector by equation."""
        couplings = self.structure.couplings
        counts = np.diff(self.structure.equations["couplings_end"].astype(np.int64), prepend=0)
        return float(np.repeat(vector, counts) @ (couplings[matrix] * vector[couplings["column"]]))

    def factored(self, stiffness: Floats) -> tuple[Factor, int | None]:
        """The factor of a stiffness matrix, and the first equation that it leaves with none."""
        factor = self.new_factor()
        factorize(self.algebra.matrices._replace(stiffness=stiffness), 0.0, 0.0, factor, 0)
        with np.errstate(invalid="ignore"):
            loss = np.abs(stiffness[_diagonal(factor)]) * factor.rows["inverse_pivot"]
        soft = np.flatnonzero(~((loss > 0) & (loss < 1 / _LEAST_PIVOT)))
        return factor, int(soft[0]) if soft.size else None


def assemble_frame(frame: Frame) -> Assembly:
    """Raises ModelError for a frame that cannot stand."""
    numbering = number_equations(frame)
    require(numbering.free > 0, "every node is fixed: there is nothing to analyse")
    members, end_motions = _members(frame, numbering)
    basics = np.zeros(len(members), BASIC)
    batches = _batches(frame)
    addresses = [
        (*each.type.addresses, each.states.ctypes.data, basics[each.members].ctypes.data, size)
        for each, size in ((batch, len(batch.states)) for batch in batches)
    ]
    structure = Structure(
        np.zeros(1, kernel_state.PROGRESS),
        _equations(frame, numbering, float(np.median(reaches(members)))),
        np.zeros(0, kernel_state.COUPLING),
        members,
        basics,
        np.array(addresses, kernel_state.BATCH),
    )
    try_members(structure)
    algebra = _algebra(numbering, members)
    assembly = Assembly(frame, numbering, structure, algebra, batches, end_motions)
    _require_stable(assembly)
    _fill_mass_and_damping(assembly)
    couplings = _couplings(algebra, structure.equations)
    return replace(assembly, structure=structure._replace(couplings=couplings))


def reaches(members: Records) -> Floats:
    """From node to node, of the members whose nodes are apart. With none, a unit length."""
    inverses = members["inverse_reach"]
    return 1 / inverses[inverses > 0] if inverses.any() else np.ones(1)


def _inverse(lengths: Floats) -> Floats:
    return np.divide(1, lengths, out=np.zeros_like(lengths), where=lengths > 0)


def _members(frame: Frame, numbering: Numbering) -> tuple[Records, Floats]:
    geometry = member_geometry(frame, numbering)
    members = np.zeros(len(frame.members), kernel_state.MEMBER)
    shapes = members["shape"]
    shapes[:, ELONGATION], shapes[:, SWAY] = geometry.elongation, geometry.sway
    shapes[:, ROTATION_I], shapes[:, ROTATION_J] = geometry.rotation_i, geometry.rotation_j
    members["equations"] = geometry.equations
    members["first_equation"] = geometry.equations.min(axis=1)
    members["inverse_length"] = _inverse(geometry.length)
    members["inverse_reach"] = _inverse(geometry.reach)
    members["p_delta"] = [group.p_delta for group in frame.groups for _ in group.members]
    members["p_delta"][geometry.length == 0] = 0
    ways = (member.spring_direction for member in frame.members.values())
    members["only_turns"] = [way == Direction.ROTATION for way in ways]
    return members, geometry.end_motions


def _batches(frame: Frame) -> tuple[Batch, ...]:
    batches, start = [], 0
    for number, group in enumerate(frame.groups, start=1):
        element_type = group.members[0].behaviour.element_type()
        states = np.zeros(len(group.members), element_type.state)
        for at, member in enumerate(group.members):
            try:
                states[at] = element_type.new_state(member.behaviour, frame.chord(member).length)
            except ModelError as error:
                raise ModelError(f"group {number}, element {member.number}: {error}") from None
        batches.append(Batch(element_type, states, slice(start, start + len(states))))
        start += len(states)
    return tuple(batches)


def _equations(frame: Frame, numbering: Numbering, typical_length: float) -> Records:
    equations = np.zeros(len(numbering.freedoms), kernel_state.EQUATION)
    directions = np.array([direction for _, direction in numbering.freedoms])
    equations["per_force"] = np.where(directions == Direction.ROTATION, 1 / typical_length, 1)
    equations["per_displacement"] = 1 / equations["per_force"]
    equations["in_base_shear"] = directions == Direction.X
    for mass in frame.masses:
        if mass.direction != Direction.ROTATION:
            field = "ground_x" if mass.direction == Direction.X else "ground_y"
            for equation, weight in numbering.terms(mass.node, mass.direction):
                if equation < numbering.free:
                    equations[field][equation] -= weight * mass.mass
    return equations


def _algebra(numbering: Numbering, members: Records) -> Algebra:
    # A node's own equations are coupled by the mass on a rigid link, even with no member there.
    coupled = np.concatenate([members["equations"], np.tile(numbering.equations, 2)])
    rows = outline(row_widths(coupled.astype(np.int64), numbering.free))
    terms = int(np.sum(np.arange(len(rows)) + 1 - rows["first"].astype(np.int64)))
    require(
        terms <= MAX_MATRIX_TERMS,
        f"the stiffness matrix would have {terms:,} terms; the limit is {MAX_MATRIX_TERMS:,}",
    )
    stiffness, damping, mass, lower = np.zeros((4, room(rows)))
    direction, per_load = np.zeros((2, numbering.free))
    return Algebra(Matrices(stiffness, damping, mass), Factor(rows, lower), direction, per_load)


def _diagonal(factor: Factor) -> Integers:
    diagonal = np.arange(len(factor.rows))
    return places(factor.rows, diagonal, diagonal)


def _add_blocks(factor: Factor, equations: Integers, blocks: Floats) -> Floats:
    rows, columns = np.broadcast_arrays(equations[:, :, None], equations[:, None, :])
    stored = (columns <= rows) & (rows < len(factor.rows))
    where = places(factor.rows, rows[stored], columns[stored])
    return np.bincount(where, blocks[stored], len(factor.lower)).astype(np.float64)


def _evened_stiffness(assembly: Assembly) -> Floats:
    """Of the frame with all its members equally stiff, and their pins quite free."""
    members = assembly.structure.members
    pinned = np.array(
        [
            batch.type.pinned_ends(member.behaviour)
            for batch, group in zip(assembly.batches, assembly.frame.groups, strict=True)
            for member in group.members
        ]
    )
    tangents = np.zeros((len(members), 4, 4))
    per_length, of_springs = members["inverse_length"], 1 / np.median(reaches(members))
    tangents[:, ELONGATION, ELONGATION] = np.where(per_length, per_length, of_springs) ** 2
    tangents[:, ROTATION_I, ROTATION_I], tangents[:, ROTATION_J, ROTATION_J] = ~pinned.T
    stiffness, diagonal = assembly.stiffness(tangents), _diagonal(assembly.algebra.factor)
    # A joint where every member is pinned may spin: that moves nothing else.
    turns = [way == Direction.ROTATION for _, way in assembly.numbering.freedoms[: len(diagonal)]]
    stiffness[diagonal[turns & (stiffness[diagonal] == 0)]] = 1
    return stiffness


def _require_stable(assembly: Assembly) -> None:
    """Evened first, since the rounding in one stiff member can hide a mechanism."""
    stiffness = assembly.stiffness(assembly.tangents())
    for matrix, problem in (
        (_evened_stiffness(assembly), "the frame is unstable: nothing holds {}"),
        (stiffness, "the stiffness of {} is lost in rounding: some member is far too stiff"),
    ):
        soft = assembly.factored(matrix)[1]
        if soft is not None:
            raise ModelError(problem.format(assembly.numbering.name(soft)))
    diagonal = stiffness[_diagonal(assembly.algebra.factor)]
    free = assembly.structure.equations[: len(diagonal)]
    free["rounding"] = _ROUNDING * diagonal * free["per_force"]


def _fill_mass_and_damping(assembly: Assembly) -> None:
    frame, numbering, algebra = assembly.frame, assembly.numbering, assembly.algebra
    betas = np.array([group.damping for group in frame.groups for _ in group.members])
    algebra.matrices.damping[:] = assembly.stiffness(assembly.tangents() * betas[:, None, None])
    for mass in frame.masses:
        terms = numbering.terms(mass.node, mass.direction)
        for (row, left), (column, right) in product(terms, terms):
            if column <= row < numbering.free:
                share, at = left * right * mass.mass, places(algebra.factor.rows, row, column)
                algebra.matrices.mass[at] += share
                algebra.matrices.damping[at] += share * mass.damping


def _couplings(algebra: Algebra, equations: Records) -> Records:
    _, damping, mass = algebra.matrices
    where = np.flatnonzero((damping != 0) | (mass != 0))
    rows, columns = rows_and_columns(algebra.factor.rows, where)
    off = rows != columns
    rows, columns = np.append(rows, columns[off]), np.append(columns, rows[off])
    order = np.lexsort((columns, rows))
    where = np.append(where, where[off])[order]
    couplings = np.zeros(len(order), kernel_state.COUPLING)
    couplings["mass"], couplings["damping"] = mass[where], damping[where]
    couplings["column"] = columns[order]
    equations["couplings_end"] = np.cumsum(np.bincount(rows, minlength=len(equations)))
    return couplings


def set_pattern(assembly: Assembly, loads: Loads) -> None:
    frame, numbering = assembly.frame, assembly.numbering
    pattern, members = assembly.structure.equations["pattern"], assembly.structure.members
    for load in loads.nodal:
        frame.node(load.node)
        for direction, force in zip(Direction, load[1:], strict=True):
            for equation, weight in numbering.terms(load.node, direction):
                owner, along = numbering.freedoms[equation]
                is_pin = equation >= numbering.free and along not in frame.node(owner).fixed
                require(
                    not (force and is_pin),
                    f"the frame is unstable: nothing holds {numbering.name(equation)}",
                )
                pattern[equation] += weight * force
    places = {key: at for at, key in enumerate(frame.members)}
    spans = np.zeros((len(members), len(SPAN.names or ())))
    for group, number, ends in loads.spans:
        require(
            frame.member(group, number).behaviour.bends,
            f"group {group}, element {number} is no beam, and takes no load along its length",
        )
        at = places[group, number]
        # The element carries the fixed-end moments, and with them the shear that balances them.
        carried = (ends.moment_i + ends.moment_j) * members["inverse_length"][at]
        shear_i, shear_j = ends.shear_i - carried, ends.shear_j + carried
        spans[at] += (-ends.axial_i, ends.axial_j, shear_i, shear_j, ends.moment_i, ends.moment_j)
        supports = np.array([ends.axial_i, shear_i, 0, ends.axial_j, shear_j, 0])
        np.subtract.at(pattern, members["equations"][at], supports @ assembly.end_motions[at])
    require(bool(np.isfinite(pattern).all()), "a load is not a finite number")
    members["pattern"] = spans.view(SPAN)[:, 0]


def hold_pattern(assembly: Assembly, factor: float) -> None:
    """Leave this much of the pattern on the frame."""
    equations, members = assembly.structure.equations, assembly.structure.members
    equations["held"] += factor * equations["pattern"]
    equations["pattern"] = equations["control"] = 0
    for name in SPAN.names or ():
        members["held"][name] += factor * members["pattern"][name]
        members["pattern"][name] = 0


def set_control(assembly: Assembly, control: Control) -> None:
    numbering, equations = assembly.numbering, assembly.structure.equations
    for node, sign in ((control.node, 1), (control.reference, -1)):
        if node is not None:
            assembly.frame.node(node)
            for equation, weight in numbering.terms(node, control.direction):
                equations["control"][equation] += sign * weight
    require(
        bool(equations["control"][: numbering.free].any()),
        f"node {control.node} cannot move in {control.direction.label}"
        + (f" from node {control.reference}" if control.reference is not None else "")
        + ", so it cannot control a pushover",
    )
    require(
        bool(equations["pattern"][: numbering.free].any()),
        "a pushover by displacement needs a load on a node that can move",
    )
