"""The table that describes ground motions."""

from collections.abc import Sequence

from damage_cli.render.tables import Column, Table
from solver.motion.model import GroundMotion


def motions_table(motions: Sequence[GroundMotion], first: int = 1) -> Table:
    """Laid out by motions.j2."""
    columns = [
        Column("MOTION", range(first, first + len(motions))),
        Column("NAME", [each.name[-70:] for each in motions]),
        Column("POINTS", [each.npts for each in motions]),
        Column("STEP", [each.dt for each in motions], "SEC"),
        Column("DURATION", [each.duration for each in motions], "SEC"),
        Column("PEAK", [each.peak for each in motions], "G"),
        Column("TIME OF PEAK", [each.time_of_peak for each in motions], "SEC"),
    ]
    return Table("motions", columns)
