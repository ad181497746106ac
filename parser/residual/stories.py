"""The surveyed stories of a RESIDUAL deck, cross-checked."""

import re
from collections.abc import Callable, Hashable

from parser.cards.card import Card, Group
from parser.errors import Diagnostics
from solver.residual.guideline import CLASS_NAMES, class_of_crack
from solver.residual.model import IndexData, SurveyedMember, SurveyedStory
from solver.residual.rating import surveys_differ

_NOT_SURVEYED = "not surveyed is not undamaged"


def build_stories(groups: list[Group], faults: Diagnostics) -> tuple[SurveyedStory, ...]:
    heads = [group.card("STORY") for group in groups]
    refuse_repeats(heads, "story", faults, lambda card: (card["story"], card["direction"].upper()))
    indexes = [card for group in groups for card in group.cards("SEISMIC_INDEX")]
    top = max((card["story"] for card in heads), default=0)
    for card in indexes:
        if card["stories"] < top:
            problem = f"stories is {card['stories']}; expected {top} or more, as surveyed"
            faults.add(card.message("stories", problem))
        elif card["stories"] != indexes[0]["stories"]:
            first = f"{indexes[0]['stories']}, as on line {indexes[0].line.number}"
            faults.add(card.message("stories", f"stories is {card['stories']}; expected {first}"))
    return tuple(_story(group, faults) for group in groups)


def refuse_repeats(
    cards: list[Card],
    name: str,
    faults: Diagnostics,
    key: Callable[[Card], Hashable] | None = None,
) -> None:
    seen: dict[Hashable, Card] = {}
    for card in cards:
        first = seen.setdefault(key(card) if key else card[name], card)
        if first is not card:
            problem = f"{name} {card[name]} repeats line {first.line.number}; expected each once"
            faults.add(card.message(name, problem))


def _story(group: Group, faults: Diagnostics) -> SurveyedStory:
    head, rows, listed = group.card("STORY"), group.cards("COUNTS"), group.cards("MEMBERS")
    refuse_repeats(rows, "category", faults)
    counts = {row["category"]: tuple(row[f"class_{name}"] for name in CLASS_NAMES) for row in rows}
    if not (listed or any(map(any, counts.values())) or head["collapsed"]):
        problem = f"the story has no members; expected *COUNTS or *MEMBERS: {_NOT_SURVEYED}"
        faults.add(head.message(None, problem))
    has_strengths = any(card["strength"] for card in listed)
    if has_strengths and any(card["ductility_index"] for card in listed):
        problem = "F is blank; expected one for every member of the story, or for none"
        lacking = [card for card in listed if not card["ductility_index"]]
        faults.extend(card.message("ductility_index", problem) for card in lacking)
    members = tuple(_member(card, has_strengths, faults) for card in listed)
    index = _index(group, has_strengths, faults)
    story = SurveyedStory(
        head["story"], head["direction"], counts, members, bool(head["collapsed"]), index
    )
    if surveys_differ(story) and not has_strengths:
        problem = "the members listed differ from those counted; expected one survey, or two alike"
        faults.add(head.message(None, problem))
    return story


def _member(card: Card, has_strengths: bool, faults: Diagnostics) -> SurveyedMember:
    if has_strengths and card["strength"] is None:
        problem = "strength is blank; expected one for every member of the story, or for none"
        faults.add(card.message("strength", problem))
    elif not has_strengths and card["ductility_index"] not in (None, 1):
        faults.add(card.message("ductility_index", "F is not used without strengths", "warning"))
    values = dict(card.values)
    values["damage_class"] = _damage_class(card, faults)
    values["ductility_index"] = card["ductility_index"] or 1.0
    return SurveyedMember(**values)


def _damage_class(card: Card, faults: Diagnostics) -> int:
    spelled, width = card["damage_class"], card["crack_width"]
    if spelled is None:
        if width is None:
            problem = f"expected a damage class or a crack width: {_NOT_SURVEYED}"
            faults.add(card.message("damage_class", problem))
        return class_of_crack(width or 0)
    if spelled.upper() in CLASS_NAMES:
        observed = CLASS_NAMES.index(spelled.upper())
    elif re.fullmatch(r"[0-5](\.0*)?", spelled):
        observed = int(spelled[0])
    else:
        problem = f"damage class is {spelled}; expected 0, I to V, or 1 to 5"
        faults.add(card.message("damage_class", problem))
        return 0
    if width is not None and class_of_crack(width) > observed:
        by_crack, given = CLASS_NAMES[class_of_crack(width)], CLASS_NAMES[observed]
        problem = f"a crack of {width:g} mm is class {by_crack}; class {given} is used, as given"
        faults.add(card.message("crack_width", problem, "warning"))
    return observed


def _index(group: Group, has_strengths: bool, faults: Diagnostics) -> IndexData | None:
    cards = group.cards("SEISMIC_INDEX")
    if not cards:
        return None
    if len(cards) > 1:
        faults.add(cards[1].message(None, "the story already has one; expected one a story"))
    if not has_strengths:
        faults.add(cards[0].message(None, "expected *MEMBERS with strengths in this story"))
    if group.card("STORY")["story"] < 1:
        faults.add(cards[0].message(None, "Is is defined above ground; expected story 1 or higher"))
    return IndexData(**cards[0].values)
