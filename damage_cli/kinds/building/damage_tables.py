"""The damage pages, and the summary that 1980 did not print."""

from damage_cli.kinds.building.structure_tables import story_numbers
from damage_cli.report.table import Column, Table
from solver.building.results import DamageResult, EarthquakeResult, HazardResult, WindResult
from solver.damageability.construction import Construction
from solver.damageability.curves import ByQuality
from solver.damageability.nonstructural import Window
from solver.damageability.systems import FRAMES, WALLS

REPAIR_COST = "(PERCENT OF REPAIR COST/ REPLACEMENT COST)"


def input_table(result: DamageResult) -> Table:
    construction, stories = result.job.construction, len(result.structure.heights)
    frame, wall = (
        construction.capacity_of(system, construction.quality) if system else None
        for system in (construction.frame, construction.wall)
    )
    windows = result.job.windows or (Window(),) * stories
    columns = [story_numbers(stories)]
    for group, limit in (("TO YIELD", "drift_to_yield"), ("TO FAILURE", "drift_to_failure")):
        for name, capacity in (("FRAME", frame), ("WALL", wall)):
            values = [getattr(capacity, limit) if capacity else 0.0] * stories
            columns.append(Column(name, "F10.4", values, "IN/IN", f"DRIFT {group}"))
    quality = [float(construction.nonstructural_quality)] * stories
    columns.append(Column("NONSTRUCT.\nQUALITY", "F13.2", quality))
    for size in ("height", "width", "thickness"):
        values = [getattr(window, size) or 0.0 for window in windows]
        descriptor = "F11.3" if size == "thickness" else "F11.2"
        columns.append(Column(size.upper(), descriptor, values, "IN", "WINDOW PANE"))
    title = "DAMAGEABILITY INPUTS FOR EARTHQUAKE, WIND, OR TORNADO"
    return Table(title, columns, "damageability inputs")


def total_table(name: str, hazard: HazardResult) -> Table:
    columns = [
        Column("TOTAL\nNO. STY.", "I10", [len(hazard.drift)]),
        Column("AVERAGE\nINTERSTY. DRIFT", "F18.4", [hazard.average_drift], "IN/IN"),
        Column("BUILDING\nPERCENT DAMAGE", "F18.2", [hazard.total_damage]),
    ]
    title = f"TOTAL {name.upper()} DAMAGE TO BUILDING {REPAIR_COST}"
    return Table(title, columns, f"{name} total damage")


def structural_table(name: str, hazard: HazardResult, construction: Construction) -> Table:
    columns = [story_numbers(len(hazard.drift))]
    for group, damage in (
        (f"FRAME TYPE: {FRAMES.index(construction.frame)}", hazard.frame_damage),
        (f"SHEARWALL TYPE: {WALLS.index(construction.wall)}", hazard.wall_damage),
    ):
        columns += [_drift(hazard, group), *_by_quality(damage, group)]
    title = f"{name.upper()} DAMAGE TO STRUCTURAL COMPONENTS {REPAIR_COST}"
    return Table(title, columns, f"{name} structural damage")


def nonstructural_table(name: str, hazard: HazardResult) -> Table:
    columns = [story_numbers(len(hazard.drift))]
    if isinstance(hazard, EarthquakeResult):
        group = "COMPONENTS SENSITIVE TO FLOOR MOTION"
        columns.append(Column("FLOOR\nACCL.", "F14.2", hazard.acceleration, "G", group))
        columns += _by_quality(hazard.floor_motion_damage, group)
        columns += [_drift(hazard, "GLASS"), *_by_quality(hazard.glass_damage, "GLASS")]
    else:
        assert isinstance(hazard, WindResult)
        group = "CEILINGS AND PARTITIONS"
        columns += [_drift(hazard, group), *_by_quality(hazard.partition_damage, group)]
        columns.append(Column("WIND\nPRESS", "F12.2", hazard.pressure, "PSF"))
        walls = zip(
            ("WALL 1", "WALL 2", "WALL 3", "WALL 4", "CORNERS"),
            vars(hazard.glass_damage).values(),
            strict=True,
        )
        group = "GLASS (PERCENT DAMAGE BY WALL)"
        columns += [Column(wall, "F10.2", damage, group=group) for wall, damage in walls]
    title = f"{name.upper()} DAMAGE TO NONSTRUCTURAL COMPONENTS (PERCENT OF COMPONENTS DAMAGED)"
    return Table(title, columns, f"{name} nonstructural damage")


def summary_table(result: DamageResult, limit: float | None = None) -> Table:
    hazards = result.hazards.values()
    total, worst = "BUILDING DAMAGE", "WORST STORY"
    columns = [
        Column("HAZARD", "A12", [name.upper() for name in result.hazards]),
        Column("MEDIAN", "F11.2", [h.total_damage for h in hazards], "PERCENT", total),
        Column("LESS ONE\nSIGMA", "F11.2", [h.bounds[0] for h in hazards], "PERCENT", total),
        Column("PLUS ONE\nSIGMA", "F11.2", [h.bounds[1] for h in hazards], "PERCENT", total),
        Column("NO.", "I10", [h.worst_story for h in hazards], group=worst),
        Column("DRIFT", "F10.4", [h.worst_drift for h in hazards], "IN/IN", worst),
        Column("DAMAGE", "F11.2", [h.worst_damage for h in hazards], "PERCENT", worst),
    ]
    if limit is not None:
        chances = [100 * hazard.chance_of_exceeding(limit) for hazard in hazards]
        columns.append(Column("CHANCE OF PASSING\nTHE LIMIT", "F22.1", chances, "PERCENT"))
    return Table("BOUNDS AND WORST STORY", columns, "summary")


def _drift(hazard: HazardResult, group: str) -> Column:
    return Column("INTERSTY.\nDRIFT", "F14.4", hazard.drift, "IN/IN", group)


def _by_quality(damage: ByQuality, group: str) -> list[Column]:
    return [
        Column(f"{quality.upper()}\nQUALITY", "F11.2", percent, "PERCENT", group)
        for quality, percent in vars(damage).items()
    ]
