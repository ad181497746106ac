"""Loads, response and damage as tables, in the deck's units."""

from damage_cli.render.tables import Column, Table
from damage_cli.reports.damage1980.structure_tables import story_numbers
from damage_cli.reports.damage1980.units import PrintedUnits
from solver.damage1980.construction import FRAMES, WALLS, Construction
from solver.damage1980.damageability import ByQuality, Window
from solver.damage1980.earthquake import PRINTED_PERIODS
from solver.damage1980.results import DamageResult, EarthquakeResult, HazardResult, WindResult
from solver.damage1980.seismic import Iteration

_WALLS = ("WALL 1", "WALL 2", "WALL 3", "WALL 4", "CORNERS")


def spectrum_table(earthquake: EarthquakeResult, units: PrintedUnits) -> Table:
    columns = [
        Column("PERIOD", PRINTED_PERIODS, "SEC"),
        units.velocity.column("VEL", earthquake.spectrum),
    ]
    return Table("spectrum", columns)


def modal_table(iteration: Iteration, units: PrintedUnits) -> Table:
    modified, velocity = "PS. SPECT. VEL. MODIFIED FOR DUCTILITY", units.velocity
    columns = [
        Column("MODE NO.", range(1, len(iteration.periods) + 1)),
        Column("FREQUENCY", 1 / iteration.periods, "CPS"),
        Column("PERIOD", iteration.periods, "SEC."),
        Column("MASS RATIO", iteration.mass_ratio),
        velocity.column("PSEUDO-SPECTRAL VELOCITY", iteration.spectral_velocity),
        units.force.column("MAXIMUM BASE SHEAR", iteration.base_shear),
        Column("AMPLITUDE RATIO", iteration.amplitude_ratio),
        velocity.column(f"{modified} (ACCEL)", iteration.velocity_for_acceleration),
        velocity.column(f"{modified} (DISPL)", iteration.velocity_for_displacement),
    ]
    return Table("modal response", columns)


def response_table(iteration: Iteration, units: PrintedUnits) -> Table:
    columns = [
        story_numbers(len(iteration.drift)),
        units.length.column("I.S. DEFL", iteration.deflection),
        units.velocity.column("VELOCITY", iteration.velocity),
        Column("ACCELERATION", iteration.acceleration, "G"),
        units.drift.column("I.S. DRIFT", iteration.drift),
    ]
    return Table("total response", columns)


def ductility_table(iteration: Iteration) -> Table:
    ductility = Column("DUCTILITY", iteration.ductility)
    return Table("ductility by story", [story_numbers(len(iteration.drift)), ductility])


def force_table(earthquake: EarthquakeResult, units: PrintedUnits) -> Table:
    force = earthquake.shear.copy()
    force[1:] -= earthquake.shear[:-1]
    columns = [
        story_numbers(len(force)),
        units.force.column("FORCE", force),
        units.force.column("SHEAR", earthquake.shear),
    ]
    return Table("earthquake forces", columns)


def static_table(hazard: str, storm: WindResult, units: PrintedUnits) -> Table:
    columns = [
        story_numbers(len(storm.drift)),
        units.length.column("DEFLECTION", storm.deflection, in_full=True),
        units.drift.column("DRIFT", storm.drift),
        units.force.column("STORY SHEAR", storm.shear),
    ]
    return Table(f"{hazard} analysis", columns)


def input_table(result: DamageResult, units: PrintedUnits) -> Table:
    construction, stories = result.job.construction, len(result.structure.heights)
    frame, wall = (
        construction.capacity_of(system, construction.quality) if system else None
        for system in (construction.frame, construction.wall)
    )
    windows = result.job.windows or (Window(),) * stories
    columns = [story_numbers(stories)]
    for limit in ("drift_to_yield", "drift_to_failure"):
        for system, capacity in (("FRAME", frame), ("WALL", wall)):
            values = [getattr(capacity, limit) if capacity else 0.0] * stories
            name = f"{limit.replace('_', ' ').upper()} {system}"
            columns.append(units.drift.column(name, values))
    quality = [float(construction.nonstructural_quality)] * stories
    columns.append(Column("NONSTRUCT. QUALITY", quality))
    for size in ("height", "width", "thickness"):
        values = [getattr(window, size) or 0.0 for window in windows]
        columns.append(units.length.column(f"WINDOW PANE {size.upper()}", values))
    return Table("damageability inputs", columns)


def total_table(name: str, hazard: HazardResult, units: PrintedUnits) -> Table:
    columns = [
        Column("TOTAL NO. STY.", [len(hazard.drift)]),
        units.drift.column("AVERAGE INTERSTY. DRIFT", [hazard.average_drift]),
        Column("BUILDING PERCENT DAMAGE", [hazard.total_damage]),
    ]
    return Table(f"{name} total damage", columns)


