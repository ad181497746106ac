"""The tables of a RESIDUAL job."""

from collections.abc import Sequence

from damage_cli.report.table import Column, Table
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
        Column("STORY", "I7", [each.story.number for each in ratings]),
        Column("DIRECTION", "A11", [each.story.direction for each in ratings]),
    ]


def rating_table(ratings: Sequence[StoryRating]) -> Table:
    columns = [
        *_story_columns(ratings),
        Column("APPROXIMATE\nR", "F13.2", [shown(each.approximate) for each in ratings], "PERCENT"),
        Column("PRECISE\nR", "F11.2", [shown(each.precise) for each in ratings], "PERCENT"),
        Column("R", "F11.2", [shown(each.R) for each in ratings], "PERCENT"),
        Column("BASIS", "A13", [each.basis.upper() for each in ratings]),
        Column("DAMAGE\nLEVEL", "A10", [each.level.upper() for each in ratings]),
    ]
    return Table("RESIDUAL CAPACITY BY STORY", columns, "stories")


def index_table(ratings: Sequence[StoryRating]) -> Table:
    rated = [each for each in ratings if each.index]
    data = [each.story.index for each in rated if each.story.index]
    found = [each.index for each in rated if each.index]
    columns = [
        *_story_columns(rated),
        Column("WEIGHT\nCARRIED", "F12.1", [each.weight for each in data], "KN"),
        Column("PHI", "F8.3", [each.story_factor for each in found]),
        Column("C", "F8.3", [each.strength_index for each in found]),
        Column("E0", "F8.3", [each.basic for each in found]),
        Column("SD", "F8.3", [each.irregularity for each in data]),
        Column("T", "F8.3", [each.age for each in data]),
        Column("IS\nBEFORE", "F9.3", [each.before for each in found]),
        Column("IS\nAFTER", "F9.3", [each.after for each in found]),
    ]
    return Table("SEISMIC INDEX", columns, "seismic_index")


def count_table(rating: StoryRating) -> Table:
    rows = rating.counts
    sums = [category_sums(category, row) for category, row in rows.items()]
    columns = [
        Column("CATEGORY", "A10", list(rows)),
        Column("WEIGHT", "I8", [CATEGORIES[category].weight for category in rows]),
        *(
            Column(f"CLASS\n{name}", "I7", [row[rank] for row in rows.values()])
            for rank, name in enumerate(CLASS_NAMES)
        ),
        Column("CAPACITY\nBEFORE", "F11.2", [float(before) for _, before in sums]),
        Column("CAPACITY\nAFTER", "F11.2", [float(after) for after, _ in sums]),
    ]
    return Table(f"MEMBERS BY DAMAGE CLASS, STORY {story_name(rating)}", columns)


def member_table(rating: StoryRating) -> Table:
    members = rating.story.members
    columns = [
        Column("MEMBER", "A10", [each.name for each in members]),
        Column("CATEGORY", "A10", [each.category for each in members]),
        Column("WIDEST\nCRACK", "F9.2", [each.crack_width for each in members], "MM"),
        Column("CLASS", "A7", [CLASS_NAMES[each.damage_class] for each in members]),
        Column("ETA", "F7.2", [float(eta(each.category, each.damage_class)) for each in members]),
        Column("STRENGTH", "F11.1", [each.strength for each in members], "KN"),
        Column("F", "F7.2", [each.strength and each.ductility_index for each in members]),
    ]
    return Table(f"MEMBERS, STORY {story_name(rating)}", columns)


def crack_table(cracks: Sequence[CrackEstimate]) -> Table:
    members = [each.member for each in cracks]
    columns = [
        Column("MEMBER", "A10", [each.name for each in members]),
        Column("GIVEN", "A7", ["WIDTH" if each.drift is None else "DRIFT" for each in members]),
        Column("DEPTH", "F9.0", [each.depth for each in members], "MM"),
        Column("CLEAR\nHEIGHT", "F9.0", [each.clear_height for each in members], "MM"),
        Column("ALPHA", "F8.3", [each.flexural_share for each in members]),
        Column("NF", "F7.2", [each.flexural_cracks for each in members]),
        Column("NS", "F7.2", [each.shear_cracks for each in members]),
        Column("ANGLE", "F7.1", [each.angle for each in members], "DEG"),
        Column("RESIDUAL\nDRIFT", "F11.6", [each.drift for each in cracks], "RAD"),
        Column("FLEXURAL\nCRACK", "F10.3", [each.flexural_width for each in cracks], "MM"),
        Column("SHEAR\nCRACK", "F9.3", [each.shear_width for each in cracks], "MM"),
        Column("CLASS", "A7", [CLASS_NAMES[each.damage_class] for each in cracks]),
    ]
    return Table("CRACK WIDTH AND RESIDUAL DRIFT", columns, "crack_model")


def drift_table(drifts: Sequence[DriftOfCracks]) -> Table:
    columns = [
        Column("MEMBER", "A10", [each.name for each in drifts]),
        Column("FLEXURAL\nDRIFT", "F11.6", [each.flexural for each in drifts], "RAD"),
        Column("SHEAR\nDRIFT", "F11.6", [each.shear for each in drifts], "RAD"),
        Column("RESIDUAL\nDRIFT", "F11.6", [each.drift for each in drifts], "RAD"),
    ]
    return Table("RESIDUAL DRIFT FROM THE SUMS OF CRACKS", columns, "crack_sums")


def energy_table(rating: CurveRating) -> Table:
    states = rating.excursions
    columns = [
        Column("STATE", "I7", range(1, len(states) + 1)),
        Column("PEAK\nDISPL", "F10.3", [each.peak for each in states], "MM"),
        Column("FORCE", "F10.2", [each.force for each in states], "KN"),
        Column("RESIDUAL\nDISPL", "F10.3", [each.residual for each in states], "MM"),
        Column("DISSIPATED\nED", "F13.2", [each.dissipated for each in states], "KN MM"),
        Column("ABSORBABLE\nER", "F13.2", [each.remaining for each in states], "KN MM"),
        Column("ETA", "F8.3", [each.eta for each in states]),
    ]
    return Table(f"ETA FROM CURVE {rating.curve.name}", columns)


def story_tables(result: ResidualResult) -> list[Table]:
    return _filled([rating_table(result.stories), index_table(result.stories)])


def survey_tables(result: ResidualResult) -> list[Table]:
    return _filled([make(each) for each in result.stories for make in (count_table, member_table)])


def crack_tables(result: ResidualResult) -> list[Table]:
    return _filled([crack_table(result.cracks), drift_table(result.drifts)])


def all_tables(result: ResidualResult) -> list[Table]:
    energies = map(energy_table, result.curves)
    return [*story_tables(result), *survey_tables(result), *crack_tables(result), *energies]


def _filled(tables: list[Table]) -> list[Table]:
    return [table for table in tables if len(table.columns[0].values)]
