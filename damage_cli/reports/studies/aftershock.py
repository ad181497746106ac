"""The report of *CAPACITY and *AFTERSHOCK."""

from collections.abc import Iterator, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from damage_cli.render.plot import Plot
from damage_cli.render.report import Headline
from damage_cli.render.tables import Column, Table
from damage_cli.reports.frame.result import StudyReport
from damage_cli.reports.residual.survey import shown, story_json
from damage_cli.reports.studies.ensemble import MOST_OF_A_KIND
from parser.residual.writer import survey_cards
from solver.concrete.layout import ConcreteMember
from solver.frame.results import Outcome
from solver.remarks import Remark
from solver.residual.frame_rating import FrameRating
from solver.residual.survey import CLASS_NAMES
from solver.studies.aftershock import (
    Capacity,
    CapacityFindings,
    Ending,
    MotionCapacity,
    capacity_remarks,
)

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_CLASS_COLOURS = ("white", "#91bfdb", "#fee090", "#fc8d59", "#d73027", "black")
_MOST_AT_FULL_SIZE = 60  # members
_NOT_A_SURVEY = "! Classes from a frame's computed curvatures and shears. It is no survey."
_TITLE_COLUMNS = 80


class CapacityReport(StudyReport[CapacityFindings]):
    template = "capacity.j2"

    def tables(self) -> dict[str, Table]:
        findings = self.findings
        tables = {}
        if ratings := findings.ratings():
            tables["ratings"] = _ratings(findings, ratings)
            tables["stories"] = _stories(ratings)
            tables["classes"] = _classes(findings, ratings)
        if findings.motions:
            tables["r_dyn"], tables["searches"] = _r_dyn(findings), _searches(findings)
        return tables

    def json_keys(self) -> dict[str, Any]:
        findings = self.findings
        keys: dict[str, Any] = {}
        if findings.histories:
            rated = findings.histories.items()
            keys["residual_capacity"] = [{"analysis": at, **_rating(each)} for at, each in rated]
        if findings.request and findings.motions:
            keys["aftershocks"] = {
                "time_step": findings.time_step,
                "rest": findings.request.rest,
                "motions": [_motion(each) for each in findings.motions],
            }
        return keys

    def headlines(self) -> list[Headline]:
        """Of the deck's last time history, and the lowest over the main shocks."""
        findings, lines = self.findings, []
        for rating in list(findings.histories.values())[-1:]:
            worst = rating.by_story.governing if rating else None
            over_hinges = rating.hinge_R if rating else None
            lines += [
                Headline("residual_R", "Residual capacity R", worst.R if worst else None, "%"),
                Headline("residual_level", "Its damage level", worst.level if worst else None),
                Headline("residual_story", "Its story", worst.story.number if worst else None),
                Headline("hinge_R", "R over all hinges", over_hinges, "%"),
            ]
        if shocks := findings.main_shocks():
            known = [found for motion, each in shocks if (found := motion.r_dyn(each)) is not None]
            lines += [
                Headline("lowest_R_dyn", "Lowest R_dyn", min(known, default=None), "%"),
                Headline("without_R_dyn", "Main shocks with no R_dyn", len(shocks) - len(known)),
            ]
        return lines

    def remarks(self) -> Iterator[Remark]:
        yield from capacity_remarks(self.findings, self.response)
        if (name := self.deck.files.get("capacity")) and not self.findings.ratings():
            yield Remark("not-written", "warning", f"Nothing was rated, so {name} was not written.")

    def runs(self) -> list[tuple[Outcome, float]]:
        """A failure is what was sought: it leaves nothing unfinished."""
        outcomes = {Ending.NOT_CONVERGED: Outcome.NOT_CONVERGED}
        searches = (each for _, each in self.findings.searches())
        return [
            (outcomes.get(each.ending, Outcome.COMPLETED), each.energy_error) for each in searches
        ]

    def csv_tables(self) -> list[Table]:
        return list(self.tables().values())

    def plots(self) -> list[Plot]:
        plots = [
            Plot(f"R beside R_dyn, motion {each.motion}", partial(_draw_capacities, each))
            for each in self.findings.motions[:MOST_OF_A_KIND]
        ]
        for each in self.findings.ratings()[:MOST_OF_A_KIND]:
            draw = partial(_draw_classes, self.findings.members, each)
            plots.append(Plot(f"Damage classes after {each.by_story.title}", draw))
        return plots

    @property
    def files(self) -> dict[str, str]:
        if (name := self.deck.files.get("capacity")) and self.findings.ratings():
            return {name: _residual_deck(self.deck.name, self.findings)}
        return {}