def structural_table(
    name: str, hazard: HazardResult, construction: Construction, units: PrintedUnits
) -> Table:
    columns = [story_numbers(len(hazard.drift))]
    for system, code, damage in (
        ("FRAME", FRAMES.index(construction.frame), hazard.frame_damage),
        ("SHEARWALL", WALLS.index(construction.wall), hazard.wall_damage),
    ):
        for column in (_drift(system, hazard, units), *_by_quality(system, damage)):
            csv_name = column.name.replace(system, f"{system} TYPE: {code}")
            columns.append(column._replace(csv_name=csv_name))
    return Table(f"{name} structural damage", columns)


def nonstructural_table(name: str, hazard: HazardResult, units: PrintedUnits) -> Table:
    columns = [story_numbers(len(hazard.drift))]
    if isinstance(hazard, EarthquakeResult):
        sensitive = "COMPONENTS SENSITIVE TO FLOOR MOTION"
        columns.append(Column(f"{sensitive} FLOOR ACCL.", hazard.acceleration, "G"))
        columns += _by_quality(sensitive, hazard.floor_motion_damage)
        columns += [_drift("GLASS", hazard, units), *_by_quality("GLASS", hazard.glass_damage)]
    else:
        assert isinstance(hazard, WindResult)
        columns.append(_drift("CEILINGS AND PARTITIONS", hazard, units))
        columns += _by_quality("CEILINGS AND PARTITIONS", hazard.partition_damage)
        columns.append(units.pressure.column("WIND PRESS", hazard.pressure))
        columns += [
            Column(wall, damage, csv_name=f"GLASS (PERCENT DAMAGE BY WALL) {wall}")
            for wall, damage in zip(_WALLS, vars(hazard.glass_damage).values(), strict=True)
        ]
    return Table(f"{name} nonstructural damage", columns)


def summary_table(result: DamageResult, units: PrintedUnits, limit: float | None = None) -> Table:
    hazards = result.hazards.values()
    columns = [
        Column("HAZARD", [name.upper() for name in result.hazards]),
        Column("BUILDING DAMAGE MEDIAN", [h.total_damage for h in hazards], "PERCENT"),
        Column("BUILDING DAMAGE LESS ONE SIGMA", [h.bounds[0] for h in hazards], "PERCENT"),
        Column("BUILDING DAMAGE PLUS ONE SIGMA", [h.bounds[1] for h in hazards], "PERCENT"),
        Column("WORST STORY NO.", [h.worst_story for h in hazards]),
        units.drift.column("WORST STORY DRIFT", [h.worst_drift for h in hazards]),
        Column("WORST STORY DAMAGE", [h.worst_damage for h in hazards], "PERCENT"),
    ]
    if limit is not None:
        chances = [100 * hazard.chance_of_exceeding(limit) for hazard in hazards]
        columns.append(Column("CHANCE OF PASSING THE LIMIT", chances, "PERCENT"))
    return Table("summary", columns)


def curve_table(result: DamageResult, units: PrintedUnits) -> Table:
    hazards, drift = result.hazards.values(), units.drift.column
    columns = [
        Column("HAZARD", [name.upper() for name in result.hazards]),
        Column("CRITICAL DUCTILITY", [h.curve.critical_ductility for h in hazards]),
        Column("THRESHOLD DAMAGE", [h.curve.threshold_damage for h in hazards], "PERCENT"),
        drift("DRIFT AT THRESHOLD", [h.curve.threshold_drift for h in hazards]),
        drift("DRIFT AT 50 PERCENT", [h.curve.critical_drift for h in hazards]),
        drift("AVERAGE DRIFT", [h.average_drift for h in hazards]),
        Column("MEAN DAMAGE", [h.mean_damage for h in hazards], "PERCENT"),
        Column("LOWER 95 PERCENT BOUND", [h.bounds_95[0] for h in hazards], "PERCENT"),
        Column("UPPER 95 PERCENT BOUND", [h.bounds_95[1] for h in hazards], "PERCENT"),
    ]
    return Table("damage curve", columns)


def _drift(components: str, hazard: HazardResult, units: PrintedUnits) -> Column:
    return units.drift.column(f"{components} INTERSTY. DRIFT", hazard.drift)


def _by_quality(components: str, damage: ByQuality) -> list[Column]:
    return [
        Column(f"{components} {quality.upper()} QUALITY", percent, "PERCENT")
        for quality, percent in vars(damage).items()
    ]
