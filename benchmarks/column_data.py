"""Reads a folder of laboratory column tests, and makes a section of each. Newtons and mm.

The folder holds `columns.tsv`, with a row a test, and `histories/NNN.csv`: sway, then force in kN.
"""

import csv
import math
import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from solver.arrays import Floats
from solver.concrete.materials import Concrete, Steel
from solver.concrete.section import MOST_HOOP_RATIO, Section

STEEL_MODULUS = 200_000.0


@dataclass(frozen=True, eq=False)
class ColumnTest:
    name: str
    specimen: str
    failure: str  # flexure, flexure-shear or shear
    row: dict[str, float]  # the numbers of its row, by their headings
    sway: Floats
    force: Floats

    @property
    def series(self) -> str:
        """The first author, which stands for the laboratory."""
        return re.split(r"[ ,]", self.specimen)[0].replace("Mugumura", "Muguruma")

    @property
    def shear_span(self) -> float:
        return self.row["shear_span_mm"]

    def section(self) -> Section:
        """Raises ModelError for a row that describes no section."""
        row = self.row
        width, depth, cover = row["width_mm"], row["depth_mm"], row["clear_cover_mm"]
        corner, other = row["corner_bar_mm"], row["other_bar_mm"] or row["corner_bar_mm"]
        face_steel = 2 * _area(corner) + row["bars_between_corners_each_face"] * _area(other)
        layers = int(row["bars_between_corners_each_side"])
        hoop, legs, spacing = row["hoop_mm"], row["hoop_legs"], row["hoop_spacing_mm"]
        # The table counts the legs one way only. As many are taken to run the other way.
        per_core = 1 / (width - 2 * cover) + 1 / (depth - 2 * cover)
        hoop_ratio = legs * _area(hoop) / spacing * per_core if spacing else 0.0
        strength_ratio = row["fu_mpa"] / row["fy_mpa"] or Steel.strength_ratio
        return Section(
            width,
            depth,
            cover + hoop + corner / 2,
            face_steel,
            face_steel,
            min(hoop_ratio, MOST_HOOP_RATIO),
            Concrete(row["fc_mpa"], 1.0),
            Steel(row["fy_mpa"], STEEL_MODULUS, min(max(strength_ratio, 1.0), 2.0)),
            axial_load=1000 * row["axial_kn"],
            hoop_spacing=spacing or None,
            hoop_cover=cover or None,
            hoop_strength=row["hoop_fy_mpa"] or None,
            hoop_diameter=hoop or None,
            hoop_legs=legs or None,
            bar_diameter=corner,
            side_steel=2 * layers * _area(other),
            side_layers=max(layers, 1),
        )


def _area(diameter: float) -> float:
    return math.pi * diameter**2 / 4


def read_tests(folder: Path) -> list[ColumnTest]:
    tests = []
    with (folder / "columns.tsv").open(encoding="utf-8-sig", newline="") as file:
        for row in csv.DictReader(file, delimiter="\t"):
            name, specimen, failure = (row.pop(key) for key in ("test", "specimen", "failure"))
            history = np.loadtxt(folder / f"histories/{name}.csv", delimiter=",", skiprows=1)
            numbers = {key: float(value or 0) for key, value in row.items()}
            sway, force = history[:, 0].copy(), 1000 * history[:, 1]
            tests.append(ColumnTest(name, specimen, failure, numbers, sway, force))
    return tests
