"""The tables of a RESIDUAL job."""

from collections.abc import Sequence
from typing import Any

from damage_cli.report.tables import Column, Table
from solver.residual.assessment import ResidualResult
from solver.residual.cracks import CrackEstimate, DriftOfCracks
from solver.residual.energy import CurveRating
from solver.residual.guideline import CATEGORIES, CLASS_NAMES, eta, level_of
from solver.residual.rating import StoryRating, category_sums


def shown(capacity: float | None) -> float | None:
    """An R that two decimals would round into another level is moved to stay in its own."""
    if capacity is None or level_of(round(capacity, 2)) == level_of(capacity):
        return capacity
    return round(capacity, 2) + (0.01 if capacity < 1 else -0.01)


def story_name(rating: StoryRating) -> str:
    return f"{rating.story.number} {rating.story.direction}"


def _story_columns(ratings: Sequence[StoryRating]) -> list[Column]:
    return [
        Column("STORY", [each.story.number for each in ratings]),
        Column("DIRECTION", [each.story.direction for each in ratings]),
    ]


def rating_table(ratings: Sequence[StoryRating]) -> Table:
    columns = [
        *_story_columns(ratings),
        Column("APPROXIMATE R", [shown(each.approximate) for each in ratings], "PERCENT"),
        Column("PRECISE R", [shown(each.precise) for each in ratings], "PERCENT"),
        Column("R", [shown(each.R) for each in ratings], "PERCENT"),
        Column("BASIS", [each.basis.upper() for each in ratings]),
        Column("DAMAGE LEVEL", [each.level.upper() for each in ratings]),
    ]
    return Table("stories", columns)


def index_table(ratings: Sequence[StoryRating]) -> Table:
    rated = [each for each in ratings if each.index]
    data = [each.story.index for each in rated if each.story.index]
    found = [each.index for each in rated if each.index]
    columns = [
        *_story_columns(rated),
        Column("WEIGHT CARRIED", [each.weight for each in data], "KN"),
        Column("PHI", [each.story_factor for each in found]),
        Column("C", [each.strength_index for each in found]),
        Column("E0", [each.basic for each in found]),
        Column("SD", [each.irregularity for each in data]),
        Column("T", [each.age for each in data]),
        Column("IS BEFORE", [each.before for each in found]),
        Column("IS AFTER", [each.after for each in found]),
    ]
    return Table("seismic_index", columns)


def count_table(rating: StoryRating) -> Table:
    rows = rating.counts
    sums = [category_sums(category, row) for category, row in rows.items()]
    columns = [
        Column("CATEGORY", list(rows)),
        Column("WEIGHT", [CATEGORIES[category].weight for category in rows]),
        *(
            Column(f"CLASS {name}", [row[rank] for row in rows.values()])
            for rank, name in enumerate(CLASS_NAMES)
        ),
        Column("CAPACITY BEFORE", [float(before) for _, before in sums]),
        Column("CAPACITY AFTER", [float(after) for after, _ in sums]),
    ]
    return Table(f"MEMBERS BY DAMAGE CLASS, STORY {story_name(rating)}", columns)


def member_table(rating: StoryRating) -> Table:
    members = rating.story.members
    columns = [
        Column("MEMBER", [each.name for each in members]),
        Column("CATEGORY", [each.category for each in members]),
        Column("WIDEST CRACK", [each.crack_width for each in members], "MM"),
        Column("CLASS", [CLASS_NAMES[each.damage_class] for each in members]),
        Column("ETA", [float(eta(each.category, each.damage_class)) for each in members]),
        Column("STRENGTH", [each.strength for each in members], "KN"),
        Column("F", [each.strength and each.ductility_index for each in members]),
    ]
    return Table(f"MEMBERS, STORY {story_name(rating)}", columns)


def crack_table(cracks: Sequence[CrackEstimate]) -> Table:
    members = [each.member for each in cracks]
    columns = [
        Column("MEMBER", [each.name for each in members]),
        Column("GIVEN", ["WIDTH" if each.drift is None else "DRIFT" for each in members]),
        Column("DEPTH", [each.depth for each in members], "MM"),
        Column("CLEAR HEIGHT", [each.clear_height for each in members], "MM"),
        Column("ALPHA", [each.flexural_share for each in members]),
        Column("NF", [each.flexural_cracks for each in members]),
        Column("NS", [each.shear_cracks for each in members]),
        Column("ANGLE", [each.angle for each in members], "DEG"),
        Column("RESIDUAL DRIFT", [each.drift for each in cracks], "RAD"),
        Column("FLEXURAL CRACK", [each.flexural_width for each in cracks], "MM"),
        Column("SHEAR CRACK", [each.shear_width for each in cracks], "MM"),
        Column("CLASS", [CLASS_NAMES[each.damage_class] for each in cracks]),
    ]
    return Table("crack_model", columns)


def drift_table(drifts: Sequence[DriftOfCracks]) -> Table:
    columns = [
        Column("MEMBER", [each.name for each in drifts]),
        Column("FLEXURAL DRIFT", [each.flexural for each in drifts], "RAD"),
        Column("SHEAR DRIFT", [each.shear for each in drifts], "RAD"),
        Column("RESIDUAL DRIFT", [each.drift for each in drifts], "RAD"),
    ]
    return Table("crack_sums", columns)


def energy_table(rating: CurveRating) -> Table:
    states = rating.excursions
    columns = [
        Column("STATE", range(1, len(states) + 1)),
        Column("PEAK DISPL", [each.peak for each in states], "MM"),
        Column("FORCE", [each.force for each in states], "KN"),
        Column("RESIDUAL DISPL", [each.residual for each in states], "MM"),
        Column("DISSIPATED ED", [each.dissipated for each in states], "KN MM"),
        Column("ABSORBABLE ER", [each.remaining for each in states], "KN MM"),
        Column("ETA", [each.eta for each in states]),
    ]
    return Table(f"ETA FROM CURVE {rating.curve.name}", columns)


def residual_tables(result: ResidualResult) -> dict[str, Any]:
    """None stands for a table that would have no rows."""
    stories = result.stories
    return {
        "stories": rating_table(stories) if stories else None,
        "seismic_index": index_table(stories) if any(each.index for each in stories) else None,
        "surveys": [
            {
                "story": story_name(each),
                "counts": count_table(each) if each.counts else None,
                "members": member_table(each) if each.story.members else None,
            }
            for each in stories
            if each.counts or each.story.members
        ],
        "crack_model": crack_table(result.cracks) if result.cracks else None,
        "crack_sums": drift_table(result.drifts) if result.drifts else None,
        "curves": [energy_table(each) for each in result.curves],
    }
