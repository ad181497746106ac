"""Builds the arrays that the kernels work on from a frame, and puts loads on them."""

from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from solver.arrays import Floats, Integers, Record, Records
from solver.errors import ModelError
from solver.frame import kernel_state
from solver.frame.analyses import Control, Loads
from solver.frame.elements.contract import BASIC, ElementType
from solver.frame.forces import try_members
from solver.frame.geometry import member_geometry
from solver.frame.kernel_state import (
    ELONGATION,
    ROTATION_I,
    ROTATION_J,
    SPAN,
    SWAY,
    LinearSystem,
    Structure,
)
from solver.frame.model import Direction, Frame, require
from solver.frame.numbering import Numbering, number_equations, row_widths
from solver.frame.skyline import (
    Factor,
    Matrices,
    aligned_records,
    aligned_zeros,
    factorize,
    nonzero_terms,
    padded,
    places,
    profile,
)
from solver.frame.sparse import sparse_matrix

MAX_MATRIX_TERMS = 5_000_000
COLLAPSE_ROTATION = 1.0
"""Radians between a member's end and its chord. A joint can spin without any drift."""
_ROUNDING = 16 * np.finfo(float).eps
_LEAST_PIVOT = 1e-11  # of its diagonal term: any less, and under five figures are left


@dataclass(frozen=True, eq=False)
class ElementGroup:
    """A group's elements."""

    type: ElementType
    states: Records
    members: slice


@dataclass(frozen=True, eq=False)
class Assembly:
    frame: Frame
    numbering: Numbering
    structure: Structure
    equations: Record
    """The rows of `structure.equations`, by name."""
    system: LinearSystem
    groups: tuple[ElementGroup, ...]
    end_motions: Floats
    """By member: its flexible ends' movements along it, across it and around, for a unit
    displacement of each of its equations."""

    def new_factor(self) -> Factor:
        return Factor.empty(self.system.factor.rows)

    def stiffness(self, tangents: Floats) -> Floats:
        """The matrix of members with these 4 x 4 tangents."""
        members = self.structure.members
        transformations = members["transformation"]
        blocks = transformations.transpose(0, 2, 1) @ tangents @ transformations
        return _add_blocks(self.system.factor, members["equations"].astype(np.int64), blocks)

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

    def factored(self, stiffness: Floats) -> tuple[Factor, int | None]:
        """The factor of a stiffness matrix, and its first equation with no stiffness, if any."""
        factor = self.new_factor()
        factorize(self.system.matrices._replace(stiffness=stiffness), 0.0, 0.0, factor, 0)
        with np.errstate(invalid="ignore"):
            loss = np.abs(stiffness[_diagonal(factor)]) * factor.inverse_pivots[: len(factor.rows)]
        singular = np.flatnonzero(~((loss > 0) & (loss < 1 / _LEAST_PIVOT)))
        return factor, int(singular[0]) if singular.size else None


def assemble_frame(frame: Frame) -> Assembly:
    """Raises ModelError for a frame that cannot stand."""
    numbering = number_equations(frame)
    require(numbering.free > 0, "every node is fixed: there is nothing to analyse")
    members, end_motions = _members(frame, numbering)
    basics = np.zeros(len(members), BASIC)
    groups = _element_groups(frame)
    addresses = [
        (
            *each.type.addresses,
            each.states.ctypes.data,
            basics[each.members].ctypes.data,
            each.states.size,
        )
        for each in groups
    ]
    table, equations = _equations(frame, numbering, float(np.median(node_distances(members))))
    empty = sparse_matrix(*np.zeros((3, 0), np.int64))
    structure = Structure(
        np.zeros(1, kernel_state.STATE),
        table,
        empty,
        empty,
        members,
        basics,
        np.array(addresses, kernel_state.GROUP),
    )
    try_members(structure)
    system = _linear_system(numbering, members)
    assembly = Assembly(frame, numbering, structure, equations, system, groups, end_motions)
    _require_stable(assembly)
    _fill_mass_and_damping(assembly)
    mass, damping = (
        sparse_matrix(*nonzero_terms(system.factor.rows, values))
        for values in (system.matrices.mass, system.matrices.damping)
    )
    return replace(assembly, structure=structure._replace(mass=mass, damping=damping))


