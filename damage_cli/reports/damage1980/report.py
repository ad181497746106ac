"""The report of a DAMAGE job."""

from typing import Any, NamedTuple

from damage_cli.render.figures import shown
from damage_cli.render.plot import Plot
from damage_cli.render.report import Headline, JobReport, PrintOptions
from damage_cli.render.styles import DEFAULT, template_name
from damage_cli.render.tables import Table
from damage_cli.reports.damage1980 import result_tables, structure_tables
from damage_cli.reports.damage1980.units import PrintedUnits, printed_units
from damage_cli.reports.hazus.plots import loss_plot
from damage_cli.reports.hazus.tables import (
    asset_inputs,
    loss_headlines,
    loss_keys,
    loss_table,
    range_headline,
)
from solver.damage1980.construction import FRAMES, WALLS
from solver.damage1980.earthquake import CodeSpectrum, Earthquake, RecordSpectrum, TabulatedSpectrum
from solver.damage1980.results import DamageResult, EarthquakeResult, HazardResult, WindResult
from solver.damage1980.seismic import MAX_PASSES, Iteration
from solver.damage1980.structure import DetailedModel, EmpiricalModel, StoryStiffnessModel
from solver.damage1980.units import SOLVER_UNITS, BuildingUnits, Unit, building_units
from solver.remarks import Remark

_MODELS = {DetailedModel: 1, StoryStiffnessModel: 2, EmpiricalModel: 3}
_SPECTRA = {CodeSpectrum: "code", TabulatedSpectrum: "points", RecordSpectrum: "record"}
_METHODS = {
    DetailedModel: "from its members",
    StoryStiffnessModel: "from story stiffnesses",
    EmpiricalModel: "from an empirical period",
}
# The HTML page's caution starts with these, if the job has a remark with that code.
_CAUTIONS_BY_REMARK = {
    "curve-saturated": "The curve is saturated here: 100 % does not predict collapse.",
    "curve-extended": "The result lies past the end of the curve.",
    "total-omits-glass": "The total leaves out the broken glass.",
}
_CAUTION = (
    "The 1980 method rests on few damaged buildings, and on one earthquake. A real loss can easily "
    "be three times its median, or a third of it. Use it to compare buildings, not to predict the "
    "cost of one."
)
# The JSON keys are listed here so that a change to a dataclass cannot change the schema.
_HAZARD_KEYS = (
    "drift shear average_drift total_damage bounds bounds_95 mean_damage worst_story story_damage"
)
_CURVE_KEYS = "critical_ductility threshold_drift threshold_damage critical_drift"
_ITERATION_KEYS = (
    "damping effective_ductility next_damping periods mass_ratio spectral_velocity base_shear "
    "amplitude_ratio deflection velocity acceleration drift ductility"
)
_QUALITY_KEYS = "good average poor"
# These keys are converted to the deck's units, each as the quantity that it maps to.
_QUANTITIES = {
    **dict.fromkeys(("weights", "shear", "base_shear"), "force"),
    **dict.fromkeys(("heights", "deflection", "displacement"), "length"),
    **dict.fromkeys(("spectrum", "velocity", "spectral_velocity"), "velocity"),
    "stiffness": "stiffness",
    "pressure": "pressure",
}


