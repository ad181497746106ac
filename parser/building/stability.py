"""Checks that need the structure's stiffness, reported at the card that is to blame."""

from collections.abc import Iterator

from parser.building.frame_checks import story_cards
from parser.cards.card import Card, Group
from parser.errors import Message
from solver.building.model import DamageJob, structure_of
from solver.linear.condensation import MechanismError

PLAUSIBLE_PERIOD_PER_STORY = (0.025, 0.4)  # s


def check_stability(job: DamageJob, cards: Group) -> Iterator[Message]:
    try:
        structure = structure_of(job)
    except MechanismError as error:
        yield _story_card(cards, error).message(None, str(error))
        return
    period, stories = structure.periods[0], len(structure.heights)
    shortest, longest = PLAUSIBLE_PERIOD_PER_STORY
    if not shortest <= period / stories <= longest:
        text = (
            f"the fundamental period is {period:.3g} s, far from 0.1 s a story; "
            "check the units of stiffness and weight"
        )
        yield cards.card("BUILDING").message("stories", text, "warning")


def _story_card(job: Group, error: MechanismError) -> Card:
    if frames := [story_cards(frame) for frame in job.groups("frame")]:
        from_ground = frames[error.frame - 1] if error.frame else max(frames, key=len)
    else:
        from_ground = [card for card in job.cards("STORY")[::-1] for _ in range(card["count"])]
    return from_ground[error.story - 1]
