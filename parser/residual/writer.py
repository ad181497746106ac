"""A survey as the cards of a RESIDUAL deck."""

from collections.abc import Iterable

from parser.cards.writer import labelled, punch
from parser.residual import cards
from solver.residual.survey import CLASS_NAMES, SurveyedStory


def survey_cards(title: str, stories: Iterable[SurveyedStory]) -> list[str]:
    """Of stories that list their members by class and strength, each with an F of 1."""
    lines = [*punch(cards.RESIDUAL), *punch(cards.TITLE, title=title)]
    for story in stories:
        place = {"story": story.number, "direction": story.direction}
        lines += labelled(cards.STORY, **place, collapsed=1 if story.collapsed else None)
        for at, member in enumerate(story.members):
            lines += (punch if at else labelled)(
                cards.MEMBERS,
                name=member.name,
                category=member.category,
                damage_class=CLASS_NAMES[member.damage_class],
                strength=member.strength,
            )
    return lines
