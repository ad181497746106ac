"""Writes a design as a deck: the user's own cards, with the new steel and without *DESIGN."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from parser.cards.card import Entry, Verbatim
from parser.cards.writer import punch
from parser.concrete.member_cards import REINFORCE
from parser.drain.declaration import DrainCard
from parser.studies.cards import SHAKING, SHAKING_CONTROL
from solver.concrete.layout import ConcreteMember
from solver.studies.request import Study

_REWRITTEN = ("*DESIGN", "*REINFORCE", SHAKING.key)
_STOP = "*STOP"


@dataclass(frozen=True)
class FinalDeck:
    file: str
    kept: tuple[str, ...]

    def text(self, study: Study, members: Iterable[ConcreteMember], remark: str) -> str:
        """The time step is written out, because its default follows the period."""
        lines = [
            *self.kept,
            SHAKING.key,
            *punch(SHAKING_CONTROL, time_step=study.time_step, quiet_time=study.quiet_time),
            "*REINFORCE",
            f"! {remark}",
            "!GRP ELEM     TOP I  BOTTOM I     TOP J  BOTTOM J",
            *map(_steel_card, members),
            _STOP,
        ]
        return "".join(line + "\n" for line in lines)


def _steel_card(member: ConcreteMember) -> str:
    at_i, at_j = member.detailed_sections()
    return punch(
        REINFORCE,
        group=member.group,
        element=member.number,
        top_i=at_i.top_steel,
        bottom_i=at_i.bottom_steel,
        top_j=at_j.top_steel,
        bottom_j=at_j.bottom_steel,
    )[0]


def kept_lines(entries: Sequence[Entry]) -> tuple[str, ...]:
    """A comment goes with the card that follows it."""
    lines: list[str] = []
    comments: list[str] = []
    block = ""
    for entry in entries:
        if isinstance(entry, Verbatim):
            comments.append(entry.text)
            continue
        if isinstance(entry.type, DrainCard) and entry.type.is_separator:
            block = entry.type.key
        if block == _STOP:
            break
        if block not in _REWRITTEN:
            lines += [*comments, entry.line.text]
        comments = []
    return tuple(lines)
