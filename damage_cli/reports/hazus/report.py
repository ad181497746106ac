"""The report of a HAZUS job."""

from collections.abc import Mapping
from typing import Any

from damage_cli.render.plot import Plot
from damage_cli.render.report import Headline, JobReport, PrintOptions
from damage_cli.render.tables import Table
from damage_cli.reports.hazus.plots import loss_plot, state_plot
from damage_cli.reports.hazus.tables import (
    asset_inputs,
    class_headlines,
    loss_keys,
    loss_table,
    range_headline,
)
from solver.hazus.job import HazusResult


class HazusReport(JobReport[HazusResult]):
    program = "HAZUS"
    template = "hazus.j2"
    method = "Hazus loss of a class of buildings"
    caution = (
        "This is the mean loss of all buildings of this class. It knows nothing of this "
        "building's own structure, and one building may fare far better or worse. No real loss "
        "has checked it. Use it for totals over many buildings."
    )

    def template_data(self, options: PrintOptions) -> dict[str, Any]:
        return {"loss": self.result.loss, "states": loss_table(self.result.loss)}

    def json_keys(self) -> dict[str, Any]:
        result = self.result
        return {
            "pga_g": result.job.pga_g,
            "stories": result.job.stories,
            "in_range": result.in_range,
            "hazus": loss_keys(result.loss),
        }

    def unit_names(self) -> Mapping[str, str | None]:
        return {"acceleration": "g"}

    def headlines(self) -> list[Headline]:
        return [*class_headlines(self.result.loss), range_headline(self.result.in_range)]

    def csv_tables(self) -> list[Table]:
        return [loss_table(self.result.loss)]

    def plots(self) -> list[Plot]:
        return [state_plot(self.result.loss), loss_plot(self.result.loss)]

    @property
    def inputs(self) -> dict[str, str]:
        job = self.result.job
        inputs = asset_inputs(job.asset) | {"Stories": str(job.stories)}
        accelerations = {
            "Peak ground acceleration": job.pga_g,
            "Spectral acceleration at 0.3 s": job.sa03_g,
            "Spectral acceleration at 1.0 s": job.sa10_g,
        }
        inputs |= {label: f"{g:g} g" for label, g in accelerations.items() if g is not None}
        if job.magnitude is not None:
            inputs["Magnitude"] = f"{job.magnitude:g}"
        if own := [name for name in (job.model.fragility_file, job.model.cost_file) if name]:
            inputs["Own tables"] = ", ".join(own)
        return inputs
