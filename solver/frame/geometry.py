"""How members deform as the equations of their nodes move. Importing this does not load numba."""

from typing import NamedTuple

import numpy as np

from solver.arrays import Floats, Integers
from solver.frame.model import Direction, Frame
from solver.frame.numbering import Numbering

_SAME_PLACE = 0.01  # of the frame's size: a spring's nodes that are nearer are at one place


class Geometry(NamedTuple):
    """By member. Each deformation is for a unit displacement of each of its six equations."""

    equations: Integers
    elongation: Floats
    rotation_i: Floats
    rotation_j: Floats
    sway: Floats
    """The movement of node j from node i, across the member."""
    end_motions: Floats
    """The movements of its flexible ends: along it, across it and around."""
    length: Floats
    """Of the flexible part; 0 for a spring."""
    reach: Floats
    """From node to node; 0 if they are at one place."""


def member_geometry(frame: Frame, numbering: Numbering) -> Geometry:
    members = list(frame.members.values())
    length, cos, sin = np.array([frame.chord(member) for member in members]).T
    ends = numbering.member_nodes
    points = np.array([(node.x, node.y) for node in frame.nodes])
    run, rise = (points[ends[:, 1]] - points[ends[:, 0]]).T
    rigid = np.array([member.rigid_ends for member in members], float)
    levers = numbering.levers[ends]
    at_nodes = _end_motions(cos, sin, levers)
    motions = _end_motions(cos, sin, levers + np.stack([-rigid[:, 2:], rigid[:, :2]], axis=2))

    chord_rotation = (motions[:, 4] - motions[:, 1]) / np.where(length > 0, length, 1)[:, None]
    bends = np.array([[member.behaviour.bends] for member in members])
    elongation, sway = motions[:, 3] - motions[:, 0], at_nodes[:, 4] - at_nodes[:, 1]
    rotation_i = bends * (motions[:, 2] - chord_rotation)
    rotation_j = bends * (motions[:, 5] - chord_rotation)
    reach, apart = run * cos + rise * sin, np.hypot(run, rise)
    apart[apart < _SAME_PLACE * np.ptp(points, axis=0).max()] = 0
    for at, member in enumerate(members):
        if (way := member.spring_direction) is not None:
            elongation[at] = rotation_i[at] = rotation_j[at] = sway[at] = 0
            deformation = rotation_i if way == Direction.ROTATION else elongation
            deformation[at], reach[at] = motions[at, 3 + way] - motions[at, way], apart[at]
    equations = numbering.equations[ends].reshape(-1, 6)
    return Geometry(equations, elongation, rotation_i, rotation_j, sway, motions, length, reach)


def _end_motions(cos: Floats, sin: Floats, levers: Floats) -> Floats:
    motions = np.zeros((len(cos), 6, 6))
    for end in range(2):
        block = motions[:, 3 * end : 3 * end + 3, 3 * end : 3 * end + 3]
        lever_x, lever_y = levers[:, end].T
        block[:, 0] = np.stack([cos, sin, cos * lever_x + sin * lever_y], axis=1)
        block[:, 1] = np.stack([-sin, cos, cos * lever_y - sin * lever_x], axis=1)
        block[:, 2, 2] = 1
    return motions
