"""The residual seismic capacity R of each story, and the rating of the building.

Sums are taken in exact fractions, so that a story on the limit of a level is on it.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction

from solver.errors import ModelError
from solver.remarks import HasRemarks, Remark
from solver.residual.cracks import CrackEstimate, DriftOfCracks, drift_of_cracks, estimate_cracks
from solver.residual.energy import CurveRating, rate_curve
from solver.residual.seismic_index import SeismicIndex, seismic_index
from solver.residual.survey import (
    CATEGORIES,
    CLASS_NAMES,
    LEVEL_MEANINGS,
    ClassCounts,
    Survey,
    SurveyedMember,
    SurveyedStory,
    eta,
    level_of,
)

UNRATED_DAMAGE = ("heavily-damaged-members", "ground-story-not-surveyed", "direction-not-surveyed")
"""The codes of the remarks on damage that R does not show."""
_HEAVY_CLASSES = ("IV", "V")


@dataclass(frozen=True)
class StoryRating:
    story: SurveyedStory
    counts: Mapping[str, ClassCounts]
    """As given, or else the tally of the members."""
    approximate: float | None
    precise: float | None
    R: float
    """Percent. This is the figure that rates the story; `basis` says which it is."""
    basis: str
    level: str
    index: SeismicIndex | None


def rate_story(story: SurveyedStory) -> StoryRating:
    counts = _occupied(story.counts) or tally(story.members)
    approximate = _approximate(counts) if counts else None
    precise = _precise(story)
    if story.collapsed:
        capacity, basis = Fraction(0), "collapsed"
    elif approximate is None:
        raise ModelError(f"{_name(story)} has no members: not surveyed is not undamaged")
    elif precise is None or (surveys_differ(story) and approximate < precise):
        capacity, basis = approximate, "approximate"
    else:
        capacity, basis = precise, "precise"
    index = None
    if story.index:
        if precise is None:
            raise ModelError(f"{_name(story)}: Is needs the strength of every member")
        index = seismic_index(story, story.index, 0.0 if story.collapsed else float(precise))
    return StoryRating(
        story,
        counts,
        None if approximate is None else float(approximate),
        None if precise is None else float(precise),
        float(capacity),
        basis,
        level_of(capacity),
        index,
    )


def tally(members: Iterable[SurveyedMember]) -> dict[str, ClassCounts]:
    counts = {category: [0] * len(CLASS_NAMES) for category in CATEGORIES}
    for member in members:
        counts[member.category][member.damage_class] += 1
    return _occupied({category: tuple(row) for category, row in counts.items()})


def surveys_differ(story: SurveyedStory) -> bool:
    """Whether a story has counts and a list of members that do not agree."""
    counts = _occupied(story.counts)
    return bool(counts and story.members) and counts != tally(story.members)


def category_sums(category: str, counts: ClassCounts) -> tuple[Fraction, int]:
    """A category's normalised strength after damage, and before."""
    weight = CATEGORIES[category].weight
    after = sum((eta(category, rank) * count for rank, count in enumerate(counts)), Fraction(0))
    return weight * after, weight * sum(counts)


def _approximate(counts: Mapping[str, ClassCounts]) -> Fraction:
    """2004, equation 8, with the strengths of Table 3 and F = 1."""
    sums = [category_sums(category, row) for category, row in counts.items()]
    return 100 * Fraction(sum(after for after, _ in sums), sum(before for _, before in sums))


def _precise(story: SurveyedStory) -> Fraction | None:
    """2004, equation 8, with each member's own strength and F."""
    if all(member.strength is None for member in story.members):
        return None
    before = after = Fraction(0)
    for member in story.members:
        if not member.strength:
            raise ModelError(f"{_name(story)}: member {member.name} has no strength; others have")
        capacity = _as_written(member.strength) * _as_written(member.ductility_index)
        before += capacity
        after += capacity * eta(member.category, member.damage_class)
    return 100 * after / before


def _as_written(value: float) -> Fraction:
    return Fraction(repr(float(value)))


def _occupied(counts: Mapping[str, ClassCounts]) -> dict[str, ClassCounts]:
    return {category: tuple(row) for category, row in counts.items() if any(row)}


def _name(story: SurveyedStory) -> str:
    return f"story {story.number} {story.direction}"


