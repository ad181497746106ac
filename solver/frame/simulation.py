"""Runs analyses on a frame, one after another."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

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
from solver.frame.kernel_state import Algebra, Shaking
from solver.frame.model import Direction, Frame, require
from solver.frame.modes import find_modes
from solver.frame.moving_period import start_window
from solver.frame.newton import try_members
from solver.frame.readings import Readings
from solver.frame.results import FrameResponse, ModalResponse, Response
from solver.frame.stepping import advance
from solver.frame.stories import find_stories
from solver.frame.summary import Start, summarize
from solver.jit import Records
from solver.remarks import Remark
from solver.runtime import SERIAL, Progress

TOLERANCE = 1e-8
"""The unbalance allowed in any equation, as a share of the largest force met so far."""
GRAVITY_STEPS = 10
INITIAL_MODES = 5

_BROUGHT_TO_REST = Remark(
    "brought-to-rest", "note", "The frame was still moving, and was first brought to rest."
)
_LEAST_EXCITED = 0.01  # of the mass, in the mode whose period is followed
_NO_REST = "the frame could not be brought to rest: {}"
_STILL = Shaking(0.0, 1.0, np.zeros(2))
_MEMBER_STEPS_PER_CALL = 2_000_000  # then Python can show progress, and hear an interrupt
_STEPS_PER_LOOK = 200  # at whether to stop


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
        self._progress = self._structure.progress[0]
        # A relaxed iteration sees a frame with no mass, damped by its initial stiffness.
        initial = self._assembly.stiffness(self._assembly.tangents())
        matrices = self._assembly.algebra.matrices
        self._static_matrices = matrices._replace(damping=initial, mass=np.zeros_like(initial))
        self.stories = find_stories(frame)
        self._readings = Readings(self._assembly, self.stories, tracking)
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
        """Between analyses. Only this simulation can restore it, as often as it likes."""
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
        return [batch.states for batch in self._assembly.batches]

    def _state_arrays(self) -> list[np.ndarray]:
        """The matrices are left out: each analysis assembles them afresh."""
        structure, readings = self._structure, self._readings
        own = (structure.progress, structure.equations, structure.members, structure.basics)
        return [*own, *self.states, readings.envelopes.now, readings.floors.states]

    def _is_moving(self) -> bool:
        return bool(self._structure.equations["last_momentum"].any())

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
        """As a time history that started now would give it."""
        self._keep_undamaged_period()
        return self._undamaged_period

    def _keep_undamaged_period(self) -> None:
        """Before the first analysis that is not of gravity."""
        if not self._tracking.undamaged_period or self._undamaged_period:
            return
        members = self._structure.members
        has_yielded = any(members[name].any() for name in ("travel", "travel_i", "travel_j"))
        is_elastic_under_load = self._is_loaded and not has_yielded
        modes = find_modes(self._assembly, Modes(1)) if is_elastic_under_load else self.initial
        self._undamaged = modes
        self._undamaged_period = float(modes.periods[0]) if modes.periods.size else None

    def _come_to_rest(self) -> Response:
        """Stop the frame where it is, and let go by steps of the forces that its motion gave."""
        equations = self._structure.equations
        equations["pattern"] = equations["held"] - equations["restoring"]
        equations["pattern"][self._assembly.numbering.free :] = 0
        equations["held"] -= equations["pattern"]
        for name in ("velocity", "momentum", "viscous", "inertial"):
            equations[name] = equations[f"last_{name}"] = 0
        return self._load(Gravity(Loads()), NO_HISTORIES)

    def _load(self, analysis: Gravity | Pushover, request: HistoryRequest) -> Response:
        is_gravity = isinstance(analysis, Gravity)
        push = Pushover(analysis.loads, 1 / GRAVITY_STEPS, 1) if is_gravity else analysis
        assert isinstance(push, Pushover)
        drive = kernel_state.DISPLACEMENT if push.control else kernel_state.LOAD
        self._begin(drive, math.copysign(push.step, push.total), push.total)
        try:
            set_pattern(self._assembly, push.loads)
            self._progress["has_span_pattern"] = bool(push.loads.spans)
            if push.control:
                set_control(self._assembly, push.control)
                equations = self._structure.equations
                self._progress["origin"] = equations["control"] @ equations["displacement"]
            every = request.static_steps if request or not is_gravity else 0
            return self._step_through(analysis, request, every)
        finally:
            hold_pattern(self._assembly, self._progress["factor"])

    def shake(self, analysis: TimeHistory, stop_when: Callable[[], bool] | None = None) -> Response:
        """`stop_when` is asked every few steps. A history that it ends counts as completed."""
        self._require_mass("time history")
        self._keep_undamaged_period()
        if self._tracking.longest_period:
            analysis = replace(analysis, track_period=True)
        equations, dt = self._structure.equations, self._time_step(analysis)
        self._begin(kernel_state.GROUND, dt, analysis.end)
        shaking = {"ground_x": _STILL, "ground_y": _STILL}
        for each in analysis.excitations:
            name = "ground_x" if each.direction == Direction.X else "ground_y"
            require(
                bool(equations[name].any()),
                f"the ground moves in {each.direction.label}, but no mass can move that way",
            )
            values = each.motion.acceleration * each.factor
            shaking[name] = Shaking(float(each.start), each.motion.dt, values)
            self._progress[name] = 0.0 if each.start else values[0]
        if analysis.track_period:
            period = find_modes(self._assembly, Modes(1)).periods
            self._progress["lowest_eigenvalue"] = (2 * np.pi / period[0]) ** 2 if period.size else 0
            self._start_window(analysis)
        every = self._request.steps_per_row(dt) if self._request else 0
        x, y = shaking.values()
        return self._step_through(analysis, self._request, every, x, y, stop_when)

    def _start_window(self, analysis: TimeHistory) -> None:
        modes, numbering = self._undamaged, self._assembly.numbering
        ways = [each.direction for each in analysis.excitations]
        if modes.periods.size and modes.mass_ratios[0, ways].max() > _LEAST_EXCITED:
            free = numbering.freedoms[: numbering.free]
            shape = [modes.shapes[0, numbering.rows[node], way] for node, way in free]
            self._structure.equations["mode_shape"][: numbering.free] = shape
            start_window(self._progress["window"], float(modes.periods[0]))

    def _require_mass(self, what: str) -> None:
        require(self.initial.periods.size > 0, f"no mass can move, so the frame has no {what}")

    def _time_step(self, analysis: TimeHistory) -> float:
        finest = min(each.motion.dt for each in analysis.excitations)
        if analysis.dt:
            return analysis.dt / _parts(analysis.dt, finest)
        # A frame this stiff follows the ground: finer steps would show nothing more.
        longest = max(self.initial.periods[0] / STEPS_PER_PERIOD, finest / 20)
        return finest / _parts(finest, longest)

    def _begin(self, drive: int, step: float, total: float) -> None:
        require(
            total / step <= MAX_STEPS,
            f"{total:g} s in steps of {step:g} s is more than the limit of {MAX_STEPS:,} steps",
        )
        require(
            total / step * len(self._structure.members) <= MAX_MEMBER_STEPS,
            f"its steps times the frame's members are more than the limit of {MAX_MEMBER_STEPS:,}",
        )
        progress, force_scale = self._progress, float(self._progress["force_scale"])
        self._structure.progress.fill(0)
        progress["drive"], progress["step"], progress["total"] = drive, step, total
        progress["steps"] = _parts(total, step)
        progress["force_scale"] = progress["trial_force_scale"] = force_scale
        self._structure.basics["in_shaking"] = drive == kernel_state.GROUND
        progress["tolerance"] = self._tolerance
        progress["collapse_drift"] = self._assembly.frame.collapse_drift
        # At no strain increment an element is elastic, which is the safe guess if the load turns.
        try_members(self._structure)
        self._assembly.algebra.matrices.stiffness[:] = 0
        self._structure.members["assembled"] = 0
        self._structure.members["work"] = self._structure.members["sway_work"] = 0

    def _step_through(
        self,
        analysis: Analysis,
        request: HistoryRequest,
        steps_per_row: int,
        x: Shaking = _STILL,
        y: Shaking = _STILL,
        stop_when: Callable[[], bool] | None = None,
    ) -> Response:
        """With no steps per row there are no histories."""
        progress, structure = self._progress, self._structure
        steps = int(progress["steps"])
        progress["steps_per_row"] = min(steps_per_row or steps, steps)
        rows = steps // int(progress["steps_per_row"]) + 2 if steps_per_row else 0
        instruments = self._readings.instruments(request, rows)
        self._set_starting_forces()
        commit(structure, instruments)
        progress["commits"], progress["rows"] = 0, 1
        now, kept = instruments.envelopes.now, instruments.kept
        instruments.history[: kept.size] = now[kept]
        start = Start.of(self._assembly)

        algebra = self._assembly.algebra
        if progress["drive"] != kernel_state.GROUND:
            algebra = algebra._replace(matrices=self._static_matrices)
        per_call = max(1, _MEMBER_STEPS_PER_CALL // len(structure.members))
        per_call = min(per_call, _STEPS_PER_LOOK) if stop_when else per_call
        for until in range(per_call, steps + per_call, per_call):
            advance(structure, algebra, instruments, self._spare, x, y, min(until, steps))
            running = progress["status"] == kernel_state.RUNNING
            running = running and not (stop_when and stop_when())
            if steps > per_call:
                self._report("steps", min(until, steps) if running else steps, steps)
            if not running:
                break

        histories = None
        if rows:
            table, count = instruments.history.reshape(rows, -1), int(progress["rows"])
            table[count] = now[kept]
            count += not np.array_equal(table[count - 1], table[count])
            histories = self._readings.histories(request, table[:count])
        return summarize(
            analysis, self._assembly, self._readings, start, histories, self._undamaged_period
        )

    def _set_starting_forces(self) -> None:
        """The masses take up at once whatever the ground's first value leaves out of balance."""
        equations, progress = self._structure.equations, self._progress
        ground = sum(progress[name] * equations[name] for name in ("ground_x", "ground_y"))
        equations["inertial"] = equations["last_inertial"]
        if progress["drive"] == kernel_state.GROUND:
            equations["inertial"] += equations["held"] + ground - equations["last_load"]
        equations["load"] = equations["held"] + ground

    @cached_property
    def _spare(self) -> Algebra:
        """Room to find the tangent's period in, apart from the matrix that the steps use."""
        algebra = self._assembly.algebra
        matrices = algebra.matrices._replace(stiffness=np.zeros_like(algebra.matrices.stiffness))
        return algebra._replace(matrices=matrices, factor=self._assembly.new_factor())


def _parts(whole: float, longest: float) -> int:
    """How many parts no longer than this make the whole, rounding forgiven."""
    return max(1, math.ceil(whole / longest - 1e-6))
