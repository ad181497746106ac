"""A design as a deck: the user's own cards, with the new steel and without *DESIGN."""

from collections.abc import Iterable

from parser.concrete.final_deck import FinalDeck
from parser.editing.deck import EditableDeck
from parser.source import text_source
from solver.concrete.layout import ConcreteMember
from solver.studies.request import Study

_STEEL_HEADING = "!GRP ELEM     TOP I  BOTTOM I     TOP J  BOTTOM J"


def final_deck_text(
    asked: FinalDeck, study: Study, members: Iterable[ConcreteMember], remark: str
) -> str:
    deck = EditableDeck(text_source(asked.job_text, asked.file))
    for block in deck.find("DESIGN") + deck.find("REINFORCE") + deck.find("SHAKING"):
        deck.remove(block, comments=True)
    # The time step is written out, because its default follows the period.
    deck.add("SHAKING")
    deck.add("SHAKING CONTROL", time_step=study.time_step, quiet_time=study.quiet_time)
    deck.add("REINFORCE")
    comment = f"{remark}\n{_STEEL_HEADING}"
    for member in members:
        at_i, at_j = member.detailed_sections()
        deck.add(
            "REINFORCE MEMBER",
            comment=comment,
            group=member.group,
            element=member.number,
            top_i=at_i.top_steel,
            bottom_i=at_i.bottom_steel,
            top_j=at_j.top_steel,
            bottom_j=at_j.bottom_steel,
        )
        comment = ""
    return deck.text()
