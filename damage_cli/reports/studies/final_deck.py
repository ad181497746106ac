"""A design as a deck: the user's own cards, with the new steel and without *DESIGN."""

from parser.cards.editing import EditableDeck
from parser.frame.deck import FrameDeck
from parser.source import text_source
from solver.studies.design import Design
from solver.studies.request import Study

_NOT_ACCEPTED = "! NOT ACCEPTED: this is the best design found, and it misses its criteria."
_STEEL_HEADING = "!GRP ELEM     TOP I  BOTTOM I     TOP J  BOTTOM J     HOOPS"


def final_deck_text(given: FrameDeck, study: Study, design: Design) -> str:
    lines = [] if design.accepted else [_NOT_ACCEPTED]
    lines += [line for line in given.lines if line != _NOT_ACCEPTED]
    deck = EditableDeck(text_source("".join(line + "\n" for line in lines), given.files["design"]))
    for block in deck.find("DESIGN") + deck.find("REINFORCE") + deck.find("SHAKING"):
        deck.remove(block, comments=True)
    # The time step is written out, because its default follows the period.
    deck.add("SHAKING")
    deck.add("SHAKING CONTROL", time_step=study.time_step, quiet_time=study.quiet_time)
    deck.add("REINFORCE")
    verdict = "accepted" if design.accepted else "the best found, but NOT ACCEPTED"
    comment = f"The steel of design iteration {design.chosen}: {verdict}.\n{_STEEL_HEADING}"
    for member in design.final.members:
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
            hoop_ratio=at_i.hoop_ratio if at_i.hoop_ratio == at_j.hoop_ratio else None,
        )
        comment = ""
    return deck.text()