def _unrated_damage(ratings: Sequence[StoryRating]) -> Iterator[Remark]:
    if not ratings:
        return
    if heavy := [text for text in map(_heavy_damage, ratings) if text]:
        text = (
            f"Heavily damaged members: {'; '.join(heavy)}. R is a story's average, and does not "
            "tell whether they still carry their load. Check them whatever the level."
        )
        yield Remark("heavily-damaged-members", "warning", text)
    directions: dict[int, list[StoryRating]] = {}
    for rating in reversed(ratings):
        directions.setdefault(rating.story.number, []).append(rating)
    if 1 not in directions:
        text = (
            "The ground story was not surveyed. It is often the worst, so the building's R may be "
            "lower than this."
        )
        yield Remark("ground-story-not-surveyed", "warning", text)
    lone = [each.story for each, *others in directions.values() if not others]
    if names := [f"story {each.number} {each.direction}" for each in lone if not each.collapsed]:
        text = (
            f"Surveyed in one direction only: {', '.join(names)}. "
            "The other direction may have a lower R."
        )
        yield Remark("direction-not-surveyed", "warning", text)


def _heavy_damage(rating: StoryRating) -> str:
    """Where the counts and the list of members differ, the greater number."""
    surveys, found = (rating.counts, tally(rating.story.members)), []
    for name in _HEAVY_CLASSES:
        at = CLASS_NAMES.index(name)
        if count := max(sum(row[at] for row in counts.values()) for counts in surveys):
            found.append(f"{count} of class {name}")
    story = rating.story
    return f"{' and '.join(found)} in story {story.number} {story.direction}" if found else ""


@dataclass(frozen=True)
class ResidualResult(HasRemarks):
    title: str
    remarks: tuple[Remark, ...]
    stories: tuple[StoryRating, ...]
    """From the top down."""
    cracks: tuple[CrackEstimate, ...]
    drifts: tuple[DriftOfCracks, ...]
    curves: tuple[CurveRating, ...]

    @property
    def governing(self) -> StoryRating | None:
        """The story with the lowest R, and of equals the nearest the ground."""
        return min(self.stories, key=lambda each: (each.R, each.story.number), default=None)

    @property
    def R(self) -> float | None:
        return self.governing.R if self.governing else None

    @property
    def level(self) -> str | None:
        return self.governing.level if self.governing else None

    @property
    def worst_class(self) -> int | None:
        """Of any member that was counted or listed."""
        surveys = (
            survey for each in self.stories for survey in (each.counts, tally(each.story.members))
        )
        rows = (row for survey in surveys for row in survey.values())
        return max((rank for row in rows for rank, count in enumerate(row) if count), default=None)

    @property
    def meaning_of_level(self) -> str:
        """What the papers say of it. Empty where no story was rated."""
        meaning = LEVEL_MEANINGS.get(self.level or "", "")
        if self.level == "slight" and any(each.code in UNRATED_DAMAGE for each in self.remarks):
            return f"{meaning} That does not cover members of class IV or V, or parts not surveyed."
        return meaning


def assess(survey: Survey) -> ResidualResult:
    stories = sorted(survey.stories, key=lambda story: -story.number)
    curves = tuple(map(rate_curve, survey.curves))
    ratings = tuple(map(rate_story, stories))
    return ResidualResult(
        survey.title,
        (*_survey_remarks(stories, curves), *_unrated_damage(ratings)),
        ratings,
        tuple(map(estimate_cracks, survey.cracked_members)),
        tuple(map(drift_of_cracks, survey.crack_sums)),
        curves,
    )


def _survey_remarks(
    stories: Sequence[SurveyedStory], curves: Sequence[CurveRating]
) -> Iterator[Remark]:
    for story in filter(surveys_differ, stories):
        text = (
            f"Story {story.number} {story.direction}: the counts and the list of members differ, "
            "so the lower R rates it."
        )
        yield Remark("surveys-differ", "warning", text)
    for each in curves:
        if not each.reaches_ultimate:
            text = (
                f"Curve {each.curve.name} does not fall to "
                f"{each.curve.ultimate_strength_ratio:.0%} of its peak: its last point is taken "
                "as ultimate, which understates eta."
            )
            yield Remark("curve-short-of-ultimate", "warning", text)