class DamageReport(JobReport[DamageResult]):
    program = "DAMAGE"
    template = "damage.j2"
    method = "Building damage by the method of DAMAGE (1980)"

    @property
    def finished(self) -> bool:
        return self.result.earthquake is None or self.result.earthquake.converged

    def template_for(self, style: str) -> str:
        return template_name(self.template, style)

    def template_data(self, options: PrintOptions) -> dict[str, Any]:
        """All is in the deck's units except `job` and `result`, which are in the solver's."""
        result = self.result
        job, units = result.job, printed_units(result.job.units)
        return {
            "job": job,
            "options": options,
            "units": units,
            "measures": _measures(result),
            **_structure_data(result, units),
            **_earthquake_data(result, units),
            "systems": {"frame": FRAMES, "wall": WALLS},
            "damage_inputs": result_tables.input_table(result, units),
            "hazards": _hazard_tables(result, units),
            "summary": result_tables.summary_table(result, units, options.damage_limit),
            "curves": result_tables.curve_table(result, units),
        }

    def unprinted_remarks(self, style: str) -> list[Remark]:
        """The 1980 style has no place for any remark, or for the Hazus loss."""
        if style == DEFAULT:
            return []
        remarks = list(self.result.remarks)
        if loss := self.result.hazus:
            text = f"The {style} style leaves out the Hazus loss, of {loss.total:.2f}% in all."
            remarks.append(Remark("loss-not-printed", "note", text))
        return remarks

    def json_keys(self) -> dict[str, Any]:
        result = self.result
        units = building_units(result.job.units)
        structure = _fields(result.structure, "stiffness weights frequencies heights shapes", units)
        job = {name: _hazard_json(hazard, units) for name, hazard in result.hazards.items()}
        return {"rules": result.job.rules, "structure": structure} | job

    def unit_names(self) -> dict[str, str]:
        units = vars(building_units(self.result.job.units))
        # JSON says "kip" in every kind of job, though a deck with no *UNITS card prints "kips".
        names = {name: unit.symbol.replace("kips", "kip") for name, unit in units.items()}
        return names | {"time": "s", "acceleration": "g"}

    def headlines(self) -> list[Headline]:
        result = self.result
        lines = []
        if hazards := result.hazards:
            name = max(hazards, key=lambda name: hazards[name].total_damage)
            worst, drift_unit = hazards[name], building_units(result.job.units).drift.symbol
            lines += [
                Headline(
                    "total_damage", "Repair cost, median", worst.total_damage, "%", worst.bounds
                ),
                Headline("governing_hazard", "Governing hazard", name),
                Headline("governing_story", "Worst story", worst.worst_story),
                Headline("story_drift", "Drift of that story", worst.worst_drift, drift_unit),
                Headline("story_damage", "Damage to that story", worst.worst_damage, "%"),
                Headline("average_drift", "Average drift", worst.average_drift, drift_unit),
                Headline("mean_damage", "Repair cost, mean", worst.mean_damage, "%"),
                range_headline(result.in_range),
            ]
        for name, each in hazards.items():
            label = f"Repair cost, {name}"
            lines.append(Headline(f"{name}_damage", label, each.total_damage, "%", each.bounds))
        if storms := result.storms.values():
            broken = max(storm.broken_glass for storm in storms)
            label = "Broken glass, worst wall and story"
            lines.append(Headline("broken_glass", label, broken, "%"))
        if result.hazus:
            lines += loss_headlines(result.hazus)
        period = float(result.structure.periods[0])
        return [*lines, Headline("period", "Fundamental period", period, "s")]

    def page_headlines(self) -> list[Headline]:
        """With one hazard, its own repair cost only repeats the total."""
        hazards = self.result.hazards
        repeated = [f"{name}_damage" for name in hazards] if len(hazards) == 1 else []
        return [each for each in super().page_headlines() if each.key not in repeated]

    def csv_tables(self) -> list[Table]:
        result = self.result
        units = printed_units(result.job.units)
        tables = [
            structure_tables.stiffness_table(result.structure, units),
            structure_tables.weight_table(result, units),
            structure_tables.shape_table(result.structure),
        ]
        if earthquake := result.earthquake:
            last = earthquake.iterations[-1]
            tables += [
                result_tables.spectrum_table(earthquake, units),
                result_tables.modal_table(last, units),
                result_tables.response_table(last, units),
                result_tables.ductility_table(last),
                result_tables.force_table(earthquake, units),
            ]
        tables.append(result_tables.input_table(result, units))
        for hazard in _hazard_tables(result, units):
            if hazard.static_response:
                tables.append(hazard.static_response)
            tables += [hazard.total, hazard.structural, hazard.nonstructural]
        tables.append(result_tables.summary_table(result, units))
        tables.append(result_tables.curve_table(result, units))
        if result.hazus:
            tables.append(loss_table(result.hazus))
        return tables

    def plots(self) -> list[Plot]:
        from damage_cli.reports.damage1980.plots import plots

        return [*plots(self.result), *([loss_plot(self.result.hazus)] if self.result.hazus else [])]

    @property
    def inputs(self) -> dict[str, str]:
        result = self.result
        job, units = result.job, building_units(result.job.units)
        built = job.construction
        capacity = ", with the deck's own capacity" if built.own_capacity else ""
        inputs = {
            "Class": built.system.value + capacity,
            "Quality": f"{built.quality.name.lower()} structure, "
            f"{built.nonstructural_quality.name.lower()} nonstructural parts",
            "Stories": f"{len(result.structure.heights)}, modelled {_METHODS[type(job.structure)]}",
        }
        if job.has_1980_rules:
            inputs["Rules"] = "those of the 1980 program, faults included"
        if job.earthquake:
            inputs["Magnitude"] = f"{job.earthquake.magnitude:g}"
            inputs["Spectrum"] = _spectrum(job.earthquake, units)
        if job.wind:
            speed = _measure(job.wind.speed, units.wind_speed)
            inputs["Wind"] = f"{speed}, fastest mile; {job.wind.terrain.name.lower()} terrain"
        if job.tornado:
            speed = _measure(job.tornado.speed, units.wind_speed)
            inputs["Tornado"] = f"{speed}; the damage is that given a strike"
        if result.earthquake and result.earthquake.hazus:
            inputs |= asset_inputs(result.earthquake.hazus.model.asset)
        return inputs

    @property
    def caution(self) -> str:
        codes = {remark.code for remark in self.result.remarks}
        cautions = [text for code, text in _CAUTIONS_BY_REMARK.items() if code in codes]
        return " ".join([*cautions, _CAUTION])


