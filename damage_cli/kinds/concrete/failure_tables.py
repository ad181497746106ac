"""The tables of a concrete frame's summary: periods, failures, and demand over capacity."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from damage_cli.kinds.concrete.tables import end_columns
from damage_cli.kinds.studies.tables import window_periods
from damage_cli.report.tables import Column, Table
from solver.arrays import Floats
from solver.concrete.failures import Failure, Failures
from solver.concrete.layout import ConcreteMember
from solver.sarcf.findings import Findings
from solver.studies.results import MotionResponse


def known_or_none(values: Floats) -> Any:
    """As lists, with None for NaN."""
    return np.where(np.isnan(values), np.array(None), values).tolist()


def failure_text(failure: Failure | None, where: str) -> str:
    if failure is None:
        return "none"
    when = "under static load" if failure.time is None else f"at {failure.time:.3f} s"
    return (
        f"{failure.kind}, {failure.part} ({failure.member}, end {failure.end}), {when} in {where}"
    )


def _failure_columns(failures: Sequence[Failure | None], prefix: str = "") -> list[Column]:
    return [
        Column(f"{prefix}GROUP", [each and each.group for each in failures]),
        Column(f"{prefix}ELEMENT", [each and each.element for each in failures]),
        Column(f"{prefix}END", [each and each.end for each in failures]),
        Column(f"{prefix}KIND", [each and each.kind.upper() for each in failures]),
        Column(f"{prefix}TIME", [each and each.time for each in failures], "S"),
    ]


def _demand_table(name: str, members: Sequence[ConcreteMember], runs: Sequence[Failures]) -> Table:
    shear = np.max([each.shear_ratio for each in runs], axis=0)
    axial = np.max([each.axial_ratio for each in runs], axis=0)
    return Table(
        f"DEMAND OVER CAPACITY {name}",
        [
            *end_columns(members),
            Column("SHEAR", known_or_none(shear.ravel())),
            Column("AXIAL", known_or_none(axial.ravel())),
        ],
    )


def _event_table(events: Sequence[Failure]) -> Table:
    return Table(
        "FAILURES IN ORDER",
        [
            Column("ANALYSIS", [each.analysis for each in events]),
            *_failure_columns(events),
            Column("STATIC POSITION", [None if e.in_shaking else e.position for e in events]),
        ],
    )


def _run_table(name: str, runs: Sequence[MotionResponse]) -> Table:
    found: list[Failures] = [each.readouts["failures"] for each in runs]
    return Table(
        f"PERIODS AND FIRST FAILURES {name}",
        [
            Column("RUN", range(1, len(runs) + 1)),
            Column("PEAK", [each.peak_g for each in runs], "G"),
            Column("SOFTENING INDEX", [each.softening for each in runs]),
            window_periods(runs),
            *_failure_columns([each.first for each in found]),
            *_failure_columns([each.first_column for each in found], "COLUMN "),
        ],
    )


def failure_tables(findings: Findings) -> dict[str, list[Table]]:
    found: dict[str, list[Table]] = {"demands": [], "events": [], "runs": [], "periods": []}
    if shaken := [each for each in findings.analyses if each.softening is not None]:
        columns = [
            Column("ANALYSIS", [each.number for each in shaken]),
            Column("SOFTENING INDEX", [each.softening for each in shaken]),
            window_periods(shaken),
        ]
        found["periods"].append(Table("PERIOD AFTER EACH TIME HISTORY", columns))
    for last in findings.analyses[-1:]:
        name = f"UP TO ANALYSIS {last.number}"
        found["demands"].append(_demand_table(name, findings.members, [last.failures]))
        found["events"] += [_event_table(last.failures.events)] if last.failures.events else []
    studies = {}
    for suffix, each in (("", findings.given), (", FINAL DESIGN", findings.designed)):
        if each:
            studies[f"UNDER EACH MOTION{suffix}"] = runs = each.ensemble.responses
            failures = [run.readouts["failures"] for run in runs]
            name = f"AT MOST OVER THE MOTIONS{suffix}"
            found["demands"].append(_demand_table(name, each.members, failures))
    for number, scaled in enumerate(findings.scalings, start=1):
        studies[f"IN SCALING {number}"] = scaled.original
        studies[f"IN SCALING {number}, FINAL DESIGN"] = scaled.improved or ()
    found["runs"] = [_run_table(name, runs) for name, runs in studies.items() if runs]
    return found
