"""A frame under a main shock, and under any number of aftershocks from the state that it left."""

import math
from dataclasses import replace

import numpy as np

from solver.aftershock.search import Scan, lowest_factors
from solver.capacity.rating import COLLAPSES
from solver.capacity.results import Capacity, Ending
from solver.concrete.failures import KINDS
from solver.concrete.layout import ConcreteMember, concrete_members
from solver.concrete.run_readouts import frame_failures
from solver.frame.analyses import Excitation, TimeHistory
from solver.frame.results import Outcome, Response
from solver.studies.runs import Run, under_gravity


class _NoEquilibriumError(Exception):
    """A run below every known failure did not converge, so the lowest cannot be known."""


class ShockedFrame:
    """It starts under gravity. The run's quiet time follows every shock."""

    def __init__(self, run: Run) -> None:
        self._run, self._members = run, concrete_members(run.frame)
        self._simulation = under_gravity(run)
        self._start = self._simulation.save()
        self._column_flags = []
        for group, states in zip(run.frame.groups, self._simulation.states, strict=True):
            kinds = [member.behaviour for member in group.members]
            rows = np.flatnonzero([isinstance(e, ConcreteMember) and not e.is_beam for e in kinds])
            ends = [states["watch"][end] for end in ("end_i", "end_j")] if rows.size else []
            self._column_flags += [(e[kind]["has_happened"], rows) for e in ends for kind in KINDS]

    def main_shock(self, peak: float) -> Response:
        """Run to its end, whatever fails. Aftershocks start from there."""
        self._simulation.restore(self._start)
        history = self._simulation.shake(self._shock(peak))
        self._start = self._simulation.save()
        return history

    def aftershock(self, peak: float) -> Response:
        """It stops once a column has failed, and leaves no trace."""
        self._simulation.restore(self._start)
        return self._simulation.shake(self._shock(peak), stop_when=self._has_column_failed)

    def failure(self, history: Response) -> str:
        """The first failure of a column, or else a collapse. Empty if there was neither."""
        if column := frame_failures(self._members, history).first_column:
            when = "under gravity" if column.time is None else f"at {column.time:.3f} s"
            return f"{column.kind} failure of {column.member}, end {column.end}, {when}"
        return history.stop if history.outcome in COLLAPSES else ""

    def capacity(self, scan: Scan, sign: int) -> Capacity:
        """The lowest aftershock that fails a column or brings collapse."""
        self._simulation.restore(self._start)
        if self._has_column_failed():
            return Capacity(Ending.ALREADY_FAILED, cause=self.failure(self.aftershock(0.0)))
        failures: dict[float, str] = {}
        errors = [0.0]

        def fails(peak: float, _: float) -> float:
            history = self.aftershock(sign * peak)
            is_failed = self._has_column_failed() or history.outcome in COLLAPSES
            failures[peak] = self.failure(history) if is_failed else ""
            if not is_failed:
                if history.outcome is Outcome.NOT_CONVERGED:
                    raise _NoEquilibriumError(f"in an aftershock of {peak:.4g} g, {history.stop}")
                errors.append(history.energy.error)
            return float(is_failed)

        try:
            (peak,) = lowest_factors(fails, scan, [1.0])
        except _NoEquilibriumError as error:
            found = Capacity(Ending.NOT_CONVERGED, cause=str(error))
        else:
            never = Capacity(Ending.NEVER_FAILED)
            found = never if math.isinf(peak) else Capacity(Ending.FOUND, peak, failures[peak])
        return replace(found, runs=len(failures), energy_error=max(errors))

    def _has_column_failed(self) -> bool:
        return any(flags[rows].any() for flags, rows in self._column_flags)

    def _shock(self, peak: float) -> TimeHistory:
        run = self._run
        excitation = Excitation(run.motion, run.gravity * peak / abs(run.motion.peak))
        return TimeHistory((excitation,), run.duration, run.time_step)
