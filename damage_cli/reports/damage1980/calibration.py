"""The report of a CALIBRATE job."""

from collections.abc import Mapping
from dataclasses import asdict
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from damage_cli.render.plot import Plot
from damage_cli.render.report import Headline, JobReport, PrintOptions
from damage_cli.render.tables import Column, Table
from parser.cards.writer import labelled
from parser.damage1980.cards import CAPACITY
from solver.damage1980.calibration import CalibrationResult, Parameter

if TYPE_CHECKING:
    from matplotlib.figure import Figure


_PARAMETERS = {"ductility_to_failure": "MU-F", "threshold_damage": "DR-T", "slope": "C2"}


def capacity_cards(result: CalibrationResult) -> list[str] | None:
    """Write the *CAPACITY card to four figures, or None if a DAMAGE deck would refuse it."""
    rounded = {
        name: value and float(f"{value:.4g}") for name, value in vars(result.capacity).items()
    }
    try:
        label, _ = labelled(CAPACITY, **rounded)
    except ValueError:
        return None
    # Commas let the user copy the card from the printout, whatever its left margin.
    return [label, ", ".join(f"{value:g}" if value else "" for value in rounded.values())]


def _survey_table(result: CalibrationResult) -> Table:
    buildings = result.survey.buildings
    admitted = ["YES" if result.survey.admits(building) else "NO" for building in buildings]
    columns = [
        Column("NO.", range(1, len(buildings) + 1)),
        Column("BUILDING", [building.name for building in buildings]),
        Column("STORIES", [building.stories for building in buildings]),
        Column("INTENSITY OR MPH", [building.load for building in buildings]),
        Column("DRIFT", [drift.value for drift in result.drifts], "IN/IN"),
        Column("DRIFT FROM", [drift.origin.upper() for drift in result.drifts]),
        Column("DAMAGE", [building.damage for building in buildings], "PERCENT"),
        Column("USED", admitted),
    ]
    return Table("SURVEY DATA", columns)


def _estimate_table(result: CalibrationResult) -> Table:
    rows: list[Parameter] = [getattr(result, name) for name in _PARAMETERS]
    columns = [
        Column("DAMAGE PARAMETER", list(_PARAMETERS.values())),
        Column("PRIOR ESTIMATE", [row.prior for row in rows]),
        Column("BAYESIAN ESTIMATE", [row.estimate for row in rows]),
        Column("PRIOR C.O.V.", [row.prior_variation for row in rows], "PERCENT"),
        Column("BAYESIAN C.O.V.", [row.variation for row in rows], "PERCENT"),
        Column("INCREASE IN CONFIDENCE", [row.confidence_gain for row in rows], "PERCENT"),
    ]
    return Table("estimates", columns)


def _tables(result: CalibrationResult) -> dict[str, Table]:
    return {"survey": _survey_table(result), "estimates": _estimate_table(result)}


def _draw(result: CalibrationResult, figure: "Figure") -> None:
    axes, survey = figure.subplots(), result.survey
    pairs = zip(result.drifts, survey.buildings, strict=True)
    drift, damage = np.array([(d.value, b.damage) for d, b in pairs if survey.admits(b)]).T
    axes.loglog(drift, damage, "o", color="grey", label="Survey")
    ends = np.array([drift.min() / 1.5, drift.max() * 1.5])
    for label, style, (slope, intercept) in (
        ("Regression", ":", result.regression.line),
        ("Prior", "--", result.prior_line),
        ("Bayesian estimate", "-", result.line),
    ):
        logs = np.clip(intercept + slope * np.log10(ends), -99, 99)
        axes.loglog(ends, 10**logs, style, label=label)
    axes.set(xlabel="Drift (in/in)", ylabel="Repair cost (%)", ylim=(damage.min() / 3, 100))
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_formatter("{x:g}")
        axis.set_minor_formatter(lambda x, _: f"{x:g}" if f"{x:.0e}"[0] == "3" else "")
    axes.legend()


class CalibrationReport(JobReport[CalibrationResult]):
    program = "CALIBRATE"
    template = "calibration.j2"
    method = "A damage curve of DAMAGE (1980), fitted to a survey"
    caution = (
        "The estimates hold only for buildings like those surveyed, under a like hazard. With few "
        "buildings they rest mostly on the prior values."
    )

    @property
    def finished(self) -> bool:
        return self.result.converged

    def template_data(self, options: PrintOptions) -> dict[str, Any]:
        return {"tables": _tables(self.result), "cards": capacity_cards(self.result)}

    def json_keys(self) -> dict[str, Any]:
        result = self.result
        survey, regression = result.survey, result.regression
        keys: dict[str, Any] = {
            "buildings": [
                {
                    "name": building.name,
                    "damage": building.damage,
                    "drift": drift.value,
                    "drift_from": drift.origin,
                    "used": survey.admits(building),
                }
                for building, drift in zip(survey.buildings, result.drifts, strict=True)
            ],
            "duration_factor": result.duration_factor,
            "regression": {
                "slope": regression.line[0],
                "intercept": regression.line[1],
                "covariance": regression.covariance,
                "standard_error": regression.standard_error,
                "correlation": regression.correlation,
            },
            "converged": result.converged,
            "capacity": asdict(result.capacity),
            "capacity_cards": capacity_cards(result),
        }
        for name in _PARAMETERS:
            parameter: Parameter = getattr(result, name)
            keys[name] = asdict(parameter) | {"confidence_gain": parameter.confidence_gain}
        return keys

    def unit_names(self) -> Mapping[str, str | None]:
        return {"drift": "in/in", "damage": "%", "wind_speed": "mph"}

    def headlines(self) -> list[Headline]:
        lines = []
        for name, unit in (("ductility_to_failure", ""), ("threshold_damage", "%")):
            each: Parameter = getattr(self.result, name)
            factor = 1 + (each.variation or 0) / 100
            bounds = (each.estimate / factor, each.estimate * factor)
            lines.append(
                Headline(name, name.replace("_", " ").capitalize(), each.estimate, unit, bounds)
            )
        return [
            *lines,
            Headline("slope", "Slope of log damage on log drift", self.result.slope.estimate),
        ]

    def csv_tables(self) -> list[Table]:
        return list(_tables(self.result).values())

    def plots(self) -> list[Plot]:
        return [Plot("The survey and the three lines", partial(_draw, self.result))]

    @property
    def inputs(self) -> dict[str, str]:
        survey = self.result.survey
        return {
            "Class": "steel" if survey.is_steel else "concrete",
            "Hazard": f"earthquake of magnitude {survey.magnitude:g}"
            if survey.magnitude
            else "wind",
            "Buildings surveyed": str(len(survey.buildings)),
            "Drift to yield": f"{survey.drift_to_yield:g}",
        }
