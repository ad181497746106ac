"""Writes a motion in the layout of PEER's AT2 files, with every digit kept."""

import re

from solver.motion.model import GroundMotion

_PER_LINE = 3  # keeps a line within 80 columns


def plain_name(motion: GroundMotion) -> str:
    """The motion's name, fit for a file and unlike anything that a header states."""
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
