"""Takeda's rules, with slip after yield and loss of strength past the peak.

The history is a chain of half cycles, each from one zero of the force to the next. A half cycle
has one loading path (slip, then a line to that side's earlier peak, then the backbone) and one
unloading line, which hangs from the furthest point reached on that path.

A `State` is a value: `move_to` returns a new one and changes nothing, so a rejected trial cannot
leave a trace. Each state also knows how far its straight line runs, and most steps stay on it.
"""

import math
from typing import NamedTuple

from solver.jit import kernel
from solver.residual.takeda_model import TakedaModel


class Point(NamedTuple):
    displacement: float
    force: float


class Rules(NamedTuple):
    """The corners of the backbone, and the cyclic constants."""

    crack: Point
    yielding: Point
    peak: Point
    end: Point
    """Where the falling branch reaches zero force, or infinity if it does not fall."""
    unloading_exponent: float
    slip_exponent: float


class Line(NamedTuple):
    """The force is `force + slope * (x - displacement)` for x from `low` to `high`."""

    displacement: float
    force: float
    slope: float
    low: float
    high: float


class HalfCycle(NamedTuple):
    """Displacements and forces here are multiplied by `sign`, so that loading is positive."""

    sign: float
    start: float
    """Where the force was zero."""
    knee: Point
    """Where slip ends; the start, if there is none."""
    target: Point
    """This side's earlier peak, on the backbone."""
    other: Point
    """The other side's, also as positive numbers."""


class State(NamedTuple):
    displacement: float
    force: float
    line: Line
    loading: bool
    """Whether `line` is of the loading path, and so holds only while the motion keeps on."""
    turn: Point
    """The furthest point of the loading path so far; stale while `loading`."""
    half_cycle: HalfCycle


def rules_of(model: TakedaModel) -> Rules:
    shape, yield_displacement = model.shape, model.yield_displacement
    fall = 1 - shape.ultimate_strength_ratio
    width = (shape.ultimate_ductility - shape.peak_ductility) / fall if fall else math.inf
    yield_force = float(model.yield_force)
    return Rules(
        Point(shape.cracking_ductility * yield_displacement, shape.cracking_ratio * yield_force),
        Point(yield_displacement, yield_force),
        Point(shape.peak_ductility * yield_displacement, float(model.peak_force)),
        Point((shape.peak_ductility + width) * yield_displacement, 0.0),
        float(shape.unloading_exponent),
        float(shape.slip_exponent),
    )


def initial_state(rules: Rules) -> State:
    origin, crack = Point(0.0, 0.0), rules.crack
    line = Line(0.0, 0.0, crack.force / crack.displacement, 0.0, crack.displacement)
    return State(0.0, 0.0, line, True, origin, HalfCycle(1.0, 0.0, origin, crack, crack))


@kernel
def stays_on_line(state: State, displacement: float) -> bool:
    line = state.line
    turns = state.loading and state.half_cycle.sign * (displacement - state.displacement) < 0
    return line.low <= displacement <= line.high and not turns


@kernel
def move_along_line(state: State, displacement: float) -> State:
    """`move_to`, for a displacement that stays on the state's line."""
    line = state.line
    force = line.force + line.slope * (displacement - line.displacement)
    return State(displacement, force, line, state.loading, state.turn, state.half_cycle)


@kernel
def move_to(rules: Rules, state: State, displacement: float) -> State:
    """The state after a move of any length, made without reversal, to this displacement."""
    half = state.half_cycle
    turn = state.turn
    if state.loading:
        turn = Point(half.sign * state.displacement, half.sign * state.force)
    reach = half.sign * displacement
    if reach < turn.displacement:
        peak = turn if turn.displacement > half.target.displacement else half.target
        slope = _unloading_slope(rules, peak)
        zero = turn.displacement - turn.force / slope
        if reach >= zero:
            line = Line(turn.displacement, turn.force, slope, zero, turn.displacement)
            return _on_line(displacement, line, False, turn, half)
        half = _half_cycle(rules, -half.sign, -zero, half.other, peak)
        reach = -reach
    return _on_line(displacement, _loading_line(rules, half, reach), True, turn, half)


@kernel
def _on_line(displacement: float, line: Line, loading: bool, turn: Point, half: HalfCycle) -> State:
    """The state on a line that is given in the half cycle's own sign."""
    if half.sign < 0:
        line = Line(-line.displacement, -line.force, line.slope, -line.high, -line.low)
    force = line.force + line.slope * (displacement - line.displacement)
    return State(displacement, force, line, loading, turn, half)


@kernel
def _unloading_slope(rules: Rules, peak: Point) -> float:
    """Toward the opposite cracking point until yield; after it, softer as the peak grows."""
    crack, yielding = rules.crack, rules.yielding
    if peak.displacement <= yielding.displacement:
        return (peak.force + crack.force) / (peak.displacement + crack.displacement)
    at_yield = (yielding.force + crack.force) / (yielding.displacement + crack.displacement)
    ductility = peak.displacement / yielding.displacement
    # Softer than the secant, unloading would pass above the origin and a cycle create energy.
    return max(
        at_yield * math.pow(ductility, -rules.unloading_exponent), peak.force / peak.displacement
    )


@kernel
def _half_cycle(rules: Rules, sign: float, start: float, target: Point, other: Point) -> HalfCycle:
    knee = Point(start, 0.0)
    ductility = target.displacement / rules.yielding.displacement
    if ductility > 1 and start < 0 and target.force > 0:
        direct = target.force / (target.displacement - start)
        slip = direct * math.pow(ductility, -rules.slip_exponent)
        secant = target.force / target.displacement
        if slip < direct:
            meeting = min(-start * slip / (secant - slip), target.displacement)
            knee = Point(meeting, secant * meeting)
    return HalfCycle(sign, start, knee, target, other)


@kernel
def _loading_line(rules: Rules, half: HalfCycle, reach: float) -> Line:
    if reach < half.knee.displacement:
        return _between(Point(half.start, 0.0), half.knee)
    if reach < half.target.displacement:
        return _between(half.knee, half.target)
    if reach < rules.yielding.displacement:
        return _between(rules.crack, rules.yielding)
    if reach < rules.peak.displacement:
        return _between(rules.yielding, rules.peak)
    if reach < rules.end.displacement:
        return _between(rules.peak, rules.end)
    return Line(rules.end.displacement, 0.0, 0.0, rules.end.displacement, math.inf)


@kernel
def _between(first: Point, last: Point) -> Line:
    slope = (last.force - first.force) / (last.displacement - first.displacement)
    return Line(first.displacement, first.force, slope, first.displacement, last.displacement)


class Takeda:
    """The material by itself: try a displacement, read force and tangent, commit."""

    def __init__(self, model: TakedaModel) -> None:
        self._rules = rules_of(model)
        self._committed = self._trial = initial_state(self._rules)

    def try_displacement(self, displacement: float) -> None:
        """Move from the committed state. Earlier trials are forgotten."""
        self._trial = move_to(self._rules, self._committed, float(displacement))

    @property
    def force(self) -> float:
        return self._trial.force

    @property
    def tangent(self) -> float:
        return self._trial.line.slope

    def commit(self) -> None:
        self._committed = self._trial
