"""The legible cells of the two 1980 printouts, and where our printout shows each.

The cells were chosen by their agreement with a separate computation: the split is model-labelled.
"""

import csv
from functools import cache
from pathlib import Path
from typing import NamedTuple

from damage_cli import run
from damage_cli.comparison.reader import read_blocks
from parser.source import text_source
from tests.support import DECKS

EXAMPLES = ("bank-of-california", "long-beach-steel")
NO_LONGER_HELD = (
    "earthquake.iterations.0.mass_ratio.0",
    "structure.frequencies.2",
    "earthquake.iterations.0.acceleration.9",
    "earthquake.iterations.0.effective_ductility",
    "earthquake.iterations.1.effective_ductility",
    "earthquake.iterations.1.damping",
)
"""Of Example 1. An earlier fit met them, and the recovered frame has them as known differences."""

_QUALITIES = ["good", "average", "poor"]
_MODAL = [None, "periods", "mass_ratio", "spectral_velocity", "base_shear", "amplitude_ratio"]
_RESPONSE = ["deflection", "velocity", "acceleration", "drift"]
_WALLS = ["wall1", "wall2", "wall3", "wall4", "corners"]


class Legible(NamedTuple):
    scan_line: int
    result: str
    as_scanned: str
    tolerance: float


@cache
def legible_cells(deck):
    with Path(__file__).with_name("legible-cells.tsv").open() as file:
        rows = [row for row in csv.DictReader(file, delimiter="\t") if row["deck"] == deck]
    return [
        Legible(int(row["scan_line"]), row["result"], row["as_scanned"], float(row["tolerance"]))
        for row in rows
    ]


def held_cells(deck):
    lost = NO_LONGER_HELD if deck == EXAMPLES[0] else ()
    return [each for each in legible_cells(deck) if each.result not in lost]


@cache
def results_of(deck):
    return run(DECKS / f"{deck}.dck")


@cache
def printout_of(deck, style):
    return results_of(deck).printout(style=style)


@cache
def blocks_of(deck, style="default"):
    return read_blocks(text_source(printout_of(deck, style)))


def printed_places(deck, result, style="default"):
    """Each (block, row, column) of our printout that shows a result."""
    places = []
    for title, occurrence, row, column in _addresses(
        [int(part) if part.isdigit() else part for part in result.split(".")]
    ):
        block = [b for b in blocks_of(deck, style) if b.title.startswith(title)][occurrence]
        places.append((block, row, column))
    return places


def _addresses(path):
    match path:
        case ["structure", "stiffness", row, column]:
            return [("STIFFNESS MATRIX", column // 10, row, column % 10)]
        case ["structure", "frequencies", mode]:
            return [("MODAL RESPONSE", iteration, mode, 0) for iteration in (1, 0)]
        case ["earthquake", "spectrum", at]:
            return [("SITE GROUND MOTION SPECTRUM", 0, 2 * (at // 10) + 1, at % 10)]
        case ["earthquake", "iterations", iteration, *rest]:
            return [_in_iteration(iteration, *rest)]
        case ["earthquake", "shear", story]:
            return [("COMBINED FORCE", 0, story, 1)]
        case ["wind", "deflection" | "shear" as name, story]:
            return [("WIND ANALYSIS", 0, story, 0 if name == "deflection" else 2)]
        case [hazard, "average_drift" | "total_damage" as name]:
            return [(f"TOTAL {hazard.upper()}", 0, 0, int(name == "total_damage"))]
    hazard, name, *which, story = path
    kind = "STRUCTURAL" if name in ("drift", "frame_damage") else "NONSTRUCTURAL"
    column = 4 if name == "pressure" else 0
    if which:
        names = _WALLS if which[0] in _WALLS else _QUALITIES
        column = (5 if name == "glass_damage" else 1) + names.index(which[0])
    return [(f"{hazard.upper()} DAMAGE TO {kind}", 0, story, column)]


def _in_iteration(iteration, name, at=0):
    if name in _MODAL:
        return "MODAL RESPONSE", iteration, at, _MODAL.index(name)
    if name in _RESPONSE:
        return "TOTAL RESPONSE", iteration, at, _RESPONSE.index(name)
    if name == "ductility":
        return "DUCTILITY BY STORY", iteration, at // 10, at % 10
    if name == "effective_ductility":
        return "EFFECTIVE DUCTILITY", iteration, 0, 0
    return "CRITICAL DAMPING", iteration + (name == "next_damping"), 0, 0
