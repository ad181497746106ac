"""Lists, in one note, the features in use that no available DRAIN-2DX deck confirms."""

from collections.abc import Iterator
from itertools import pairwise

from parser.cards.card import Card, Group
from parser.frame.context import Context
from parser.frame.declaration import UNVERIFIED, DrainCard

_FIRST_OWN_TYPE = 20  # Element types from this number on are not DRAIN-2DX's.


def note_unverified(context: Context) -> None:
    uses = sorted(_uses(context.tree), key=lambda use: use[0].line.number)
    if uses:
        listed = "; ".join(dict.fromkeys(what for _, what in uses))
        text = f"unverified against DRAIN-2DX, so see that each was read as meant: {listed}"
        context.stream.note_once(uses[0][0].line, text)


def _uses(block: Group) -> Iterator[tuple[Card, str]]:
    control = block.optional("ELEMENTGROUP_CONTROL")
    if control and control["element_type"] >= _FIRST_OWN_TYPE:
        return
    for child in block.children:
        if isinstance(child, Group):
            yield from _uses(child)
        else:
            yield from ((child, what) for what in _on_card(child))
    elements = [c for c in block.children if isinstance(c, Card) and "node_step" in c.values]
    for card, following in pairwise(elements):
        if following["element"] > card["element"] + 1:
            yield card, "the generation of skipped elements"


def _on_card(card: Card) -> Iterator[str]:
    label = card.type.label
    if isinstance(card.type, DrainCard) and card.type.unverified:
        yield label
        return
    for field, value in zip(card.type.fields, card.punched, strict=True):
        if value and UNVERIFIED in field.meaning + field.choices.get(value, ""):
            yield f"{field.spoken_name} on {label}"
    if label == "BEAM YIELD" and card["positive_moment"] != abs(card["negative_moment"]):
        yield "My+ as the sagging moment on BEAM YIELD"
