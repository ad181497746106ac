"""The table that describes ground motions."""

from collections.abc import Sequence

from damage_cli.report import tables
from damage_cli.report.table import Column, Table
from solver.motion.model import GroundMotion


def motion_table(motions: Sequence[GroundMotion], first: int = 1) -> Table:
    columns = [
        Column("MOTION", "I8", range(first, first + len(motions))),
        Column("NAME", "A10", [each.name[-70:] for each in motions]),
        Column("POINTS", "I9", [each.npts for each in motions]),
        Column("STEP", "F9.5", [each.dt for each in motions], "SEC"),
        Column("DURATION", "F10.2", [each.duration for each in motions], "SEC"),
        Column("PEAK", "F11.6", [each.peak for each in motions], "G"),
        Column("TIME OF\nPEAK", "F9.3", [each.time_of_peak for each in motions], "SEC"),
    ]
    return Table("GROUND MOTIONS", columns, "motions")


def motions_table(motions: Sequence[GroundMotion], first: int = 1) -> tables.Table:
    """Laid out by motions.j2."""
    columns = [
        tables.Column("MOTION", range(first, first + len(motions))),
        tables.Column("NAME", [each.name[-70:] for each in motions]),
        tables.Column("POINTS", [each.npts for each in motions]),
        tables.Column("STEP", [each.dt for each in motions], "SEC"),
        tables.Column("DURATION", [each.duration for each in motions], "SEC"),
        tables.Column("PEAK", [each.peak for each in motions], "G"),
        tables.Column("TIME OF PEAK", [each.time_of_peak for each in motions], "SEC"),
    ]
    return tables.Table("motions", columns)
