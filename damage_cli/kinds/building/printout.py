"""What the templates of a DAMAGE printout are given. docs/damage-method.md lists it."""

from typing import Any, NamedTuple

from damage_cli.kinds import PrintOptions
from damage_cli.kinds.building import damage_tables, response_tables, structure_tables
from damage_cli.kinds.building.units import PrintedUnits, printed_units
from damage_cli.kinds.loss.by_story import loss_table
from damage_cli.report.styles import template_name
from damage_cli.report.tables import Table
from damage_cli.report.templates import render
from solver.building.results import DamageResult, WindResult
from solver.building.units import building_units
from solver.damageability.systems import FRAMES, WALLS
from solver.hazards.spectra import CodeSpectrum, RecordSpectrum, TabulatedSpectrum
from solver.linear.model import DetailedModel, EmpiricalModel, StoryStiffnessModel
from solver.linear.seismic import MAX_PASSES, Iteration

_MODELS = {DetailedModel: 1, StoryStiffnessModel: 2, EmpiricalModel: 3}
_SPECTRA = {CodeSpectrum: "code", TabulatedSpectrum: "points", RecordSpectrum: "record"}


class Pass(NamedTuple):
    """One pass of the ductility iteration. Most are not printed, so tables are made on demand."""

    number: int
    iteration: Iteration
    units: PrintedUnits

    @property
    def modes(self) -> Table:
        return response_tables.modal_table(self.iteration, self.units)

    @property
    def response(self) -> Table:
        return response_tables.response_table(self.iteration, self.units)


class HazardTables(NamedTuple):
    name: str
    static_response: Table | None
    """Of a wind or a tornado."""
    total: Table
    structural: Table
    nonstructural: Table


def printout(result: DamageResult, options: PrintOptions) -> str:
    name = template_name("damage.j2", options.style)
    return render(name, options.templates, **template_data(result, options))


def template_data(result: DamageResult, options: PrintOptions) -> dict[str, Any]:
    """All is in the deck's units but `job` and `result`, which are in the solver's."""
    job, units = result.job, printed_units(result.job.units)
    return {
        "program": "DAMAGE",
        "result": result,
        "job": job,
        "options": options,
        "units": units,
        "measures": _measures(result),
        **_structure_data(result, units),
        **_earthquake_data(result, units),
        "systems": {"frame": FRAMES, "wall": WALLS},
        "damage_inputs": damage_tables.input_table(result, units),
        "hazards": hazard_tables(result, units),
        "summary": damage_tables.summary_table(result, units, options.damage_limit),
        "curves": damage_tables.curve_table(result, units),
    }


def hazard_tables(result: DamageResult, units: PrintedUnits) -> list[HazardTables]:
    return [
        HazardTables(
            name,
            response_tables.static_table(name, h, units) if isinstance(h, WindResult) else None,
            damage_tables.total_table(name, h, units),
            damage_tables.structural_table(name, h, result.job.construction, units),
            damage_tables.nonstructural_table(name, h, units),
        )
        for name, h in result.hazards.items()
    ]


def _measures(result: DamageResult) -> dict[str, float | None]:
    """Each single figure that has a unit. None where the job lacks it."""
    job, units = result.job, building_units(result.job.units)
    site = result.earthquake.site if result.earthquake else None
    return {
        "width": units.length.from_solver(job.width),
        "length": units.length.from_solver(job.length),
        "parapet": units.length.from_solver(job.parapet),
        "distance": units.distance.from_solver(job.earthquake and job.earthquake.distance),
        "site_velocity": units.velocity.from_solver(site and site.velocity),
        "site_displacement": units.length.from_solver(site and site.displacement),
        "wind_speed": units.wind_speed.from_solver(job.wind and job.wind.speed),
        "tornado_speed": units.wind_speed.from_solver(job.tornado and job.tornado.speed),
    }


def _structure_data(result: DamageResult, units: PrintedUnits) -> dict[str, Any]:
    model, frames, story_data = result.job.structure, [], None
    if isinstance(model, DetailedModel):
        frames = list(structure_tables.frame_echoes(model, units))
    else:
        story_data = structure_tables.story_table(model, units)
    return {
        "model": _MODELS[type(model)],
        "stories": len(result.structure.heights),
        "frames": frames,
        "story_data": story_data,
        "stiffness": structure_tables.stiffness_table(result.structure, units),
        "weights": structure_tables.weight_table(result, units),
        "shapes": structure_tables.shape_table(result.structure),
    }


def _earthquake_data(result: DamageResult, units: PrintedUnits) -> dict[str, Any]:
    if not (result.earthquake and result.job.earthquake):
        return {}
    earthquake, given = result.earthquake, result.job.earthquake.spectrum
    return {
        "spectrum_form": next((n for form, n in _SPECTRA.items() if isinstance(given, form)), None),
        "spectrum": response_tables.spectrum_table(earthquake, units),
        "max_passes": MAX_PASSES,
        "passes": [Pass(n, each, units) for n, each in enumerate(earthquake.iterations, start=1)],
        "forces": response_tables.force_table(earthquake, units),
        "loss": earthquake.hazus,
        "loss_table": earthquake.hazus and loss_table(earthquake.hazus),
    }
