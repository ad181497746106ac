"""A design as a deck: the user's own cards, with the new steel and without *DESIGN."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from parser.cards.card import Card, Entry
from parser.cards.editing import EditableDeck
from parser.cards.writer import formatted
from parser.source import text_source
from parser.text import FILLER, unpadded
from solver.concrete.layout import ConcreteMember
from solver.studies.request import Study

_NOT_ACCEPTED = "! NOT ACCEPTED: this is the best design found, and it misses its criteria."
_STEEL_HEADING = "!GRP ELEM     TOP I  BOTTOM I     TOP J  BOTTOM J"


@dataclass(frozen=True)
class FinalDeck:
    file: str
    kept: tuple[str, ...]
    """The lines of the job that asked for the design."""

    def text(
        self, study: Study, members: Iterable[ConcreteMember], remark: str, accepted: bool = True
    ) -> str:
        lines = [_NOT_ACCEPTED] * (not accepted)
        lines += [line for line in self.kept if line != _NOT_ACCEPTED]
        deck = EditableDeck(text_source("".join(line + "\n" for line in lines), self.file))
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


def job_lines(entries: Sequence[Entry]) -> tuple[str, ...]:
    """The job as it was typed, up to its *STOP."""
    lines = []
    for entry in entries:
        if not isinstance(entry, Card):
            lines.append(entry.text)
            continue
        # In UTF-8 a double-byte character takes one column, so its card is laid out again.
        lines += formatted([entry], ()) if FILLER in entry.line.text else [entry.line.text]
        if entry.type.key == "*STOP":
            break
    return tuple(map(unpadded, lines))