def node_distances(members: Records) -> Floats:
    """From node to node, of the members whose nodes are apart. With none, a unit length."""
    inverses = members["inverse_distance"]
    return 1 / inverses[inverses > 0] if inverses.any() else np.ones(1)


def _inverse(lengths: Floats) -> Floats:
    return np.divide(1, lengths, out=np.zeros_like(lengths), where=lengths > 0)


def _members(frame: Frame, numbering: Numbering) -> tuple[Records, Floats]:
    geometry = member_geometry(frame, numbering)
    members = aligned_records(len(frame.members), kernel_state.MEMBER)
    matrices = members["transformation"]
    matrices[:, ELONGATION], matrices[:, SWAY] = geometry.elongation, geometry.sway
    matrices[:, ROTATION_I], matrices[:, ROTATION_J] = geometry.rotation_i, geometry.rotation_j
    members["compatibility"] = matrices[:, :, 2:].transpose(0, 2, 1)
    members["equations"] = geometry.equations
    members["first_equation"] = geometry.equations.min(axis=1)
    members["inverse_length"] = _inverse(geometry.length)
    members["inverse_distance"] = inverse_distance = _inverse(geometry.reach)
    p_delta = [group.p_delta for group in frame.groups for _ in group.members]
    members["p_delta"] = np.where((geometry.length > 0) & p_delta, inverse_distance, 0)
    limits = members["inverse_limit"]
    limits[:, [ELONGATION, SWAY]] = inverse_distance[:, None] / frame.collapse_drift
    limits[:, SWAY] /= [member.behaviour.sway_allowance for member in frame.members.values()]
    limits[:, [ROTATION_I, ROTATION_J]] = 1 / COLLAPSE_ROTATION
    return members, geometry.end_motions


def _element_groups(frame: Frame) -> tuple[ElementGroup, ...]:
    groups, start = [], 0
    for number, group in enumerate(frame.groups, start=1):
        element_type = group.members[0].behaviour.element_type()
        states = np.zeros(len(group.members), element_type.state)
        for at, member in enumerate(group.members):
            try:
                states[at] = element_type.new_state(member.behaviour, frame.chord(member).length)
            except ModelError as error:
                raise ModelError(f"group {number}, element {member.number}: {error}") from None
        groups.append(ElementGroup(element_type, states, slice(start, start + len(states))))
        start += len(states)
    return tuple(groups)


def _equations(frame: Frame, numbering: Numbering, typical_length: float) -> tuple[Floats, Record]:
    table, equations = kernel_state.new_equations(len(numbering.freedoms))
    equations["is_free"][: numbering.free] = 1
    directions = np.array([direction for _, direction in numbering.freedoms])
    equations["force_weight"] = np.where(directions == Direction.ROTATION, 1 / typical_length, 1)
    equations["displacement_weight"] = 1 / equations["force_weight"]
    equations["in_base_shear"] = directions == Direction.X
    for mass in frame.masses:
        if mass.direction != Direction.ROTATION:
            field = "ground_x" if mass.direction == Direction.X else "ground_y"
            for equation, weight in numbering.terms(mass.node, mass.direction):
                if equation < numbering.free:
                    equations[field][equation] -= weight * mass.mass
    return table, equations


def _linear_system(numbering: Numbering, members: Records) -> LinearSystem:
    # A node's own equations are coupled by the mass on a rigid link, even with no member there.
    coupled = np.concatenate([members["equations"], np.tile(numbering.equations, 2)])
    rows = profile(row_widths(coupled.astype(np.int64), numbering.free))
    terms = int(np.sum(np.arange(len(rows)) + 1 - rows["first"].astype(np.int64)))
    require(
        terms <= MAX_MATRIX_TERMS,
        f"the stiffness matrix would have {terms:,} terms; the limit is {MAX_MATRIX_TERMS:,}",
    )
    factor = Factor.empty(rows)
    matrices = Matrices(*aligned_zeros(3 * len(factor.lower)).reshape(3, -1))
    direction, per_load = aligned_zeros(2 * padded(numbering.free)).reshape(2, -1)
    return LinearSystem(matrices, factor, direction, per_load)