class Pass(NamedTuple):
    """One pass of the ductility iteration. Most are not printed, so tables are made on demand."""

    number: int
    iteration: Iteration
    units: PrintedUnits

    @property
    def modes(self) -> Table:
        return result_tables.modal_table(self.iteration, self.units)

    @property
    def response(self) -> Table:
        return result_tables.response_table(self.iteration, self.units)


class HazardTables(NamedTuple):
    name: str
    static_response: Table | None
    """None for an earthquake."""
    total: Table
    structural: Table
    nonstructural: Table


def _hazard_tables(result: DamageResult, units: PrintedUnits) -> list[HazardTables]:
    return [
        HazardTables(
            name,
            result_tables.static_table(name, h, units) if isinstance(h, WindResult) else None,
            result_tables.total_table(name, h, units),
            result_tables.structural_table(name, h, result.job.construction, units),
            result_tables.nonstructural_table(name, h, units),
        )
        for name, h in result.hazards.items()
    ]


def _measures(result: DamageResult) -> dict[str, float | None]:
    """Convert the job's scalar values to the deck's units. A value that it lacks is None."""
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
        "spectrum": result_tables.spectrum_table(earthquake, units),
        "max_passes": MAX_PASSES,
        "passes": [Pass(n, each, units) for n, each in enumerate(earthquake.iterations, start=1)],
        "forces": result_tables.force_table(earthquake, units),
        "loss": earthquake.hazus,
        "loss_table": earthquake.hazus and loss_table(earthquake.hazus),
    }


def _hazard_json(hazard: HazardResult, units: BuildingUnits) -> dict[str, Any]:
    keys = _fields(hazard, _HAZARD_KEYS, units) | _qualities(hazard, "frame_damage wall_damage")
    keys["curve"] = _fields(hazard.curve, _CURVE_KEYS)
    if isinstance(hazard, EarthquakeResult):
        site = hazard.site and _fields(hazard.site, "acceleration velocity displacement", units)
        keys["site"] = list(site.values()) if site else None
        keys |= _fields(hazard, "spectrum velocity acceleration converged", units)
        keys["combination"] = hazard.iterations[-1].combination
        keys |= _qualities(hazard, "floor_motion_damage glass_damage")
        keys["iterations"] = [_fields(each, _ITERATION_KEYS, units) for each in hazard.iterations]
        if hazard.hazus:
            keys["hazus"] = loss_keys(hazard.hazus)
    elif isinstance(hazard, WindResult):
        keys |= _fields(hazard, "pressure deflection", units) | _qualities(
            hazard, "partition_damage"
        )
        keys["glass_damage"] = _fields(hazard.glass_damage, "wall1 wall2 wall3 wall4 corners")
        keys |= _fields(hazard, "broken_glass internal_coefficient annual_probability")
    return keys


def _fields(part: Any, names: str, units: BuildingUnits = SOLVER_UNITS) -> dict[str, Any]:
    picked = {name: getattr(part, name) for name in names.split()}
    for name in picked.keys() & _QUANTITIES.keys():
        picked[name] = getattr(units, _QUANTITIES[name]).from_solver(picked[name])
    return picked


def _qualities(hazard: HazardResult, names: str) -> dict[str, Any]:
    return {name: _fields(damage, _QUALITY_KEYS) for name, damage in _fields(hazard, names).items()}


def _spectrum(earthquake: Earthquake, units: BuildingUnits) -> str:
    given = earthquake.spectrum
    if isinstance(given, CodeSpectrum):
        return f"design spectrum: SDS {given.sds:g} g, SD1 {given.sd1:g} g"
    if isinstance(given, TabulatedSpectrum):
        peak = max(acceleration for _, acceleration in given.points)
        return f"design spectrum of {len(given.points)} points, up to {peak:g} g"
    if isinstance(given, RecordSpectrum):
        return f"of the record {given.motion.name}, with a peak of {abs(given.motion.peak):.3g} g"
    site = earthquake.site
    peaks = (
        f"from ground peaks of {shown(site.acceleration)} g, "
        f"{_measure(site.velocity, units.velocity)} and {_measure(site.displacement, units.length)}"
    )
    if earthquake.uses_attenuation and earthquake.distance:
        return f"{peaks}, estimated at {_measure(earthquake.distance, units.distance)}"
    return peaks


def _measure(value: float, unit: Unit) -> str:
    return f"{shown(float(unit.from_solver(value)))} {unit.symbol}"
