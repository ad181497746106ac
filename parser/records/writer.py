"""Writes a motion in the layout of PEER's AT2 files, with every digit kept."""

import re

from solver.motion.model import GroundMotion

_PER_LINE = 3  # This keeps a line within 80 columns.


def plain_name(motion: GroundMotion) -> str:
    """Returns a form of the motion's name that is safe in a file's name and in an AT2 header."""
    return re.sub(r"[^\w-]+", "-", motion.name).strip("-")[:60] or "motion"


def at2_text(motion: GroundMotion) -> str:
    fields = [f"{value:25.16E}" for value in motion.acceleration.tolist()]
    lines = [
        "GROUND MOTION WRITTEN BY DAMAGE",
        f"MOTION {plain_name(motion)}",
        "ACCELERATION TIME SERIES IN UNITS OF G",
        f"NPTS= {motion.npts}, DT= {motion.dt!r} SEC",
        *("".join(fields[at : at + _PER_LINE]) for at in range(0, len(fields), _PER_LINE)),
    ]
    return "\n".join(lines) + "\n"
