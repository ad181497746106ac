"""The absolute velocity and acceleration of floors in X, followed step by step.

A floor's motion is that of its centre of mass, found by the integrator's own rule. That rule rings
where there is no mass, so a floor with none takes differences of its displacements instead.
"""

from collections.abc import Sequence

import numpy as np

from solver.frame.kernel_state import FLOOR, GROUND, TERM, Floors
from solver.frame.model import Direction, Frame
from solver.frame.numbering import Numbering
from solver.frame.stories import StoryLines
from solver.jit import Record, Records, inner


def watch_floors(
    frame: Frame, numbering: Numbering, stories: Sequence[StoryLines], readings: Records
) -> Floors:
    """The ground, and then the floor over each story."""
    masses: dict[float, list[tuple[int, float]]] = {}
    for each in frame.masses:
        node = frame.node(each.node)
        if each.mass and each.direction == Direction.X and Direction.X not in node.fixed:
            masses.setdefault(node.y, []).append((node.number, each.mass))
    states = np.zeros(1 + len(stories), FLOOR)
    states["has_mass"] = [True, *(story.top in masses for story in stories)]
    terms = []
    for floor, story in enumerate(stories, start=1):
        shares = masses.get(story.top) or [(upper, 1.0) for _, upper in story.lines]
        whole, weights = sum(share for _, share in shares), dict[int, float]()
        for number, share in shares:
            for equation, weight in numbering.terms(number, Direction.X):
                weights[equation] = weights.get(equation, 0.0) + weight * share / whole
        terms += [(weight, at, floor) for at, weight in weights.items() if at < numbering.free]
    return Floors(states, np.array(terms, TERM), readings)


@inner
def _step_floor(floor: Record, reading: Record, rate: float, ground: Record, ahead: float) -> None:
    """`ground` is as it was a step ago, and `ahead` is its acceleration now."""
    ground_gain = (ground.acceleration + ahead) / rate
    mean_velocity = floor.move * rate / 2
    if floor.has_mass:
        gain = 2 * (mean_velocity - floor.velocity)
        floor.velocity += gain
        reading.acceleration = rate * (gain + ground_gain) - reading.acceleration
        reading.velocity = floor.velocity + ground.velocity + ground_gain
    else:
        relative = (mean_velocity - floor.velocity) / (floor.half_step + 1 / rate)
        floor.velocity, floor.half_step = mean_velocity, 1 / rate
        reading.acceleration = relative + ground.acceleration
        reading.velocity = mean_velocity + ground.velocity + ground_gain / 2


@inner
def read_floors(progress: Record, equations: Records, floors: Floors) -> None:
    """Before the step's moves are cleared."""
    states, readings, ground = floors.states, floors.readings, floors.readings[0]
    if progress.drive != GROUND:
        for at in range(len(states)):
            states[at].velocity = readings[at].velocity = readings[at].acceleration = 0.0
    elif progress.rate == 0:  # at the start the ground is still, and the floors move as they did
        for at in range(len(states)):
            readings[at].velocity = states[at].velocity
    else:
        for at in range(len(floors.terms)):
            term = floors.terms[at]
            states[term.reading].move += term.weight * equations[term.equation].move
        for at in range(1, len(states)):
            _step_floor(states[at], readings[at], progress.rate, ground, progress.ground_x)
            states[at].move = 0.0
        ground.velocity += (ground.acceleration + progress.ground_x) / progress.rate
    ground.acceleration = progress.ground_x
