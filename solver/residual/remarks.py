"""What R leaves unsaid: members that have failed, and parts that were not surveyed."""

from collections.abc import Iterator, Sequence

from solver.remarks import Remark
from solver.residual.guideline import CLASS_NAMES
from solver.residual.rating import StoryRating, tally

UNRATED_DAMAGE = ("heavily-damaged-members", "ground-story-not-surveyed", "direction-not-surveyed")
"""The codes of these remarks."""
_HEAVY_CLASSES = ("IV", "V")


def rating_remarks(ratings: Sequence[StoryRating]) -> Iterator[Remark]:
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