def _rating(rating: FrameRating | None) -> dict[str, Any]:
    return {
        "R": rating and rating.by_story.R,
        "level": rating and rating.by_story.level,
        "hinge_R": rating and rating.hinge_R,
        "stories": rating and [story_json(each) for each in rating.by_story.stories],
        "hinge_classes": rating and rating.hinge_classes,
        "member_classes": rating and rating.member_classes,
    }


def _search(found: Capacity) -> dict[str, Any]:
    return {
        "ending": found.ending.value,
        "peak_g": found.peak,
        "cause": found.cause or None,
        "runs": found.runs,
    }


def _motion(motion: MotionCapacity) -> dict[str, Any]:
    shocks = [
        {
            "peak_g": each.peak,
            "drift": each.rating and each.drift,
            "R_dyn": motion.r_dyn(each),
            "aftershock": _search(each.capacity),
            **_rating(each.rating),
        }
        for each in motion.main_shocks
    ]
    return {"name": motion.motion, "undamaged": _search(motion.undamaged), "main_shocks": shocks}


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


def _draw_capacities(motion: MotionCapacity, figure: "Figure") -> None:
    axes, shocks = figure.subplots(), sorted(motion.main_shocks, key=lambda each: each.peak)
    peaks = [each.peak for each in shocks]
    lines = {
        "R, from the columns": ("s--", [e.rating and e.rating.by_story.R for e in shocks]),
        "R over all hinges": ("^:", [each.rating and each.rating.hinge_R for each in shocks]),
        "R_dyn": ("o-", [motion.r_dyn(each) for each in shocks]),
    }
    for label, (style, values) in lines.items():
        axes.plot(peaks, np.array(values, dtype=float), style, label=label, clip_on=False)
    if failed := [each.peak for each in shocks if each.capacity.ending is Ending.ALREADY_FAILED]:
        label = "failed in the main shock"
        axes.vlines(failed, 0, 100, color="C3", linewidth=0.8, label=label)
    axes.set(xlabel="Peak of the main shock (g)", ylabel="Capacity left (%)")
    axes.set(xlim=(0, 1.05 * peaks[-1]), ylim=(0, max(105, axes.get_ylim()[1])))
    figure.legend(loc="outside upper center", ncols=2, frameon=False)


def _draw_classes(members: Sequence[ConcreteMember], rating: FrameRating, figure: "Figure") -> None:
    axes, size = figure.subplots(), 60 if len(members) <= _MOST_AT_FULL_SIZE else 15
    ends = np.array([[(joint.x, joint.y) for joint in member.joints] for member in members])
    axes.plot(*ends.transpose(2, 1, 0), color="0.55", linewidth=1, zorder=1)
    hinges = 0.83 * ends + 0.17 * ends[:, ::-1]
    for rank, (name, colour) in enumerate(zip(CLASS_NAMES, _CLASS_COLOURS, strict=True)):
        x, y = hinges[rating.hinge_classes == rank].T
        axes.scatter(x, y, s=size, color=colour, edgecolors="0.3", label=name)
    axes.set_aspect("equal")
    axes.set_axis_off()
    figure.legend(loc="outside lower center", ncols=len(CLASS_NAMES), frameon=False, title="Class")


def _residual_deck(name: str, findings: CapacityFindings) -> str:
    lines = [_NOT_A_SURVEY]
    for rated in (each.by_story for each in findings.ratings()):
        title = f"Frame {name} after {rated.title}".upper()[:_TITLE_COLUMNS]
        lines += survey_cards(title, (each.story for each in rated.stories))
    return "".join(line + "\n" for line in lines)
