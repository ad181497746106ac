"""The report of a RESIDUAL job."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict
from functools import partial
from typing import TYPE_CHECKING, Any

from damage_cli.render.figures import listed
from damage_cli.render.plot import Plot
from damage_cli.render.report import Headline, JobReport, PrintOptions
from damage_cli.render.tables import Column, Table, tables_in
from solver.residual.cracks import CrackEstimate, DriftOfCracks
from solver.residual.energy import CurveRating
from solver.residual.rating import ResidualResult, StoryRating, category_sums
from solver.residual.survey import CATEGORIES, CLASS_NAMES, LEVEL_LIMITS, NOT_RATED, eta, level_of

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_BARS = 60
_MOST_CURVES = 12
_LEVEL_COLOURS = {
    "slight": "#4575b4",
    "minor": "#91bfdb",
    "moderate": "#fdae61",
    "severe": "#d73027",
    "collapse": "#000000",
}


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


def _draw_stories(ratings: Sequence[StoryRating], figure: "Figure") -> None:
    axes = figure.subplots()
    rows = range(len(ratings))
    colours = [_LEVEL_COLOURS[each.level] for each in ratings]
    axes.barh(rows, [each.R for each in ratings], color=colours)
    for limit in LEVEL_LIMITS.values():
        axes.axvline(limit, color="0.3", linewidth=0.8, linestyle=":")
    axes.set_yticks(rows, [story_name(each) for each in ratings])
    axes.set_xticks([0, 20, 40, *LEVEL_LIMITS.values()])
    axes.set(xlim=(0, 100), ylim=(len(ratings) - 0.4, -0.6), xlabel="R (%)", ylabel="Story")
    right = axes.secondary_yaxis("right")
    right.set_yticks(rows, [f"{shown(each.R):.2f} {each.level}" for each in ratings])


def _draw_curve(rating: CurveRating, figure: "Figure") -> None:
    force, eta = figure.subplots(2, 1, sharex=True)
    force.plot(rating.curve.displacements, rating.curve.forces, label="envelope")
    for each in rating.excursions:
        force.plot([each.peak, each.residual], [each.force, 0], color="0.6", linewidth=0.8)
    force.axvline(rating.ultimate, color="0.3", linestyle=":", label="ultimate")
    force.set(ylabel="Force (kN)", ylim=(0, None))
    force.legend()
    eta.plot([e.peak for e in rating.excursions], [e.eta for e in rating.excursions], "o")
    eta.set(xlabel="Displacement (mm)", ylabel="eta", ylim=(-0.05, 1.05))


def story_json(rating: StoryRating) -> dict[str, Any]:
    return {
        "story": rating.story.number,
        "direction": rating.story.direction,
        "R": rating.R,
        "level": rating.level,
        "basis": rating.basis,
        "approximate_R": rating.approximate,
        "precise_R": rating.precise,
        "seismic_index": asdict(rating.index) if rating.index else None,
        "counts": dict(rating.counts),
        "members": [asdict(member) for member in rating.story.members],
    }


class SurveyReport(JobReport[ResidualResult]):
    program = "RESIDUAL"
    template = "residual.j2"
    method = "Residual seismic capacity by the Japanese Guideline of 2001"
    caution = (
        "R rates only the columns and walls of the stories that were surveyed. It does not rate "
        "the foundations, say that the building is safe to enter, or decide whether to restore it."
    )

    @property
    def meaning(self) -> str:
        return self.result.meaning_of_level

    def template_data(self, options: PrintOptions) -> dict[str, Any]:
        result = self.result
        meaning = [f"{self.meaning} {NOT_RATED}"] if result.level else []
        return {
            "tables": residual_tables(result),
            "R": shown(result.R),
            "meaning_of_level": meaning,
        }

    def json_keys(self) -> dict[str, Any]:
        result = self.result
        return {
            "R": result.R,
            "level": result.level,
            "stories": [story_json(each) for each in result.stories],
            "crack_model": [asdict(each) for each in result.cracks],
            "crack_sums": [asdict(each) for each in result.drifts],
            "curves": [
                {
                    "name": each.curve.name,
                    "ultimate_displacement": each.ultimate,
                    "total_energy": each.total,
                    "states": [asdict(state) for state in each.excursions],
                }
                for each in result.curves
            ],
        }

    def unit_names(self) -> Mapping[str, str | None]:
        return {"force": "kN", "length": "mm"}

    def headlines(self) -> list[Headline]:
        result = self.result
        story, worst = result.governing.story if result.governing else None, result.worst_class
        return [
            Headline("R", "Residual capacity R", result.R, "%"),
            Headline("level", "Damage level", result.level),
            Headline("governing_story", "Governing story", story.number if story else None),
            Headline("governing_direction", "Direction", story.direction if story else None),
            Headline(
                "worst_class",
                "Worst class of a member",
                None if worst is None else CLASS_NAMES[worst],
            ),
        ]

    def csv_tables(self) -> list[Table]:
        return list(tables_in(residual_tables(self.result)))

    def plots(self) -> list[Plot]:
        result = self.result
        found = []
        if result.stories:
            lowest = set(map(id, sorted(result.stories, key=lambda each: each.R)[:_MOST_BARS]))
            ratings = [each for each in result.stories if id(each) in lowest]
            caption = "Residual capacity R by story and direction"
            if len(ratings) < len(result.stories):
                caption += f": the lowest {_MOST_BARS}"
            found.append(
                Plot(caption, partial(_draw_stories, ratings), (6, 1.4 + 0.3 * len(ratings)))
            )
        for each in result.curves[:_MOST_CURVES]:
            found.append(Plot(f"Curve {each.curve.name}, and eta", partial(_draw_curve, each)))
        return found

    @property
    def inputs(self) -> dict[str, str]:
        result = self.result
        inputs = {}
        if governing := result.governing:
            stories = sorted((each.story.number, each.story.direction) for each in result.stories)
            inputs["Stories surveyed"] = listed([f"{number} {way}" for number, way in stories])
            totals = map(sum, zip(*governing.counts.values(), strict=True))
            counts = [
                f"{n} in class {name}" for name, n in zip(CLASS_NAMES, totals, strict=False) if n
            ]
            inputs["Members of the governing story"] = ", ".join(counts) or "not counted"
            inputs["Basis of R"] = governing.basis
        if cracked := len(result.cracks) + len(result.drifts):
            inputs["Members with a crack model"] = str(cracked)
        if result.curves:
            inputs["Measured curves"] = listed([each.curve.name for each in result.curves])
        return inputs
