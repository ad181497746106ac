"""Runs a frame job: its own analyses, and then its studies in the order that they need."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, Protocol, TypeVar

from solver.concrete.layout import with_members
from solver.frame.analyses import NO_TRACKING, Analysis, HistoryRequest
from solver.frame.model import Frame
from solver.frame.results import FrameResponse
from solver.frame.simulation import analyse
from solver.runtime import SERIAL, Runtime
from solver.studies.plan import StudyPlan
from solver.studies.results import StudyFindings
from solver.studies.runs import StudyRuns

Findings = TypeVar("Findings", covariant=True)


class FurtherStudy(Protocol[Findings]):
    """A study of the last stage, such as *IDA. None of them depends on another."""

    def run(self, runs: StudyRuns, designs: Mapping[str, Frame]) -> Findings:
        """`designs` has the frame as `original` and, after *DESIGN, as `final`."""


class FrameFindings(NamedTuple):
    response: FrameResponse  # to the deck's own analyses
    general: StudyFindings | None  # ConcreteFindings, in a concrete frame
    further: dict[str, object]  # by the name of the study


@dataclass(frozen=True)
class StudyRunner:
    """Owns the order of the stages. Each is given what the earlier ones found.

    1. The deck's own analyses.
    2. The general study: the ensemble, the scaling studies and the repair cost.
    3. In a concrete frame: member damage, the design and the parameter studies.
    4. The further studies, such as *IDA, *AFTERSHOCK and *LOSS.
    """

    frame: Frame
    analyses: Sequence[Analysis]
    histories: HistoryRequest
    plan: StudyPlan | None
    runtime: Runtime = SERIAL
    further: Mapping[str, FurtherStudy[object]] = field(default_factory=dict)
    """The study that answers each of the plan's further requests."""

    def run(self) -> FrameFindings:
        plan, progress = self.plan, self.runtime.progress
        tracking = plan.study.tracking if plan else NO_TRACKING
        response = analyse(self.frame, self.analyses, self.histories, progress, tracking)
        if plan is None:
            return FrameFindings(response, None, {})

        # A frame with no study need not load the concrete member.
        from solver.concrete.run_readouts import CONCRETE_READOUTS
        from solver.studies.ensemble import run_study
        from solver.studies.sarcf import add_concrete_study

        readouts = CONCRETE_READOUTS if plan.concrete else ()
        runs = StudyRuns(plan.study, response, self.runtime, readouts)
        general, designs = run_study(runs), {"original": response.frame}

        if plan.concrete:
            general = concrete = add_concrete_study(general, plan.concrete, runs)
            if concrete.design:
                designs["final"] = with_members(response.frame, concrete.design.final.members)

        further = {name: study.run(runs, designs) for name, study in self.further.items()}
        return FrameFindings(response, general, further)
