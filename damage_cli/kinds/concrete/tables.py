"""The tables of members, of their damage, and of an ensemble."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from damage_cli.report.table import Column, Table
from solver.arrays import Floats
from solver.concrete.distribution import distribution
from solver.concrete.findings import AnalysisDamage, Assessment
from solver.concrete.layout import Member, curve_of
from solver.concrete.repair import RepairCost
from solver.concrete.results import Response
from solver.concrete.section import Section


def member_columns(members: Sequence[Member], repeats: int = 1) -> list[Column]:
    return [
        Column("GROUP", "I7", [m.group for m in members for _ in range(repeats)]),
        Column("ELEMENT", "I9", [m.number for m in members for _ in range(repeats)]),
    ]


def end_columns(members: Sequence[Member]) -> list[Column]:
    """They name a row for each end of each member."""
    return [
        *member_columns(members, 2),
        Column("END", "A5", ["I", "J"] * len(members)),
        Column("NODE", "I8", [joint.number for m in members for joint in m.joints]),
        Column("PART", "A8", ["BEAM" if m.is_beam else "COLUMN" for m in members for _ in "IJ"]),
    ]


def section_column(heading: str, descriptor: str, members: Sequence[Member], name: str) -> Column:
    sections = [section for member in members for section in member.sections]
    values = [getattr(each, name) if isinstance(each, Section) else None for each in sections]
    return Column(heading, descriptor, values)


def member_table(members: Sequence[Member]) -> Table:
    made = [member.mechanics() for member in members]
    ends = [(each, end) for each in made for end in (each.end_i, each.end_j)]
    pinching = [each.rules.pinching_factor(end.shear_span_ratio) for each, end in ends]
    return Table(
        "CONCRETE MEMBERS",
        [
            *end_columns(members),
            section_column("WIDTH", "F9.3", members, "width"),
            Column("DEPTH", "F9.3", [each.depth for m in members for each in m.sections]),
            section_column("TOP\nSTEEL", "E11.3", members, "top_steel"),
            section_column("BOTTOM\nSTEEL", "E11.3", members, "bottom_steel"),
            section_column("HOOP\nRATIO", "F7.4", members, "hoop_ratio"),
            section_column("AXIAL\nLOAD", "E11.3", members, "axial_load"),
            Column("EI", "E11.3", [each.stiffness for each, _ in ends]),
            Column("HINGE\nLENGTH", "F9.3", [end.hinge_length for _, end in ends]),
            Column("PINCHING\nFACTOR", "F10.3", pinching),
        ],
    )


def curve_table(members: Sequence[Member], sign: str) -> Table:
    """`sign` is sagging or hogging."""
    points = [getattr(curve_of(section), sign) for m in members for section in m.sections]
    backbones = []
    for member in members:
        made, side = member.mechanics(), int((sign == "hogging") != member.is_reversed)
        backbones += [(made.backbones(e)[side], made.stiffness) for e in (made.end_i, made.end_j)]
    face = "BOTTOM" if sign == "sagging" else "TOP"
    return Table(
        f"MOMENT AND CURVATURE, {sign.upper()} ({face} STEEL IN TENSION)",
        [
            *end_columns(members)[:3],
            Column("YIELD\nCURVATURE", "E12.4", [each.yield_curvature for each in points]),
            Column("YIELD\nMOMENT", "E12.4", [each.yield_moment for each in points]),
            Column("FAILURE\nCURVATURE", "E12.4", [each.failure_curvature for each in points]),
            Column("MOMENT\nTHERE", "E12.4", [each.ultimate_moment for each in points]),
            Column("FAILURE\nBY", "A14", [each.failure_cause.upper() for each in points]),
            Column("HARDENING\nRATIO", "F11.4", [b.hardening_stiffness / k for b, k in backbones]),
            Column("FAILURE\nMOMENT MF", "E12.4", [each.failure_moment for each, _ in backbones]),
        ],
        f"moment-curvature-{sign}",
    )


def model_tables(members: Sequence[Member]) -> list[Table]:
    return [member_table(members), curve_table(members, "sagging"), curve_table(members, "hogging")]


def analysis_table(members: Sequence[Member], after: AnalysisDamage) -> Table:
    damage = after.damage
    return Table(
        f"MEMBER DAMAGE AFTER ANALYSIS {after.number}",
        [
            *end_columns(members),
            Column("DAMAGE\nINDEX", "F10.4", damage.index.ravel()),
            Column("FROM\nSAGGING", "F10.4", damage.sagging.ravel()),
            Column("FROM\nHOGGING", "F10.4", damage.hogging.ravel()),
            Column("CYCLES\nCOUNTED", "I9", damage.cycles.ravel()),
            Column("PARK-ANG\nINDEX", "F10.4", damage.park_ang.ravel()),
            Column("CURVATURE\nDUCTILITY", "F11.2", damage.ductility.ravel()),
            Column("FAILED", "A8", np.where(damage.index.ravel() >= 1, "YES", "NO")),
        ],
    )


def ensemble_table(assessment: Assessment, suffix: str) -> Table:
    ensemble, absent = assessment.ensemble, [None] * 2 * len(assessment.members)
    scatter = ensemble.scatter
    return Table(
        f"MEMBER DAMAGE OVER THE MOTIONS{suffix}",
        [
            *end_columns(assessment.members),
            Column("MEAN\nINDEX", "F10.4", ensemble.mean.ravel()),
            Column("STANDARD\nDEVIATION", "F11.4", absent if scatter is None else scatter.ravel()),
            Column("LEAST\nINDEX", "F10.4", ensemble.indices.min(axis=0).ravel()),
            Column("LARGEST\nINDEX", "F10.4", ensemble.indices.max(axis=0).ravel()),
            Column("MEAN\nPARK-ANG", "F10.4", ensemble.park_ang.ravel()),
            Column("MEAN\nDUCTILITY", "F11.2", ensemble.ductility.ravel()),
            Column("MOTIONS\nFAILED", "I9", (ensemble.indices >= 1).sum(axis=0).ravel()),
        ],
    )


def peak_drift(response: Response) -> float | None:
    """Of the worst story, in percent."""
    return 100 * float(response.drifts.max()) if response.drifts.size else None


def motion_table(assessment: Assessment, suffix: str) -> Table:
    responses = assessment.ensemble.responses
    spreads = [distribution(assessment.members, each.damage.index) for each in responses]
    repair = assessment.repair
    return Table(
        f"RESPONSE TO EACH MOTION{suffix}",
        [
            Column("MOTION", "I7", range(1, len(responses) + 1)),
            Column("NAME", "A12", [each.motion[-24:] for each in responses]),
            Column("PEAK", "F7.3", [each.peak_g for each in responses], "G"),
            Column("BEAM\nMEAN", "F8.4", [each.beam_mean for each in spreads]),
            Column("LARGEST\nINDEX", "F9.4", [each.damage.index.max() for each in responses]),
            Column("LARGEST\nPARK-ANG", "F10.4", [r.damage.park_ang.max() for r in responses]),
            Column("SOFTENING\nINDEX", "F11.3", [each.softening for each in responses]),
            Column("STORY\nDRIFT", "F8.3", [peak_drift(each) for each in responses], "PCT"),
            *([Column("REPAIR\nCOST", "F8.2", repair.totals, "PCT")] if repair else []),
            Column("ENERGY\nERROR", "F8.3", [100 * r.energy_error for r in responses], "PCT"),
            Column("RUN", "A11", [each.outcome.value.upper() for each in responses]),
        ],
    )


def _largest_within(members: Sequence[Member], values: Floats, low: float, high: float) -> Any:
    """Among the members that lie in a story, with the beams of the floor above it."""
    inside = [low < sum(joint.y for joint in member.joints) / 2 <= high for member in members]
    return values[inside].max() if any(inside) else None


def repair_table(
    members: Sequence[Member], repair: RepairCost, index: Floats, park_ang: Floats, suffix: str
) -> Table:
    """Means are over the motions."""
    worst_index, worst_park_ang = (
        [_largest_within(members, values, *levels) for levels in repair.levels]
        for values in (index, park_ang)
    )
    return Table(
        f"REPAIR COST BY STORY{suffix}",
        [
            Column("STORY", "I7", range(len(repair.levels), 0, -1)),
            Column("MEAN PEAK\nDRIFT", "F11.3", 100 * repair.drifts.mean(axis=0), "PCT"),
            Column("MEAN\nCOST", "F9.2", repair.stories.mean(axis=0), "PCT"),
            Column("LEAST\nCOST", "F9.2", repair.stories.min(axis=0), "PCT"),
            Column("LARGEST\nCOST", "F9.2", repair.stories.max(axis=0), "PCT"),
            Column("WORST END'S\nMEAN INDEX", "F13.4", worst_index),
            Column("WORST END'S\nMEAN PARK-ANG", "F15.4", worst_park_ang),
        ],
    )


def assessment_tables(assessment: Assessment, suffix: str = "") -> list[Table]:
    found = [motion_table(assessment, suffix), ensemble_table(assessment, suffix)]
    if assessment.repair:
        means = (assessment.ensemble.mean, assessment.ensemble.park_ang)
        found.insert(0, repair_table(assessment.members, assessment.repair, *means, suffix))
    return found


def summary_table(members: Sequence[Member], analyses: Sequence[AnalysisDamage]) -> Table:
    spreads = [distribution(members, each.damage.index) for each in analyses]
    return Table(
        "DAMAGE AFTER EACH ANALYSIS",
        [
            Column("ANALYSIS", "I9", [each.number for each in analyses]),
            Column("LARGEST\nDUCTILITY", "F11.2", [e.damage.ductility.max() for e in analyses]),
            Column("BEAM\nMEAN", "F9.4", [each.beam_mean for each in spreads]),
            Column("STANDARD\nDEVIATION", "F11.4", [each.beam_std for each in spreads]),
            Column("LARGEST\nINDEX", "F9.4", [each.damage.index.max() for each in analyses]),
            Column("LARGEST\nPARK-ANG", "F10.4", [e.damage.park_ang.max() for e in analyses]),
            Column("SOFTENING\nINDEX", "F11.3", [each.softening for each in analyses]),
            Column("REPAIR\nCOST", "F8.2", [e.repair and e.repair.total for e in analyses], "PCT"),
        ],
    )
