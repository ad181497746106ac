"""One case, set up for the kernels: factors and ductilities in, factors and ductilities out."""

import math
from collections.abc import Sequence
from functools import partial

import numpy as np

from solver.aftershock.model import Case
from solver.aftershock.newmark import (
    Oscillator,
    OscillatorState,
    Shaking,
    ShockResponse,
    peak_displacement,
    shake,
)
from solver.aftershock.search import Scan, lowest_factors
from solver.arrays import Floats
from solver.errors import ModelError
from solver.hysteresis.takeda import initial_state, rules_of
from solver.motion.spectrum import pseudo_acceleration
from solver.units import STANDARD_GRAVITY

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
        targets = [each * self.yield_displacement for each in ductilities]
        first = self._cracking_factor()
        scan = Scan(first, 1 + self.case.procedure.scan_step, first * _WIDEST_SCAN, _TOLERANCE)
        peak_of = partial(peak_displacement, self._oscillator, *self._start(after))
        factors = np.array(lowest_factors(peak_of, scan, targets))
        if not np.isfinite(factors).all():
            raise ModelError(f"{self.case.name}: no factor reaches ductility {ductilities[-1]:g}")
        return factors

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
