"""Prices many buildings of the `city` template in arrays, with the results of their HAZUS decks."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from damage_cli.reports.hazus.report import HazusReport
from damage_cli.reports.hazus.tables import BY_SPECTRUM, CHANCE_KEYS
from parser.inventory.city import CityRows, Kind
from parser.inventory.filling import Inventory
from solver.arrays import Floats
from solver.hazus.by_spectrum import SA03_PER_PGA, SA10_PER_PGA, is_beyond_records, spectrum_figures
from solver.hazus.job import spectrum_job_remarks


class PricedRows(NamedTuple):
    entries: NDArray[np.int64]
    figures: dict[str, NDArray[Any]]
    """The columns of the summary, with a value for each of `entries`. NaN means no value."""
    left: list[int]
    """The entries that were not priced here. The caller must run each of them as a deck."""


def price_city(inventory: Inventory, entries: range, case: int) -> PricedRows:
    """Price the entries under one of the inventory's `cases`. Its `is_city` must be true."""
    rows, kinds = inventory.city.rows(entries, inventory.cases[case]), inventory.city.kinds
    lacks_sa03, lacks_sa10 = np.isnan(rows.sa03_g), np.isnan(rows.sa10_g)
    sa03 = np.where(lacks_sa03, SA03_PER_PGA * rows.pga_g, rows.sa03_g)
    sa10 = np.where(lacks_sa10, SA10_PER_PGA * rows.pga_g, rows.sa10_g)
    total, chances = _losses(rows, kinds, sa03, sa10)
    chances *= 100

    # Labels and remarks depend only on the kind of building and on two flags. The three are packed
    # into one integer, so that each distinct combination is worked out once.
    keys = 4 * rows.kinds + 2 * (lacks_sa03 | lacks_sa10) + is_beyond_records(sa03, sa10)
    distinct, places = np.unique(keys, return_inverse=True)
    labels = [_labels(kinds[key // 4], bool(key & 2), bool(key & 1)) for key in distinct.tolist()]

    def shared(name: str, kind: type = object) -> NDArray[Any]:
        return np.array([each[name] for each in labels], dtype=kind)[places]

    figures = {
        "program": shared("program"),
        "title": rows.titles,
        "expected_loss": total,
        "expected_repair_cost": rows.replacement_cost * total / 100,
        **{n: shared(n) for n in ("loss_method", "building_type", "code_level", "hazus_class")},
        "sa03_g": sa03,
        "sa10_g": sa10,
        **dict(zip(CHANCE_KEYS, chances.T, strict=True)),
        "extensive_or_complete": chances[:, -2] + chances[:, -1],
        "in_range": shared("in_range"),
        "notes": shared("notes", int),
        "warnings": shared("warnings"),
        "replacement_cost": rows.replacement_cost,
    }
    left = np.setdiff1d(np.arange(entries.start, entries.stop), rows.entries, assume_unique=True)
    return PricedRows(rows.entries, figures, left.tolist())


def _losses(rows: CityRows, kinds: list[Kind], sa03: Floats, sa10: Floats) -> tuple[Floats, Floats]:
    """Return each row's total loss, and the probabilities of its structural damage states."""
    total, chances = np.empty(len(sa03)), np.empty((len(sa03), len(CHANCE_KEYS)))
    costs = np.array([kind.costs for kind in kinds])
    numbers = {kind.building_class: number for number, kind in enumerate(kinds)}
    of_rows = np.array([numbers[kind.building_class] for kind in kinds], dtype=int)[rows.kinds]
    for building_class, number in numbers.items():
        if len(at := np.flatnonzero(of_rows == number)):
            shaking = sa03[at], sa10[at], rows.magnitude[at]
            found = spectrum_figures(building_class, costs[rows.kinds[at]], *shaking)
            total[at], chances[at] = found.total, found.chances
    return total, chances


def _labels(kind: Kind, is_from_peak: bool, is_extreme: bool) -> dict[str, str | int]:
    remarks = spectrum_job_remarks(kind.model, kind.stories, is_from_peak, is_extreme)
    warnings = [remark.code for remark in remarks if remark.severity != "note"]
    return {
        "program": HazusReport.program,
        "loss_method": BY_SPECTRUM,
        "building_type": kind.model.asset.type,
        "code_level": kind.model.asset.code,
        "hazus_class": kind.building_class.id,
        "in_range": "no" if warnings else "yes",
        "notes": len(remarks),
        "warnings": " ".join(warnings),
    }