def _diagonal(factor: Factor) -> Integers:
    diagonal = np.arange(len(factor.rows))
    return places(factor.rows, diagonal, diagonal)


def _add_blocks(factor: Factor, equations: Integers, blocks: Floats) -> Floats:
    rows, columns = np.broadcast_arrays(equations[:, :, None], equations[:, None, :])
    stored = (columns <= rows) & (rows < len(factor.rows))
    where = places(factor.rows, rows[stored], columns[stored])
    return np.bincount(where, blocks[stored], len(factor.lower)).astype(np.float64)


def _unit_stiffness(assembly: Assembly) -> Floats:
    """The stiffness matrix of the frame if all members were equally stiff, and pins had none."""
    members = assembly.structure.members
    pinned = np.array(
        [
            elements.type.pinned_ends(member.behaviour)
            for elements, group in zip(assembly.groups, assembly.frame.groups, strict=True)
            for member in group.members
        ]
    )
    tangents = np.zeros((len(members), 4, 4))
    per_length, of_springs = members["inverse_length"], 1 / np.median(node_distances(members))
    tangents[:, ELONGATION, ELONGATION] = np.where(per_length, per_length, of_springs) ** 2
    tangents[:, ROTATION_I, ROTATION_I], tangents[:, ROTATION_J, ROTATION_J] = ~pinned.T
    stiffness, diagonal = assembly.stiffness(tangents), _diagonal(assembly.system.factor)
    # A joint where every member is pinned may spin: that moves nothing else.
    turns = [way == Direction.ROTATION for _, way in assembly.numbering.freedoms[: len(diagonal)]]
    stiffness[diagonal[turns & (stiffness[diagonal] == 0)]] = 1
    return stiffness


def _require_stable(assembly: Assembly) -> None:
    """Unit stiffnesses are tried first, since rounding in one stiff member can hide a mechanism."""
    stiffness = assembly.stiffness(assembly.tangents())
    for matrix, problem in (
        (_unit_stiffness(assembly), "the frame is unstable: nothing holds {}"),
        (stiffness, "the stiffness of {} is lost in rounding: some member is far too stiff"),
    ):
        singular = assembly.factored(matrix)[1]
        if singular is not None:
            raise ModelError(problem.format(assembly.numbering.name(singular)))
    diagonal = stiffness[_diagonal(assembly.system.factor)]
    weights = assembly.equations["force_weight"][: len(diagonal)]
    assembly.equations["rounding"][: len(diagonal)] = _ROUNDING * diagonal * weights


def _fill_mass_and_damping(assembly: Assembly) -> None:
    frame, numbering, system = assembly.frame, assembly.numbering, assembly.system
    betas = np.array([group.damping for group in frame.groups for _ in group.members])
    assembly.structure.members["beta"] = betas
    system.matrices.damping[:] = assembly.stiffness(assembly.tangents() * betas[:, None, None])
    for mass in frame.masses:
        terms = numbering.terms(mass.node, mass.direction)
        for (row, left), (column, right) in product(terms, terms):
            if column <= row < numbering.free:
                share, at = left * right * mass.mass, places(system.factor.rows, row, column)
                system.matrices.mass[at] += share
                system.matrices.damping[at] += share * mass.damping


def set_pattern(assembly: Assembly, loads: Loads) -> None:
    frame, numbering = assembly.frame, assembly.numbering
    pattern, members = assembly.equations["pattern"], assembly.structure.members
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
    """Add this multiple of the pattern to the constant loads, and clear the pattern."""
    equations, members = assembly.equations, assembly.structure.members
    equations["held"] += factor * equations["pattern"]
    equations["pattern"] = equations["control"] = 0
    for name in SPAN.names or ():
        members["held"][name] += factor * members["pattern"][name]
        members["pattern"][name] = 0


def set_control(assembly: Assembly, control: Control) -> None:
    numbering, equations = assembly.numbering, assembly.equations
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
