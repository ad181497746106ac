"""A DAMAGE result as JSON, headlines and tables."""

from collections.abc import Iterator, Sequence
from typing import Any

from damage_cli.kinds import Headline, Kind
from damage_cli.kinds.building import damage_tables, response_tables, structure_tables
from damage_cli.kinds.building.printout import hazard_tables, printout
from damage_cli.kinds.building.units import printed_units
from damage_cli.kinds.loss.by_story import loss_headlines, loss_keys, loss_plot, loss_table
from damage_cli.kinds.loss.classes import range_headline
from damage_cli.report.plot import Plot
from damage_cli.report.tables import Table
from solver.building.analysis import analyse
from solver.building.results import DamageResult, EarthquakeResult, HazardResult, WindResult
from solver.building.units import SOLVER_UNITS, BuildingUnits, building_units

# JSON keys are a promise, so they are listed here and never follow a dataclass by themselves.
_HAZARD_KEYS = (
    "drift shear average_drift total_damage bounds bounds_95 mean_damage worst_story story_damage"
)
_CURVE_KEYS = "critical_ductility threshold_drift threshold_damage critical_drift"
_ITERATION_KEYS = (
    "damping effective_ductility next_damping periods mass_ratio spectral_velocity base_shear "
    "amplitude_ratio deflection velocity acceleration drift ductility"
)
_QUALITY_KEYS = "good average poor"
# The quantity of each key that has a unit of the deck's.
_QUANTITIES = {
    **dict.fromkeys(("weights", "shear", "base_shear"), "force"),
    **dict.fromkeys(("heights", "deflection", "displacement"), "length"),
    **dict.fromkeys(("spectrum", "velocity", "spectral_velocity"), "velocity"),
    "stiffness": "stiffness",
    "pressure": "pressure",
}


def to_json(result: DamageResult) -> dict[str, Any]:
    units = building_units(result.job.units)
    structure = _pick(result.structure, "stiffness weights frequencies heights shapes", units)
    job = {name: _hazard_json(hazard, units) for name, hazard in result.hazards.items()}
    if result.tornado:
        job["tornado"]["annual_probability"] = result.tornado.annual_probability
    return {"structure": structure} | job


def _unit_names(result: DamageResult) -> dict[str, str]:
    names = {name: unit.symbol for name, unit in vars(building_units(result.job.units)).items()}
    # One spelling of the force, with or without *UNITS, and in every kind of job.
    return {name: symbol.replace("kips", "kip") for name, symbol in names.items()} | {
        "time": "s",
        "acceleration": "g",
    }


def _hazard_json(hazard: HazardResult, units: BuildingUnits) -> dict[str, Any]:
    keys = _pick(hazard, _HAZARD_KEYS, units) | _qualities(hazard, "frame_damage wall_damage")
    keys["curve"] = _pick(hazard.curve, _CURVE_KEYS)
    if isinstance(hazard, EarthquakeResult):
        site = hazard.site and _pick(hazard.site, "acceleration velocity displacement", units)
        keys["site"] = list(site.values()) if site else None
        keys |= _pick(hazard, "spectrum velocity acceleration converged", units)
        keys |= _qualities(hazard, "floor_motion_damage glass_damage")
        keys["iterations"] = [_pick(each, _ITERATION_KEYS, units) for each in hazard.iterations]
        if hazard.hazus:
            keys["hazus"] = loss_keys(hazard.hazus)
    elif isinstance(hazard, WindResult):
        keys |= _pick(hazard, "pressure deflection", units) | _qualities(hazard, "partition_damage")
        keys["glass_damage"] = _pick(hazard.glass_damage, "wall1 wall2 wall3 wall4 corners")
    return keys


def _pick(part: Any, names: str, units: BuildingUnits = SOLVER_UNITS) -> dict[str, Any]:
    picked = {name: getattr(part, name) for name in names.split()}
    if units is not SOLVER_UNITS:
        for name in picked.keys() & _QUANTITIES.keys():
            picked[name] = getattr(units, _QUANTITIES[name]).from_solver(picked[name])
    return picked


def _qualities(hazard: HazardResult, names: str) -> dict[str, Any]:
    return {name: _pick(damage, _QUALITY_KEYS) for name, damage in _pick(hazard, names).items()}


def headlines(result: DamageResult) -> Sequence[Headline]:
    lines = []
    if hazards := result.hazards:
        name = max(hazards, key=lambda name: hazards[name].total_damage)
        worst, drift_unit = hazards[name], building_units(result.job.units).drift.symbol
        lines += [
            Headline("total_damage", "Repair cost, median", worst.total_damage, "%", worst.bounds),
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
    if result.hazus:
        lines += loss_headlines(result.hazus)
    period = float(result.structure.periods[0])
    return [*lines, Headline("period", "Fundamental period", period, "s")]


def _tables(result: DamageResult) -> Iterator[Table]:
    units = printed_units(result.job.units)
    yield structure_tables.stiffness_table(result.structure, units)
    yield structure_tables.weight_table(result, units)
    yield structure_tables.shape_table(result.structure)
    if earthquake := result.earthquake:
        last = earthquake.iterations[-1]
        yield response_tables.spectrum_table(earthquake, units)
        yield response_tables.modal_table(last, units)
        yield response_tables.response_table(last, units)
        yield response_tables.ductility_table(last)
        yield response_tables.force_table(earthquake, units)
    yield damage_tables.input_table(result, units)
    for hazard in hazard_tables(result, units):
        if hazard.static_response:
            yield hazard.static_response
        yield from (hazard.total, hazard.structural, hazard.nonstructural)
    yield damage_tables.summary_table(result, units)
    yield damage_tables.curve_table(result, units)
    if result.hazus:
        yield loss_table(result.hazus)


def _plots(result: DamageResult) -> Sequence[Plot]:
    from damage_cli.kinds.building.plots import plots

    return [*plots(result), *([loss_plot(result.hazus)] if result.hazus else [])]


KIND = Kind[DamageResult](
    solve=lambda job, _: analyse(job),
    to_json=to_json,
    printout=printout,
    headlines=headlines,
    tables=lambda result: list(_tables(result)),
    plots=_plots,
    units=_unit_names,
    finished=lambda result: result.earthquake is None or result.earthquake.converged,
)
