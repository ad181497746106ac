"""Every kind of job and of study, with the solver that runs it and the report that presents it.

Each is imported only when a deck asks for it, because numba and SciPy are slow to load.
"""

from typing import TYPE_CHECKING, Any

from damage_cli.render.plot import Plot
from damage_cli.render.report import JobReport, JobResult
from solver.runtime import Runtime

if TYPE_CHECKING:
    from damage_cli.reports.frame.result import FrameResult, StudyReport
    from parser.frame.deck import FrameDeck
    from solver.frame.results import FrameResponse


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
            from solver.hazus.by_ground import loss_by_ground_acceleration

            return HazusReport(loss_by_ground_acceleration(model))
    raise LookupError(f"no report is registered for a {program} job")


def model_plots(program: str, model: Any) -> list[Plot]:
    """The drawings of a job's structure as it was read. The other kinds have no geometry."""
    match program:
        case "DAMAGE":
            from damage_cli.reports.damage1980.elevation import elevations

            return list(elevations(model))
        case "FRAME":
            from damage_cli.reports.frame.elevation import elevation

            return [elevation(model.frame)]
    return []


def _study_report(
    name: str, findings: object, deck: "FrameDeck", response: "FrameResponse"
) -> "StudyReport[object]":
    match name:
        case "ensemble":
            from damage_cli.reports.studies.ensemble import EnsembleReport
            from solver.studies.results import StudyFindings

            assert isinstance(findings, StudyFindings)
            return EnsembleReport(findings, deck, response)
        case "concrete":
            from damage_cli.reports.concrete.report import ConcreteReport
            from solver.studies.sarcf_results import ConcreteFindings

            assert isinstance(findings, ConcreteFindings)
            return ConcreteReport(findings, deck, response)
        case "ida":
            from damage_cli.reports.studies.ida import IdaReport
            from solver.studies.ida import IdaFindings

            assert isinstance(findings, IdaFindings | None)
            return IdaReport(findings, deck, response)
        case "capacity":
            from damage_cli.reports.studies.aftershock import CapacityReport
            from solver.studies.aftershock import CapacityFindings

            assert isinstance(findings, CapacityFindings)
            return CapacityReport(findings, deck, response)
        case "loss":
            from damage_cli.reports.studies.loss import LossReport
            from solver.studies.loss_results import FrameLoss

            assert isinstance(findings, FrameLoss)
            return LossReport(findings, deck, response)
    raise LookupError(f"no report is registered for the study {name!r}")


def _solve_frame(deck: "FrameDeck", runtime: Runtime) -> "FrameResult":
    from damage_cli.reports.frame.result import frame_result
    from solver.studies.runner import StudyRunner

    analyses, plan = ((), None) if deck.check_only else (deck.analyses, deck.plan)
    response, found = StudyRunner(deck.frame, analyses, deck.histories, plan, runtime).run()
    reports = {name: _study_report(name, each, deck, response) for name, each in found.items()}
    return frame_result(deck, response, reports)
