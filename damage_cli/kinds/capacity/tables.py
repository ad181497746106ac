"""The tables of a damaged frame's classes, R and R_dyn."""

from collections.abc import Sequence

import numpy as np

from damage_cli.kinds.residual.tables import shown
from damage_cli.report.tables import Column, Table
from solver.capacity.rating import FrameRating
from solver.capacity.results import CapacityFindings
from solver.residual.guideline import CLASS_NAMES


def capacity_tables(findings: CapacityFindings) -> dict[str, Table]:
    tables = {}
    if ratings := findings.ratings():
        tables["ratings"] = _ratings(findings, ratings)
        tables["stories"] = _stories(ratings)
        tables["classes"] = _classes(findings, ratings)
    if findings.motions:
        tables["r_dyn"], tables["searches"] = _r_dyn(findings), _searches(findings)
    return tables


def _r_columns(ratings: Sequence[FrameRating | None]) -> list[Column]:
    return [
        Column("R", [each and shown(each.by_story.R) for each in ratings], "PERCENT"),
        Column("R OVER HINGES", [each and each.hinge_R for each in ratings], "PERCENT"),
    ]


def _ratings(findings: CapacityFindings, ratings: Sequence[FrameRating]) -> Table:
    worst = [each.by_story.governing for each in ratings]
    are_beams = np.array([member.is_beam for member in findings.members])

    def worst_class(rating: FrameRating, chosen: np.ndarray) -> str | None:
        return CLASS_NAMES[rating.member_classes[chosen].max()] if chosen.any() else None

    return Table(
        "RESIDUAL CAPACITY",
        [
            Column("CASE", range(1, len(ratings) + 1)),
            Column("AFTER", [each.by_story.title.upper() for each in ratings]),
            *_r_columns(ratings),
            Column("STORY", [each and each.story.number for each in worst]),
            Column("DAMAGE LEVEL", [each and each.level.upper() for each in worst]),
            Column("WORST COLUMN", [worst_class(each, ~are_beams) for each in ratings]),
            Column("WORST BEAM", [worst_class(each, are_beams) for each in ratings]),
        ],
    )


def _stories(ratings: Sequence[FrameRating]) -> Table:
    rows = [(at, s) for at, each in enumerate(ratings, start=1) for s in each.by_story.stories]
    counts = [[sum(c[rank] for c in s.counts.values()) for _, s in rows] for rank in range(6)]
    return Table(
        "RESIDUAL CAPACITY BY STORY",
        [
            Column("CASE", [case for case, _ in rows]),
            Column("STORY", [each.story.number for _, each in rows]),
            *(Column(f"CLASS {n}", count) for n, count in zip(CLASS_NAMES, counts, strict=True)),
            Column("R", [shown(each.R) for _, each in rows], "PERCENT"),
            Column("DAMAGE LEVEL", [each.level.upper() for _, each in rows]),
        ],
    )


def _classes(findings: CapacityFindings, ratings: Sequence[FrameRating]) -> Table:
    members, names = findings.members * len(ratings), np.array(CLASS_NAMES)
    ends = np.concatenate([each.hinge_classes for each in ratings])
    return Table(
        "DAMAGE CLASSES",
        [
            Column("CASE", np.repeat(np.arange(1, len(ratings) + 1), len(findings.members))),
            Column("GROUP", [each.group for each in members]),
            Column("ELEMENT", [each.number for each in members]),
            Column("PART", ["BEAM" if each.is_beam else "COLUMN" for each in members]),
            Column("END I", names[ends[:, 0]]),
            Column("END J", names[ends[:, 1]]),
            Column("MEMBER", names[ends.max(axis=1)]),
        ],
    )


def _r_dyn(findings: CapacityFindings) -> Table:
    pairs = findings.main_shocks()
    shocks = [shock for _, shock in pairs]
    return Table(
        "AFTERSHOCK CAPACITY",
        [
            Column("MOTION", [motion.motion for motion, _ in pairs]),
            Column("MAIN SHOCK", [each.peak for each in shocks], "G"),
            Column("STORY DRIFT", [each.rating and 100 * each.drift for each in shocks], "PERCENT"),
            Column("UNDAMAGED", [motion.undamaged.peak for motion, _ in pairs], "G"),
            Column("DAMAGED", [each.capacity.peak for each in shocks], "G"),
            Column("R DYN", [motion.r_dyn(shock) for motion, shock in pairs], "PERCENT"),
            *_r_columns([each.rating for each in shocks]),
        ],
    )


def _searches(findings: CapacityFindings) -> Table:
    names, found = zip(*findings.searches(), strict=True)
    return Table(
        "AFTERSHOCK SEARCHES",
        [
            Column("SEARCH", [name.upper() for name in names]),
            Column("RUNS", [each.runs for each in found]),
            Column("ENDING", [each.ending.value.upper() for each in found]),
            Column("CAUSE", [each.cause.upper() or None for each in found]),
        ],
    )
