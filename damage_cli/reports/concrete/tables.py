"""The tables of members, of their damage and failures, and of an ensemble."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from damage_cli.render.tables import Column, Table
from damage_cli.reports.studies.ensemble import (
    Responses,
    motion_table,
    repair_table,
    window_periods,
)
from solver.arrays import Floats
from solver.concrete.failures import Failure, Failures
from solver.concrete.layout import ConcreteMember, curve_of
from solver.concrete.model import ShearStage
from solver.concrete.results import HingeDamage, distribution
from solver.concrete.section import Section
from solver.studies.repair import RepairCost
from solver.studies.results import MotionResponse
from solver.studies.sarcf_results import AnalysisDamage, Assessment, ConcreteFindings


def member_columns(members: Sequence[ConcreteMember], repeats: int = 1) -> list[Column]:
    return [
        Column("GROUP", [m.group for m in members for _ in range(repeats)]),
        Column("ELEMENT", [m.number for m in members for _ in range(repeats)]),
    ]


def end_columns(members: Sequence[ConcreteMember]) -> list[Column]:
    """The columns that name the rows of a table with one row for each member end."""
    return [
        *member_columns(members, 2),
        Column("END", ["I", "J"] * len(members)),
        Column("NODE", [joint.number for m in members for joint in m.joints]),
        Column("PART", ["BEAM" if m.is_beam else "COLUMN" for m in members for _ in "IJ"]),
    ]


def section_column(name: str, members: Sequence[ConcreteMember], attribute: str) -> Column:
    sections = [section for member in members for section in member.sections]
    return Column(
        name, [getattr(s, attribute) if isinstance(s, Section) else None for s in sections]
    )


def member_table(members: Sequence[ConcreteMember]) -> Table:
    made = [member.mechanics() for member in members]
    ends = [(each, end) for each in made for end in (each.end_i, each.end_j)]
    pinching = [end.pinching_factor for _, end in ends]
    return Table(
        "CONCRETE MEMBERS",
        [
            *end_columns(members),
            section_column("WIDTH", members, "width"),
            Column("DEPTH", [each.depth for m in members for each in m.sections]),
            section_column("TOP STEEL", members, "top_steel"),
            section_column("BOTTOM STEEL", members, "bottom_steel"),
            section_column("HOOP RATIO", members, "hoop_ratio"),
            section_column("AXIAL LOAD", members, "axial_load"),
            Column("EI", [each.stiffness for each, _ in ends]),
            Column("HINGE LENGTH", [end.hinge_length for _, end in ends]),
            Column("PINCHING FACTOR", pinching),
        ],
    )


def curve_table(members: Sequence[ConcreteMember], sign: str) -> Table:
    """`sign` is sagging or hogging."""
    points = [getattr(curve_of(section), sign) for m in members for section in m.sections]
    backbones = []
    for member in members:
        made, side = member.mechanics(), int((sign == "hogging") != member.is_reversed)
        backbones += [(made.backbones(e)[side], made.stiffness) for e in (made.end_i, made.end_j)]
    return Table(
        f"moment-curvature-{sign}",
        [
            *end_columns(members)[:3],
            Column("YIELD CURVATURE", [each.yield_curvature for each, _ in backbones]),
            Column("YIELD MOMENT", [each.yield_moment for each, _ in backbones]),
            Column("FAILURE CURVATURE", [each.failure_curvature for each, _ in backbones]),
            Column("MOMENT THERE", [b.moment(b.failure_curvature) for b, _ in backbones]),
            Column("FAILURE BY", [each.failure_cause.upper() for each in points]),
            Column("HARDENING RATIO", [b.hardening_stiffness / k for b, k in backbones]),
            Column("FAILURE MOMENT MF", [each.failure_moment for each, _ in backbones]),
        ],
    )


def model_tables(members: Sequence[ConcreteMember]) -> list[Table]:
    return [member_table(members), curve_table(members, "sagging"), curve_table(members, "hogging")]


def has_failed(damage: HingeDamage, failures: Failures) -> Floats:
    """By member and end: whether it has failed in flexure, in shear or axially."""
    return np.asarray((damage.index >= 1) | (failures.shear_stage[:, None] > ShearStage.NONE))


def analysis_table(members: Sequence[ConcreteMember], after: AnalysisDamage) -> Table:
    damage = after.damage
    failed = has_failed(damage, after.failures)
    return Table(
        f"MEMBER DAMAGE AFTER ANALYSIS {after.number}",
        [
            *end_columns(members),
            Column("DAMAGE INDEX", damage.index.ravel()),
            Column("FROM SAGGING", damage.sagging.ravel()),
            Column("FROM HOGGING", damage.hogging.ravel()),
            Column("CYCLES COUNTED", damage.cycles.ravel()),
            Column("PARK-ANG INDEX", damage.park_ang.ravel()),
            Column("CURVATURE DUCTILITY", damage.ductility.ravel()),
            Column("FAILED", np.where(failed.ravel(), "YES", "NO")),
        ],
    )


def ensemble_table(assessment: Assessment, suffix: str) -> Table:
    ensemble, absent = assessment.ensemble, [None] * 2 * len(assessment.members)
    scatter = ensemble.scatter
    failed = [has_failed(run.damage, run.readouts["failures"]) for run in ensemble.responses]
    return Table(
        f"MEMBER DAMAGE OVER THE MOTIONS{suffix}",
        [
            *end_columns(assessment.members),
            Column("MEAN INDEX", ensemble.mean.ravel()),
            Column("STANDARD DEVIATION", absent if scatter is None else scatter.ravel()),
            Column("LEAST INDEX", ensemble.indices.min(axis=0).ravel()),
            Column("LARGEST INDEX", ensemble.indices.max(axis=0).ravel()),
            Column("MEAN PARK-ANG", ensemble.park_ang.ravel()),
            Column("MEAN DUCTILITY", ensemble.ductility.ravel()),
            Column("MOTIONS FAILED", np.sum(failed, axis=0).ravel()),
        ],
    )


def index_columns(members: Sequence[ConcreteMember], responses: Responses) -> list[Column]:
    """What member damage adds to a table with one row for each run."""
    indices = [each.damage.index for each in responses]
    return [
        Column("BEAM MEAN", [distribution(members, each).beam_mean for each in indices]),
        Column("LARGEST INDEX", [each.max() for each in indices]),
    ]


def worst_end_columns(
    members: Sequence[ConcreteMember], repair: RepairCost, index: Floats, park_ang: Floats
) -> list[Column]:
    """The worst indices of each story's columns and of the beams above them."""
    tops = np.array([max(joint.y for joint in member.joints) for member in members])
    stories = [(low < tops) & (tops <= high) for low, high in repair.levels]
    return [
        Column(
            f"WORST END'S MEAN {name}", [values[at].max() if at.any() else None for at in stories]
        )
        for name, values in (("INDEX", index), ("PARK-ANG", park_ang))
    ]


