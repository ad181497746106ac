"""Newmark's method (beta 1/4) for a unit mass on a Takeda spring.

The spring is straight between its corners, so a step is solved exactly: at once where it stays on
the present line, else by walking the corners in the direction of motion. Nothing is iterated to a
tolerance, and nothing can fail to converge.
"""

import math
import operator
from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from solver.arrays import Floats
from solver.errors import ModelError
from solver.jit import kernel
from solver.motion.spectrum import pseudo_acceleration
from solver.residual.oscillator import Case
from solver.residual.takeda import (
    Rules,
    State,
    initial_state,
    move_along_line,
    move_to,
    rules_of,
    stays_on_line,
)
from solver.search import Scan, search
from solver.units import STANDARD_GRAVITY

DISPLACEMENT, FORCE = 0, 1  # the rows of a trace

_MOST_CORNERS = 16  # a walk meets at most seven lines; this only bounds a loop fed with NaN


class Oscillator(NamedTuple):
    rules: Rules
    damping: float
    """Damping force per unit of velocity."""
    limit: float
    """The displacement at which a run stops."""


class Shaking(NamedTuple):
    ground: Floats
    dt: float
    substeps: int
    """Integration steps to a step of the record."""


class OscillatorState(NamedTuple):
    spring: State
    velocity: float


class ShockResponse(NamedTuple):
    end: OscillatorState
    peak: float
    """The largest size of the displacement, the start included."""
    steps: int


@kernel
def shake(
    oscillator: Oscillator, start: OscillatorState, shaking: Shaking, scale: float, trace: Floats
) -> ShockResponse:
    """Apply `scale` times the ground acceleration. `trace` gets a column a step, or has none."""
    rules, damping, limit = oscillator
    ground, substeps = shaking.ground, shaking.substeps
    rate = 2 * substeps / shaking.dt
    inertia = rate * (rate + damping)
    tracing = trace.shape[1] > 0
    spring, velocity = start
    flexibility = 1 / (inertia + spring.line.slope)
    peak = abs(spring.displacement)
    steps = 0
    for index in range(ground.size - 1):
        first = scale * ground[index]
        rise = (scale * ground[index + 1] - first) / substeps
        for substep in range(substeps):
            # Equilibrium at both ends of the step, added, so no acceleration is carried along:
            # inertia * move + (force after - force before) = push.
            both_grounds = 2 * first + (2 * substep + 1) * rise
            push = (2 * rate * velocity - both_grounds) - 2 * spring.force
            move = push * flexibility
            before = spring.displacement
            if stays_on_line(spring, before + move):
                spring = move_along_line(spring, before + move)
            else:
                spring = _walk(rules, spring, inertia, push)
                move = spring.displacement - before
                flexibility = 1 / (inertia + spring.line.slope)
            velocity = rate * move - velocity
            peak = max(peak, abs(spring.displacement))
            if tracing:
                trace[DISPLACEMENT, steps] = spring.displacement
                trace[FORCE, steps] = spring.force
            steps += 1
            if peak >= limit:
                return ShockResponse(OscillatorState(spring, velocity), peak, steps)
    return ShockResponse(OscillatorState(spring, velocity), peak, steps)


@kernel
def peak_displacement(
    oscillator: Oscillator, start: OscillatorState, shaking: Shaking, scale: float, enough: float
) -> float:
    """For a search: handing a whole state back to Python can take longer than a short run."""
    stopping = Oscillator(oscillator.rules, oscillator.damping, min(enough, oscillator.limit))
    return shake(stopping, start, shaking, scale, np.empty((2, 0))).peak


@kernel
def _walk(rules: Rules, spring: State, inertia: float, push: float) -> State:
    """Solve inertia * move + (force after - force before) = push, corner by corner."""
    onward = math.copysign(math.inf, push)
    corner = displacement = spring.displacement
    for _ in range(_MOST_CORNERS):
        line = move_to(rules, spring, _just_past(corner, onward, rules)).line
        on_line = line.force + line.slope * (spring.displacement - line.displacement)
        move = (push + spring.force - on_line) / (inertia + line.slope)
        displacement = spring.displacement + move
        corner = line.high if push > 0 else line.low
        if (displacement - corner) * push <= 0:
            break
    return move_to(rules, spring, displacement)


@kernel
def _just_past(corner: float, onward: float, rules: Rules) -> float:
    return corner + math.copysign(1e-12 * (abs(corner) + rules.crack.displacement), onward)


_NO_TRACE = np.empty((2, 0))
_WIDEST_SCAN = 1e9  # the last factor over the first
_TOLERANCE = 1e-5  # of a factor


class Shaker:
    def __init__(self, case: Case) -> None:
        self.case = case
        self.yield_displacement = case.spring.yield_displacement
        rules = rules_of(case.spring)
        damping = 4 * math.pi * case.procedure.damping / case.period
        limit = case.system.shape.ultimate_ductility * self.yield_displacement
        self._oscillator = Oscillator(rules, damping, limit)
        self.undamaged = OscillatorState(initial_state(rules), 0.0)
        ground = np.concatenate([case.motion.acceleration, np.zeros(case.rest_points)])
        self._main = Shaking(ground * STANDARD_GRAVITY, case.motion.dt, case.substeps)
        self._after = self._main._replace(ground=self._main.ground * case.procedure.aftershock_sign)

    def run(
        self, factor: float, after: OscillatorState | None = None, trace: Floats = _NO_TRACE
    ) -> ShockResponse:
        """A main shock, or an aftershock that starts where one ended. It stops at ultimate."""
        return shake(self._oscillator, *self._start(after), float(factor), trace)

    def has_failed(self, response: ShockResponse) -> bool:
        return response.peak >= self._oscillator.limit

    def ductility(self, response: ShockResponse) -> float:
        """The peak of a run. How far the last step went past ultimate means nothing."""
        ultimate = self.case.system.shape.ultimate_ductility
        return ultimate if self.has_failed(response) else response.peak / self.yield_displacement

    def lowest_factors(
        self, ductilities: Sequence[float], after: OscillatorState | None = None
    ) -> Floats:
        """For each of these rising ductilities, the lowest factor that reaches it."""
        targets = [each * self.yield_displacement for each in reversed(ductilities)]
        first, start = self._cracking_factor(), self._start(after)
        scan = Scan(first, 1 + self.case.procedure.scan_step, first * _WIDEST_SCAN, _TOLERANCE)

        def peak_at(factor: float) -> float:
            return peak_displacement(self._oscillator, *start, factor, targets[0])

        limits = [partial(operator.le, target) for target in targets]  # target <= peak
        brackets = search(peak_at, scan.factors(), limits, scan.resolution)
        if brackets[0].reached is None:
            raise ModelError(f"{self.case.name}: no factor reaches ductility {ductilities[-1]:g}")
        return np.array([each.reached for each in reversed(brackets)])

    def main_shock(self, damage_class: int) -> float:
        """The lowest factor that leaves this class."""
        return float(self.lowest_factors([self.case.system.class_ductilities[damage_class - 1]])[0])

    def _start(self, after: OscillatorState | None) -> tuple[OscillatorState, Shaking]:
        return (self.undamaged, self._main) if after is None else (after, self._after)

    def _cracking_factor(self) -> float:
        """Scans start here: below it an undamaged oscillator is linear."""
        case = self.case
        (demand,) = pseudo_acceleration(case.motion, [case.period], case.procedure.damping)
        return float(case.procedure.yield_coefficient * case.system.shape.cracking_ratio / demand)
