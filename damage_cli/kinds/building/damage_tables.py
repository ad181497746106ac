"""Damage, what it is judged by, and the summary that 1980 did not print."""

from damage_cli.kinds.building.structure_tables import story_numbers
from damage_cli.kinds.building.units import PrintedUnits
from damage_cli.report.tables import Column, Table
from solver.building.results import DamageResult, EarthquakeResult, HazardResult, WindResult
from solver.damageability.construction import Construction
from solver.damageability.curves import ByQuality
from solver.damageability.nonstructural import Window
from solver.damageability.systems import FRAMES, WALLS

_WALLS = ("WALL 1", "WALL 2", "WALL 3", "WALL 4", "CORNERS")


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
        columns += [
            Column(label, values, unit, csv_name=label.replace(system, f"{system} TYPE: {code}"))
            for label, values, unit, *_ in (
                _drift(system, hazard, units),
                *_by_quality(system, damage),
            )
        ]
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
