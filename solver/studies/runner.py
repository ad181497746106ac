"""Runs a frame job: its own analyses, and then its studies in the order that they need."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from solver.concrete.layout import with_members
from solver.frame.analyses import NO_TRACKING, Analysis, HistoryRequest
from solver.frame.model import Frame
from solver.frame.results import FrameResponse
from solver.frame.simulation import analyse
from solver.runtime import SERIAL, Runtime
from solver.studies.ensemble import run_study
from solver.studies.plan import StudyPlan
from solver.studies.runs import StudyRuns


class FrameFindings(NamedTuple):
    response: FrameResponse  # to the deck's own analyses
    studies: dict[str, object]  # the findings of each study, by its name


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

    def run(self) -> FrameFindings:
        plan, progress = self.plan, self.runtime.progress
        tracking = plan.study.tracking if plan else NO_TRACKING
        response = analyse(self.frame, self.analyses, self.histories, progress, tracking)
        return FrameFindings(response, self._run_studies(plan, response) if plan else {})

    def _run_studies(self, plan: StudyPlan, response: FrameResponse) -> dict[str, object]:
        # A frame with no study need not load the concrete member.
        from solver.concrete.run_readouts import CONCRETE_READOUTS
        from solver.studies.sarcf import add_concrete_study

        readouts = CONCRETE_READOUTS if plan.concrete else ()
        runs = StudyRuns(plan.study, response, self.runtime, readouts)
        found: dict[str, object] = {}
        designs = {"original": response.frame}

        general = run_study(runs)
        if plan.concrete:
            found["concrete"] = concrete = add_concrete_study(general, plan.concrete, runs)
            if concrete.design:
                designs["final"] = with_members(response.frame, concrete.design.final.members)
        elif plan.reports_ensemble:
            found["ensemble"] = general

        for name, further in plan.further.items():
            found[name] = further.run(runs, designs)
        return found
