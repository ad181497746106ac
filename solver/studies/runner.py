"""Runs the time histories of all the studies of one job, and none of them twice."""

from collections.abc import Sequence
from dataclasses import replace

from solver.frame.analyses import STEPS_PER_PERIOD, Gravity
from solver.frame.model import Frame
from solver.frame.results import FrameResponse
from solver.motion.model import GroundMotion
from solver.runtime import SERIAL, Runtime
from solver.studies.request import Study
from solver.studies.results import MotionResponse
from solver.studies.runs import Readout, Run, shake_each

_ROUND_STEPS = (0.01, 0.005, 0.002, 0.001, 0.0005)  # s

_Responses = dict[GroundMotion, MotionResponse]


def default_step(period: float) -> float:
    """One step serves a whole study: a change of step must not pass for a change of damage."""
    return next(
        (step for step in _ROUND_STEPS if step <= period / STEPS_PER_PERIOD), _ROUND_STEPS[-1]
    )


class ShakeTable:
    """`response` is to the deck's own analyses, with the study's `tracking`. Of those analyses,
    a run repeats only gravity. Every run takes the table's `readouts`."""

    def __init__(
        self,
        study: Study,
        response: FrameResponse,
        runtime: Runtime = SERIAL,
        readouts: Sequence[Readout] = (),
    ) -> None:
        if study.time_step is None and response.initial.periods.size:
            study = replace(study, time_step=default_step(float(response.initial.periods[0])))
        self.study, self.response, self.runtime = study, response, runtime
        self.final_design: Frame | None = None
        """Set by a study that redesigns the frame, for the studies after it."""
        self._readouts = tuple(readouts)
        done = (each.analysis for each in response.analyses)
        self._loads = tuple(each for each in done if isinstance(each, Gravity))
        self._known: dict[Frame, _Responses] = {}

    def run(self, frame: Frame, motion: GroundMotion, softening: bool = True) -> Run:
        """The task alone, for a study that searches on its workers and keeps no responses."""
        study = self.study
        return Run(
            frame,
            self._loads,
            motion,
            study.gravity,
            study.time_step,
            study.quiet_time,
            softening,
            study.stories,
            tuple(each for each in self._readouts if not each.is_bulky),
        )

    def shake(
        self,
        stage: str,
        frames: Sequence[Frame],
        motions: Sequence[GroundMotion],
        *,
        softening: bool = True,
    ) -> list[tuple[MotionResponse, ...]]:
        """By frame and motion. What has been run already is not run again, so ask for the
        responses that need softening before those that do not."""
        known = [self._known.setdefault(frame, {}) for frame in frames]
        distinct = {id(found): (frame, found) for frame, found in zip(frames, known, strict=True)}
        bulky = tuple(each for each in self._readouts if each.is_bulky)
        if not softening or tuple(motions) != self.study.motions:
            bulky = ()
        places, runs = [], []
        for frame, found in distinct.values():
            for motion in dict.fromkeys(motions):
                if motion not in found or (softening and found[motion].softening is None):
                    run = self.run(frame, motion, softening)
                    places.append(found)
                    runs.append(replace(run, readouts=run.readouts + bulky))
        holders: dict[tuple[int, str], GroundMotion] = {}
        responses = shake_each(self.runtime, stage, runs) if runs else ()
        for found, run, response in zip(places, runs, responses, strict=True):
            found[run.motion] = response
            for each in bulky:
                held = holders.setdefault((id(found), each.name), run.motion)
                if held is not run.motion:
                    holders[id(found), each.name] = _keep_higher(each, found, held, run.motion)
        return [tuple(found[motion] for motion in motions) for found in known]


def _keep_higher(
    readout: Readout, found: _Responses, first: GroundMotion, second: GroundMotion
) -> GroundMotion:
    """Drop a bulky value from the response that ranks lower, and give the other's motion."""
    if readout.rank(found[second]) > readout.rank(found[first]):
        first, second = second, first
    kept = {name: value for name, value in found[second].readouts.items() if name != readout.name}
    found[second] = replace(found[second], readouts=kept)
    return first