def assessment_tables(assessment: Assessment, suffix: str) -> dict[str, Table]:
    members, ensemble, repair = assessment.members, assessment.ensemble, assessment.repair
    found = {}
    if repair:
        worst = worst_end_columns(members, repair, ensemble.mean, ensemble.park_ang)
        found["repair"] = repair_table(repair, suffix, worst)
    park_ang = Column("LARGEST PARK-ANG", [r.damage.park_ang.max() for r in ensemble.responses])
    added = [*index_columns(members, ensemble.responses), park_ang]
    found["motions"] = motion_table(ensemble, repair, suffix, added)
    return found | {"members": ensemble_table(assessment, suffix)}


def summary_table(members: Sequence[ConcreteMember], analyses: Sequence[AnalysisDamage]) -> Table:
    spreads = [distribution(members, each.damage.index) for each in analyses]
    return Table(
        "DAMAGE AFTER EACH ANALYSIS",
        [
            Column("ANALYSIS", [each.number for each in analyses]),
            Column("LARGEST DUCTILITY", [e.damage.ductility.max() for e in analyses]),
            Column("BEAM MEAN", [each.beam_mean for each in spreads]),
            Column("STANDARD DEVIATION", [each.beam_std for each in spreads]),
            Column("LARGEST INDEX", [each.damage.index.max() for each in analyses]),
            Column("LARGEST PARK-ANG", [e.damage.park_ang.max() for e in analyses]),
            Column("SOFTENING INDEX", [each.softening for each in analyses]),
            Column("REPAIR COST", [e.repair and e.repair.total for e in analyses], "PCT"),
        ],
    )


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
    stages = np.max([each.shear_stage for each in runs], axis=0).repeat(2)
    return Table(
        f"DEMAND OVER CAPACITY {name}",
        [
            *end_columns(members),
            Column("SHEAR", known_or_none(shear.ravel())),
            Column("AXIAL", known_or_none(axial.ravel())),
            Column("SHEAR STAGE", [ShearStage(each).name for each in stages]),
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


def failure_tables(findings: ConcreteFindings) -> dict[str, list[Table]]:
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
