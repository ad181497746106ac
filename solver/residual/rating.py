"""The residual seismic capacity R of a story.

Sums are taken in exact fractions, so that a story on the limit of a level is on it.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction

from solver.errors import ModelError
from solver.residual.guideline import CATEGORIES, CLASS_NAMES, eta, level_of
from solver.residual.model import ClassCounts, IndexData, SurveyedMember, SurveyedStory


@dataclass(frozen=True)
class SeismicIndex:
    story_factor: float  # phi
    strength_index: float  # C
    basic: float  # E0, before damage
    before: float  # Is
    after: float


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
        index = _seismic_index(story, story.index, 0.0 if story.collapsed else float(precise))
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


def _seismic_index(story: SurveyedStory, data: IndexData, capacity: float) -> SeismicIndex:
    """2004, appendix: Is = E0 SD T, with E0 = phi C F summed over the members."""
    story_factor = (data.stories + 1) / (data.stories + story.number)
    shares = [((each.strength or 0) / data.weight, each.ductility_index) for each in story.members]
    basic = story_factor * sum(share * ductility for share, ductility in shares)
    before = basic * data.irregularity * data.age
    strength_index = sum(share for share, _ in shares)
    return SeismicIndex(story_factor, strength_index, basic, before, before * capacity / 100)


def _as_written(value: float) -> Fraction:
    return Fraction(repr(float(value)))


def _occupied(counts: Mapping[str, ClassCounts]) -> dict[str, ClassCounts]:
    return {category: tuple(row) for category, row in counts.items() if any(row)}


def _name(story: SurveyedStory) -> str:
    return f"story {story.number} {story.direction}"
