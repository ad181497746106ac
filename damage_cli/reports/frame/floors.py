"""Floor motion and residual drift, as JSON and as tables."""

from collections.abc import Sequence
from typing import Any

from damage_cli.render.tables import Column, Table
from damage_cli.reports.frame.columns import denoised
from solver.studies.measures import FloorResponse


def floor_keys(floors: FloorResponse) -> dict[str, Any]:
    return {
        "floor_acceleration": floors.acceleration,
        "floor_velocity": floors.velocity,
        "residual_drift": floors.residual_drift,
        "ground_acceleration": floors.ground_acceleration,
        "ground_velocity": floors.ground_velocity,
    }


def floor_table(name: str, runs: Sequence[FloorResponse], numbered_as: str = "") -> Table:
    """A row for each story of each run. Several runs are numbered in a column of their own."""
    stories = len(runs[0].acceleration)
    numbers = [number for number in range(1, len(runs) + 1) for _ in range(stories)]
    residual = [100 * drift for run in runs for drift in run.residual_drift]
    return Table(
        name,
        [
            *([Column(numbered_as, numbers)] if numbered_as else []),
            Column("STORY", [*range(stories, 0, -1)] * len(runs)),
            denoised("PEAK ACCELERATION", [peak for run in runs for peak in run.acceleration]),
            denoised("PEAK VELOCITY", [peak for run in runs for peak in run.velocity]),
            denoised("RESIDUAL DRIFT", residual, 10, "%"),
        ],
    )
