"""The head of a CALIBRATE job's page."""

from damage_cli.report.brief import Brief
from solver.calibration.analysis import CalibrationResult

_CAUTION = (
    "The estimates hold only for buildings like those surveyed, under a like hazard. With few "
    "buildings they rest mostly on the prior values."
)


def brief(result: CalibrationResult) -> Brief:
    survey = result.survey
    inputs = {
        "Class": "steel" if survey.is_steel else "concrete",
        "Hazard": f"earthquake of magnitude {survey.magnitude:g}" if survey.magnitude else "wind",
        "Buildings surveyed": str(len(survey.buildings)),
        "Drift to yield": f"{survey.drift_to_yield:g}",
    }
    return Brief("A damage curve of DAMAGE (1980), fitted to a survey", inputs, _CAUTION)
