"""Runs analyses on a frame, one after another."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from solver.arrays import Records
from solver.frame import kernel_state
from solver.frame.analyses import (
    MAX_MEMBER_STEPS,
    MAX_STEPS,
    NO_HISTORIES,
    NO_TRACKING,
    STEPS_PER_PERIOD,
    Analysis,
    Gravity,
    HistoryRequest,
    Loads,
    Modes,
    Pushover,
    TimeHistory,
    Tracking,
)
from solver.frame.assembly import assemble_frame, hold_pattern, set_control, set_pattern
from solver.frame.commit import commit
from solver.frame.forces import try_members
from solver.frame.kernel_state import GroundAcceleration, LinearSystem, Recorders
from solver.frame.model import Direction, Frame, require
from solver.frame.modes import find_modes
from solver.frame.moving_period import start_window
from solver.frame.readings import Readings
from solver.frame.results import FrameResponse, ModalResponse, PeakDrifts, Response
from solver.frame.stepping import advance
from solver.frame.stories import find_stories
from solver.frame.summary import StartingEnergies, kinetic_energy, summarize, summarize_drifts
from solver.remarks import Remark
from solver.runtime import SERIAL, Progress

TOLERANCE = 1e-8
"""The unbalance allowed in any equation, as a share of the largest force met so far."""
GRAVITY_STEPS = 10
INITIAL_MODES = 5

_BROUGHT_TO_REST = Remark(
    "brought-to-rest", "note", "The frame was still moving, and was first brought to rest."
)
_LEAST_EXCITED = 0.01  # the effective mass ratio of a mode whose period can be tracked
_NO_REST = "the frame could not be brought to rest: {}"
_STILL = GroundAcceleration(0.0, 1.0, np.zeros(2))
_Ground = tuple[GroundAcceleration, GroundAcceleration]  # in X and in Y
_MEMBER_STEPS_PER_CALL = 2_000_000  # between calls, Python shows progress and takes an interrupt
_STEPS_PER_CHECK = 200  # between two calls of `stop_when`


class SavedState(NamedTuple):
    arrays: tuple[np.ndarray, ...]
    undamaged: ModalResponse
    undamaged_period: float | None
    is_loaded: bool


def analyse(
    frame: Frame,
    analyses: Sequence[Analysis],
    histories: HistoryRequest = NO_HISTORIES,
    progress: Progress = SERIAL.progress,
    tracking: Tracking = NO_TRACKING,
) -> FrameResponse:
    """Raises ModelError for a frame that cannot be analysed. A collapse or a step that will not
    converge is no error: it ends the run, and the response says when and where."""
    simulation = Simulation(frame, histories, progress, tracking=tracking)
    responses: list[Response | ModalResponse] = []
    for analysis in analyses:
        responses.append(simulation.run(analysis))
        if not responses[-1].completed:
            break
    not_run = tuple(analyses[len(responses) :])
    return FrameResponse(frame, simulation.stories, simulation.initial, tuple(responses), not_run)


class Simulation:
    """A frame with its state. Each analysis goes on from where the last one stopped."""

    def __init__(
        self,
        frame: Frame,
        histories: HistoryRequest = NO_HISTORIES,
        progress: Progress = SERIAL.progress,
        tolerance: float = TOLERANCE,
        tracking: Tracking = NO_TRACKING,
    ) -> None:
        self._assembly = assemble_frame(frame)
        self._request, self._report, self._tolerance = histories, progress, tolerance
        self._structure = self._assembly.structure
        self._state = self._structure.state[0]
        # In viscous relaxation the frame has no mass, and its initial stiffness is its damping.
        initial = self._assembly.stiffness(self._assembly.tangents())
        matrices = self._assembly.system.matrices
        self._static_matrices = matrices._replace(damping=initial, mass=np.zeros_like(initial))
        self.stories = find_stories(frame)
        self._readings = Readings(self._assembly, self.stories, tracking.stories)
        self._tracking = tracking
        self._undamaged_period: float | None = None
        self._is_loaded = False
        self.initial = self._undamaged = find_modes(self._assembly, Modes(INITIAL_MODES))

    def run(self, analysis: Analysis) -> Response | ModalResponse:
        if isinstance(analysis, Modes):
            return self.modes(analysis)
        if isinstance(analysis, TimeHistory):
            return self.shake(analysis)
        return self.load(analysis)

    def modes(self, analysis: Modes) -> ModalResponse:
        """After a time history, those of the frame at rest. Its motion is left as it was."""
        self._require_mass("periods")
        if not self._is_moving():
            return find_modes(self._assembly, analysis)
        moving = self.save()
        rest = self._come_to_rest()
        if rest.completed:
            try_members(self._structure)  # at no strain increment, the unloading stiffness
        modes = find_modes(self._assembly, analysis)
        self.restore(moving)
        if rest.completed:
            return modes
        return replace(modes, outcome=rest.outcome, stop=_NO_REST.format(rest.stop))

    def save(self) -> SavedState:
        """The state between two analyses. Only this simulation can restore it."""
        arrays = tuple(each.copy() for each in self._state_arrays())
        return SavedState(arrays, self._undamaged, self._undamaged_period, self._is_loaded)

    def restore(self, saved: SavedState) -> None:
        for array, values in zip(self._state_arrays(), saved.arrays, strict=True):
            array[...] = values
        self._undamaged = saved.undamaged
        self._undamaged_period, self._is_loaded = saved.undamaged_period, saved.is_loaded

    @property
    def states(self) -> list[Records]:
        """Of each group's elements. They are live: an analysis or a restore changes them."""
        return [group.states for group in self._assembly.groups]

    def _state_arrays(self) -> list[np.ndarray]:
        """Their bytes. The matrices are left out, since each analysis assembles them afresh."""
        structure, readings = self._structure, self._readings
        own = (structure.state, structure.equations, structure.members, structure.basics)
        arrays = (*own, *self.states, readings.envelopes.now, readings.floors.states)
        return [each.view(np.uint8) for each in arrays]  # NumPy is slow to copy nested records

    def _is_moving(self) -> bool:
        return bool(self._assembly.equations["last_momentum"].any())

    def load(self, analysis: Gravity | Pushover) -> Response:
        if isinstance(analysis, Pushover):
            self._keep_undamaged_period()
        self._is_loaded = True
        if not self._is_moving():
            return self._load(analysis, self._request)
        rest = self._come_to_rest()
        if not rest.completed:
            stop = _NO_REST.format(rest.stop)
            return replace(rest, analysis=analysis, stop=stop, reached=0.0, histories=None)
        response = self._load(analysis, self._request)
        return replace(response, remarks=(_BROUGHT_TO_REST, *response.remarks))

    def undamaged_period(self) -> float | None:
        """The undamaged period that a time history would report if it started now."""
        self._keep_undamaged_period()
        return self._undamaged_period

    def _keep_undamaged_period(self) -> None:
        """Find the undamaged period once, before the first analysis that is not of gravity."""
        if not self._tracking.undamaged_period or self._undamaged_period:
            return
        members = self._structure.members
        has_yielded = members["accumulated"].any()
        is_elastic_under_load = self._is_loaded and not has_yielded
        modes = find_modes(self._assembly, Modes(1)) if is_elastic_under_load else self.initial
        self._undamaged = modes
        self._undamaged_period = float(modes.periods[0]) if modes.periods.size else None

    def _come_to_rest(self) -> Response:
        """Zero the velocities, then remove the inertial and damping forces in static steps."""
        equations = self._assembly.equations
        equations["pattern"] = equations["held"] - equations["restoring"]
        equations["pattern"][self._assembly.numbering.free :] = 0
        equations["held"] -= equations["pattern"]
        for name in ("velocity", "momentum", "viscous", "hinge_viscous", "inertial"):
            equations[name] = equations[f"last_{name}"] = 0
        return self._load(Gravity(Loads()), NO_HISTORIES)

    def _load(self, analysis: Gravity | Pushover, request: HistoryRequest) -> Response:
        is_gravity = isinstance(analysis, Gravity)
        push = Pushover(analysis.loads, 1 / GRAVITY_STEPS, 1) if is_gravity else analysis
        assert isinstance(push, Pushover)
        control = kernel_state.DISPLACEMENT if push.control else kernel_state.LOAD
        self._begin(control, math.copysign(push.step, push.total), push.total)
        try:
            set_pattern(self._assembly, push.loads)
            self._state["has_span_pattern"] = bool(push.loads.spans)
            if push.control:
                set_control(self._assembly, push.control)
                equations = self._assembly.equations
                self._state["origin"] = equations["control"] @ equations["displacement"]
            every = request.static_steps if request or not is_gravity else 0
            return self._step_through(analysis, request, every)
        finally:
            hold_pattern(self._assembly, self._state["load_factor"])

    def shake(self, analysis: TimeHistory, stop_when: Callable[[], bool] | None = None) -> Response:
        """`stop_when` is asked every few steps. A history that it ends counts as completed."""
        self._keep_undamaged_period()
        if self._tracking.longest_period:
            analysis = replace(analysis, track_period=True)
        ground = self._begin_shaking(analysis)
        if analysis.track_period:
            period = find_modes(self._assembly, Modes(1)).periods
            self._state["lowest_eigenvalue"] = (2 * np.pi / period[0]) ** 2 if period.size else 0
            self._start_window(analysis)
        every = self._request.steps_per_row(self._state["step"]) if self._request else 0
        return self._step_through(analysis, self._request, every, ground, stop_when)

    def shake_for_drifts(self, analysis: TimeHistory) -> PeakDrifts:
        """A time history for a search, which is faster because it records nothing else.

        Afterwards the elements' `states` can be read, but only `restore` may follow.
        """
        ground, recorders = self._begin_shaking(analysis), self._readings.drift_recorders()
        self._commit_start(recorders)
        kinetic = kinetic_energy(self._assembly)
        self._advance(recorders, ground)
        return summarize_drifts(self._assembly, self._readings, kinetic)

    def _begin_shaking(self, analysis: TimeHistory) -> _Ground:
        self._require_mass("time history")
        self._begin(kernel_state.GROUND, self._time_step(analysis), analysis.end)
        ground = {"ground_x": _STILL, "ground_y": _STILL}
        for each in analysis.excitations:
            name = "ground_x" if each.direction == Direction.X else "ground_y"
            require(
                bool(self._assembly.equations[name].any()),
                f"the ground moves in {each.direction.label}, but no mass can move that way",
            )
            values = each.motion.acceleration * each.factor
            ground[name] = GroundAcceleration(float(each.start), each.motion.dt, values)
            self._state[name] = 0.0 if each.start else values[0]
        return ground["ground_x"], ground["ground_y"]

    def _start_window(self, analysis: TimeHistory) -> None:
        modes, numbering = self._undamaged, self._assembly.numbering
        ways = [each.direction for each in analysis.excitations]
        if modes.periods.size and modes.mass_ratios[0, ways].max() > _LEAST_EXCITED:
            free = numbering.freedoms[: numbering.free]
            shape = [modes.shapes[0, numbering.rows[node], way] for node, way in free]
            self._assembly.equations["mode_shape"][: numbering.free] = shape
            start_window(self._state["window"], float(modes.periods[0]))

    def _require_mass(self, what: str) -> None:
        require(self.initial.periods.size > 0, f"no mass can move, so the frame has no {what}")

    def _time_step(self, analysis: TimeHistory) -> float:
        finest = min(each.motion.dt for each in analysis.excitations)
        if analysis.dt:
            return analysis.dt / _parts(analysis.dt, finest)
        # A very stiff frame moves with the ground, so a record's step is cut into 20 at most.
        longest = max(self.initial.periods[0] / STEPS_PER_PERIOD, finest / 20)
        return finest / _parts(finest, longest)

    def _begin(self, control: int, step: float, total: float) -> None:
        require(
            total / step <= MAX_STEPS,
            f"{total:g} s in steps of {step:g} s is more than the limit of {MAX_STEPS:,} steps",
        )
        require(
            total / step * len(self._structure.members) <= MAX_MEMBER_STEPS,
            f"its steps times the frame's members are more than the limit of {MAX_MEMBER_STEPS:,}",
        )
        state = self._state
        so_far = {name: float(state[name]) for name in ("force_scale", "peak_input_work")}
        self._structure.state.fill(0)
        state["control"], state["step"], state["total"] = control, step, total
        state["steps"] = state["steps_per_row"] = _parts(total, step)
        state["force_scale"] = state["trial_force_scale"] = so_far["force_scale"]
        state["peak_input_work"] = so_far["peak_input_work"]
        self._structure.basics["in_shaking"] = control == kernel_state.GROUND
        state["tolerance"] = self._tolerance
        # With no increment an element gives its elastic tangent, the safe one if loads reverse.
        try_members(self._structure)
        self._assembly.system.matrices.stiffness[:] = 0
        self._structure.members["assembled"] = 0
        self._structure.members["work"] = 0

    def _step_through(
        self,
        analysis: Analysis,
        request: HistoryRequest,
        steps_per_row: int,
        ground: _Ground = (_STILL, _STILL),
        stop_when: Callable[[], bool] | None = None,
    ) -> Response:
        """With no steps per row there are no histories."""
        state, rows = self._state, 0
        if steps_per_row:
            state["steps_per_row"] = min(steps_per_row, state["steps"])
            rows = int(state["steps"] // state["steps_per_row"]) + 2
        recorders = self._readings.recorders(request, rows)
        self._commit_start(recorders)
        start = StartingEnergies.of(self._assembly)
        self._advance(recorders, ground, stop_when)
        histories = None
        if rows:
            table, count = recorders.history.reshape(rows, -1), int(state["rows"])
            table[count] = recorders.envelopes.now[recorders.kept]
            count += not np.array_equal(table[count - 1], table[count])
            histories = self._readings.histories(request, table[:count])
        return summarize(
            analysis, self._assembly, self._readings, start, histories, self._undamaged_period
        )

    def _commit_start(self, recorders: Recorders) -> None:
        """Record the state in which an analysis starts. In a time history, the initial
        accelerations balance the first value of the ground motion."""
        equations, state = self._assembly.equations, self._state
        held = self._structure.members["held"]
        has_held_moments = held["moment_i"].any() or held["moment_j"].any()
        state["has_span_loads"] = state["has_span_pattern"] or has_held_moments
        ground = sum(state[name] * equations[name] for name in ("ground_x", "ground_y"))
        equations["inertial"] = equations["last_inertial"]
        if state["control"] == kernel_state.GROUND:
            equations["inertial"] += equations["held"] + ground - equations["last_load"]
        equations["load"] = equations["held"] + ground
        commit(self._structure, recorders)
        state["commits"], state["rows"] = 0, 1
        recorders.history[: recorders.kept.size] = recorders.envelopes.now[recorders.kept]

    def _advance(
        self, recorders: Recorders, ground: _Ground, stop_when: Callable[[], bool] | None = None
    ) -> None:
        """Take the steps of the analysis that has begun, until it ends or is stopped."""
        state, structure, system = self._state, self._structure, self._assembly.system
        if state["control"] != kernel_state.GROUND:
            system = system._replace(matrices=self._static_matrices)
        steps = int(state["steps"])
        per_call = max(1, _MEMBER_STEPS_PER_CALL // len(structure.members))
        per_call = min(per_call, _STEPS_PER_CHECK) if stop_when else per_call
        for until in range(per_call, steps + per_call, per_call):
            advance(structure, system, recorders, self._eigen_system, *ground, min(until, steps))
            running = state["status"] == kernel_state.RUNNING
            running = running and not (stop_when and stop_when())
            if steps > per_call:
                self._report("steps", min(until, steps) if running else steps, steps)
            if not running:
                break

    @cached_property
    def _eigen_system(self) -> LinearSystem:
        """A second matrix and factor, in which the tangent's period is found."""
        system = self._assembly.system
        matrices = system.matrices._replace(stiffness=np.zeros_like(system.matrices.stiffness))
        return system._replace(matrices=matrices, factor=self._assembly.new_factor())


def _parts(whole: float, longest: float) -> int:
    """The fewest parts no longer than `longest` that make the whole, allowing for rounding."""
    return max(1, math.ceil(whole / longest - 1e-6))
