"""Every kind of job and of study, with the solver that runs it and the report that presents it.

Each is imported only when a deck asks for it, because numba and SciPy are slow to load.
"""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, TypeVar

from damage_cli.render.plot import Plot
from damage_cli.render.report import JobReport, JobResult
from solver.runtime import Runtime

if TYPE_CHECKING:
    from damage_cli.reports.frame.result import FrameResult, StudyReport
    from parser.frame.deck import FrameDeck
    from solver.frame.results import FrameResponse
    from solver.studies.runner import FurtherStudy

Findings = TypeVar("Findings")
_StudyReporter = Callable[[Findings, "FrameDeck", "FrameResponse"], "StudyReport[object]"]
_FurtherPair = tuple["FurtherStudy[object]", _StudyReporter[Any]]


def job_report(program: str, model: Any, runtime: Runtime) -> JobReport[JobResult]:
    """Solve one job. Raises ModelError for a model that cannot be analysed."""
    match program:
        case "DAMAGE":
            from damage_cli.reports.damage1980.report import DamageReport
            from solver.damage1980.analysis import analyse

            return DamageReport(analyse(model))
        case "CALIBRATE":
            from damage_cli.reports.damage1980.calibration import CalibrationReport
            from solver.damage1980.calibration import calibrate

            return CalibrationReport(calibrate(model))
        case "FRAME":
            from damage_cli.reports.frame.report import FrameReport

            return FrameReport(_solve_frame(model, runtime))
        case "MEMBER":
            from damage_cli.reports.concrete.specimen import MemberReport, solve_member

            return MemberReport(solve_member(model))
        case "RESIDUAL":
            from damage_cli.reports.residual.survey import SurveyReport
            from solver.residual.rating import assess

            return SurveyReport(assess(model))
        case "SDF":
            from damage_cli.reports.residual.oscillator import OscillatorReport
            from solver.residual.oscillator_study import run_sdf

            return OscillatorReport(run_sdf(model, runtime))
        case "HAZUS":
            from damage_cli.reports.hazus.report import HazusReport
            from solver.hazus.job import solve_hazus

            return HazusReport(solve_hazus(model))
    raise LookupError(f"no report is registered for a {program} job")


def model_plots(program: str, model: Any) -> list[Plot]:
    """The drawings of a job's structure as it was read. The other kinds have no geometry."""
    match program:
        case "DAMAGE":
            from damage_cli.reports.damage1980.plots import elevations

            return list(elevations(model))
        case "FRAME":
            from damage_cli.reports.frame.plots import elevation

            return [elevation(model.frame)]
    return []


def _further_study(request: object) -> _FurtherPair:
    """The study that answers a request in a frame's plan, and its report."""
    from solver.hazus.model import LossModel
    from solver.studies.aftershock_request import CapacityRequest
    from solver.studies.ida_request import IdaRequest

    match request:
        case IdaRequest():
            from damage_cli.reports.studies.ida import IdaReport
            from solver.studies.ida import IdaStudy

            return _paired(IdaStudy(request), IdaReport)
        case CapacityRequest():
            from damage_cli.reports.studies.aftershock import CapacityReport
            from solver.studies.aftershock import CapacityStudy

            return _paired(CapacityStudy(request), CapacityReport)
        case LossModel():
            from damage_cli.reports.studies.loss import LossReport
            from solver.studies.loss import LossStudy

            return _paired(LossStudy(request), LossReport)
    raise LookupError(f"no study is registered for a {type(request).__name__}")


def _paired(study: "FurtherStudy[Findings]", report: _StudyReporter[Findings]) -> _FurtherPair:
    """Here mypy checks that the report takes what the study finds."""
    return study, report


def _solve_frame(deck: "FrameDeck", runtime: Runtime) -> "FrameResult":
    from damage_cli.reports.frame.result import frame_result
    from damage_cli.reports.studies.ensemble import EnsembleReport
    from solver.studies.runner import StudyRunner
    from solver.studies.sarcf_results import ConcreteFindings

    analyses, plan = ((), None) if deck.check_only else (deck.analyses, deck.plan)
    pairs = {name: _further_study(each) for name, each in plan.further.items()} if plan else {}
    further = {name: study for name, (study, _) in pairs.items()}
    found = StudyRunner(deck.frame, analyses, deck.histories, plan, runtime, further).run()

    reports: dict[str, StudyReport[object]] = {}
    if isinstance(found.general, ConcreteFindings):
        from damage_cli.reports.concrete.report import ConcreteReport

        reports["concrete"] = ConcreteReport(found.general, deck, found.response)
    elif found.general and plan and plan.reports_ensemble:
        reports["ensemble"] = EnsembleReport(found.general, deck, found.response)
    for name, (_, report) in pairs.items():
        reports[name] = report(found.further[name], deck, found.response)
    return frame_result(deck, found.response, reports)
