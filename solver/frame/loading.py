"""Loads to the pattern that an analysis scales."""

import numpy as np

from solver.frame.analyses import Control, Loads
from solver.frame.assembly import Assembly
from solver.frame.kernel_state import SPAN
from solver.frame.model import Direction, require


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
