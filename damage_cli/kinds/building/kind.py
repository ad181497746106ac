"""A DAMAGE result as JSON, headlines and tables."""

from collections.abc import Iterator, Sequence
from dataclasses import astuple
from typing import Any

from damage_cli.kinds import Headline, Kind
from damage_cli.kinds.building import damage_tables, response_tables, structure_tables
from damage_cli.kinds.building.printout import printout
from damage_cli.report.plot import Plot
from damage_cli.report.table import Table
from solver.building.analysis import analyse
from solver.building.results import DamageResult, EarthquakeResult, HazardResult, WindResult

# JSON keys are a promise, so they are listed here and never follow a dataclass by themselves.
_HAZARD_KEYS = "drift shear average_drift total_damage bounds worst_story story_damage"
_ITERATION_KEYS = (
    "damping effective_ductility next_damping periods mass_ratio spectral_velocity base_shear "
    "amplitude_ratio deflection velocity acceleration drift ductility"
)
_QUALITY_KEYS = "good average poor"


def to_json(result: DamageResult) -> dict[str, Any]:
    structure = _pick(result.structure, "stiffness weights frequencies heights shapes")
    job = {name: _hazard_json(hazard) for name, hazard in result.hazards.items()}
    if result.tornado:
        job["tornado"]["annual_probability"] = result.tornado.annual_probability
    return {"structure": structure} | job


def _hazard_json(hazard: HazardResult) -> dict[str, Any]:
    keys = _pick(hazard, _HAZARD_KEYS) | _qualities(hazard, "frame_damage wall_damage")
    if isinstance(hazard, EarthquakeResult):
        keys["site"] = astuple(hazard.site) if hazard.site else None
        keys |= _pick(hazard, "spectrum velocity acceleration converged")
        keys |= _qualities(hazard, "floor_motion_damage glass_damage")
        keys["iterations"] = [_pick(each, _ITERATION_KEYS) for each in hazard.iterations]
    elif isinstance(hazard, WindResult):
        keys |= _pick(hazard, "pressure deflection") | _qualities(hazard, "partition_damage")
        keys["glass_damage"] = _pick(hazard.glass_damage, "wall1 wall2 wall3 wall4 corners")
    return keys


def _pick(part: Any, names: str) -> dict[str, Any]:
    return {name: getattr(part, name) for name in names.split()}


def _qualities(hazard: HazardResult, names: str) -> dict[str, Any]:
    return {name: _pick(damage, _QUALITY_KEYS) for name, damage in _pick(hazard, names).items()}


def headlines(result: DamageResult) -> Sequence[Headline]:
    lines = []
    if hazards := result.hazards:
        name = max(hazards, key=lambda name: hazards[name].total_damage)
        worst = hazards[name]
        lines += [
            Headline("total_damage", "Repair cost, median", worst.total_damage, "%", worst.bounds),
            Headline("governing_hazard", "Governing hazard", name),
            Headline("governing_story", "Worst story", worst.worst_story),
            Headline("story_drift", "Drift of that story", worst.worst_drift, "in/in"),
            Headline("story_damage", "Damage to that story", worst.worst_damage, "%"),
        ]
    for name, each in hazards.items():
        label = f"Repair cost, {name}"
        lines.append(Headline(f"{name}_damage", label, each.total_damage, "%", each.bounds))
    period = float(result.structure.periods[0])
    return [*lines, Headline("period", "Fundamental period", period, "s")]


def _tables(result: DamageResult) -> Iterator[Table]:
    yield structure_tables.stiffness_table(result.structure)
    yield structure_tables.weight_table(result)
    yield structure_tables.shape_table(result.structure)
    if earthquake := result.earthquake:
        last = earthquake.iterations[-1]
        yield response_tables.spectrum_table(earthquake)
        yield response_tables.modal_table(last)
        yield response_tables.response_table(last)
        yield response_tables.ductility_table(last)
        yield response_tables.force_table(earthquake)
    yield damage_tables.input_table(result)
    for name, hazard in result.hazards.items():
        if isinstance(hazard, WindResult):
            yield response_tables.static_table(name, hazard)
        yield damage_tables.total_table(name, hazard)
        yield damage_tables.structural_table(name, hazard, result.job.construction)
        yield damage_tables.nonstructural_table(name, hazard)
    yield damage_tables.summary_table(result)


def _plots(result: DamageResult) -> Sequence[Plot]:
    from damage_cli.kinds.building.plots import plots

    return list(plots(result))


KIND = Kind[DamageResult](
    solve=lambda job, _: analyse(job),
    to_json=to_json,
    printout=printout,
    headlines=headlines,
    tables=lambda result: list(_tables(result)),
    plots=_plots,
    finished=lambda result: result.earthquake is None or result.earthquake.converged,
)
