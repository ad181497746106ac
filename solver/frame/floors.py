"""The absolute velocity and acceleration of floors in X, step by step.

A floor's motion is that of its centre of mass, found by the integrator's own rule. That rule
oscillates from step to step where there is no mass, so a floor with none takes central differences.
"""

from solver.arrays import Floats, Record
from solver.frame.kernel_state import GROUND, INCREMENTS, Floors
from solver.jit import inner


@inner
def _step_floor(floor: Record, reading: Record, rate: float, ground: Record, ahead: float) -> None:
    """`ground` is as it was a step ago, and `ahead` is its acceleration now."""
    ground_gain = (ground.acceleration + ahead) / rate
    mean_velocity = floor.increment * rate / 2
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
def read_floors(state: Record, equations: Floats, floors: Floors) -> None:
    """Call it before the step's increments are cleared."""
    states, readings, ground = floors.states, floors.readings, floors.readings[0]
    if state.control != GROUND:
        for at in range(len(states)):
            states[at].velocity = readings[at].velocity = readings[at].acceleration = 0.0
    elif state.rate == 0:  # at the start the ground is still, and the floors move as they did
        for at in range(len(states)):
            readings[at].velocity = states[at].velocity
    else:
        for at in range(len(floors.terms)):
            term = floors.terms[at]
            states[term.floor].increment += term.weight * equations[INCREMENTS, term.equation]
        for at in range(1, len(states)):
            _step_floor(states[at], readings[at], state.rate, ground, state.ground_x)
            states[at].increment = 0.0
        ground.velocity += (ground.acceleration + state.ground_x) / state.rate
    ground.acceleration = state.ground_x
