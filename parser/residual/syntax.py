"""The cards of a RESIDUAL deck to a survey, cross-checked."""

import re
import unicodedata
from collections.abc import Callable, Hashable
from itertools import pairwise
from pathlib import Path

from parser.cards.card import Card, Group
from parser.cards.grammar import Grammar
from parser.cards.stream import LineStream
from parser.cards.syntax import eight_column_syntax
from parser.errors import AlreadyReportedError, Diagnostics
from parser.residual.cards import CARDS
from solver.errors import ModelError
from solver.residual.cracks import CRACK_CONSTANTS
from solver.residual.energy import rate_curve
from solver.residual.rating import surveys_differ
from solver.residual.survey import (
    CLASS_NAMES,
    CrackedMember,
    CrackSums,
    Excursion,
    IndexData,
    MeasuredCurve,
    Survey,
    SurveyedMember,
    SurveyedStory,
    class_of_crack,
)

MAX_CURVE_POINTS = 2000
_NOT_SURVEYED = "not surveyed is not undamaged"


def _stories(groups: list[Group], faults: Diagnostics) -> tuple[SurveyedStory, ...]:
    heads = [group.card("STORY") for group in groups]
    _refuse_repeats(heads, "story", faults, lambda card: (card["story"], card["direction"].upper()))
    indexes = [card for group in groups for card in group.cards("SEISMIC_INDEX")]
    indexes = [card for card in indexes if "stories" in card.valid_values]
    top = max((card.valid_values.get("story", 0) for card in heads), default=0)
    for card in indexes:
        if card["stories"] < top:
            problem = f"stories is {card['stories']}; expected {top} or more, as surveyed"
            faults.add(card.message("stories", problem))
        elif card["stories"] != indexes[0]["stories"]:
            first = f"{indexes[0]['stories']}, as on line {indexes[0].line.number}"
            faults.add(card.message("stories", f"stories is {card['stories']}; expected {first}"))
    return faults.each(_story, groups)


def _refuse_repeats(
    cards: list[Card],
    name: str,
    faults: Diagnostics,
    key: Callable[[Card], Hashable] | None = None,
) -> None:
    seen: dict[Hashable, Card] = {}
    for card in cards:
        with faults.collecting():
            first = seen.setdefault(key(card) if key else card[name], card)
            if first is not card:
                problem = f"{name} {card[name]} repeats line {first.line.number}"
                faults.add(card.message(name, f"{problem}; expected each once"))


def _story(group: Group, faults: Diagnostics) -> SurveyedStory:
    head, rows, listed = group.card("STORY"), group.cards("COUNTS"), group.cards("MEMBERS")
    earlier = len(faults.errors)
    _refuse_repeats(rows, "category", faults)
    has_strengths = any(
        card.parsed.get("strength") or "strength" in card.faulty_fields for card in listed
    )
    if has_strengths and any(card.valid_values.get("ductility_index") for card in listed):
        problem = "F is blank; expected one for every member of the story, or for none"
        lacking = [card for card in listed if not card.valid_values.get("ductility_index", 1)]
        faults.extend(card.message("ductility_index", problem) for card in lacking)
    members = faults.each(lambda card, _: _member(card, has_strengths, faults), listed)
    if len(members) < len(listed) or not group.is_whole:
        raise AlreadyReportedError
    index = _index(group, has_strengths, faults)
    counts = {row["category"]: tuple(row[f"class_{name}"] for name in CLASS_NAMES) for row in rows}
    if not (listed or any(map(any, counts.values())) or head["collapsed"]):
        problem = f"the story has no members; expected *COUNTS or *MEMBERS: {_NOT_SURVEYED}"
        faults.add(head.message(None, problem))
    story = SurveyedStory(
        head["story"], head["direction"], counts, members, bool(head["collapsed"]), index
    )
    if surveys_differ(story) and not has_strengths and len(faults.errors) == earlier:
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
    # Japanese keyboards give a Roman numeral as one character, and digits at full width.
    plain = unicodedata.normalize("NFKC", spelled).upper()
    if plain in CLASS_NAMES:
        observed = CLASS_NAMES.index(plain)
    elif re.fullmatch(r"[0-5](\.0*)?", plain):
        observed = int(plain[0])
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


def _build(job: Group, stream: LineStream) -> Survey | None:
    faults = stream.diagnostics
    _refuse_repeats([group.card("CURVE") for group in job.groups("curve")], "name", faults)
    stories = _stories(job.groups("story"), faults)
    members = faults.each(_cracked_member, job.cards("CRACK_MODEL"))
    curves = faults.each(_curve, job.groups("curve"))
    sums = tuple(CrackSums(**card.values) for card in job.cards("CRACK_SUMS"))
    return Survey(job.card("TITLE")["title"], stories, members, sums, tuple(filter(None, curves)))


def _cracked_member(card: Card, faults: Diagnostics) -> CrackedMember:
    if (card["drift"] is None) == (card["crack_width"] is None):
        faults.add(card.message("drift", "expected a drift or a crack width, and not both"))
    values = dict(card.values)
    constants = CRACK_CONSTANTS[values.pop("behaviour")]
    names = ("flexural_share", "flexural_cracks", "shear_cracks")
    for name, constant in zip(names, constants, strict=True):
        if values[name] is None:
            values[name] = constant
    return CrackedMember(**values)


def _curve(group: Group, faults: Diagnostics) -> MeasuredCurve | None:
    head, earlier = group.card("CURVE"), len(faults.errors)
    given = group.cards("POINTS")
    points = [c for c in given if not c.faulty_fields and (c["displacement"] or c["force"])]
    is_whole = group.is_whole and not any(card.faulty_fields for card in given)
    if not (points or is_whole):
        return None
    if not 1 <= len(points) <= MAX_CURVE_POINTS:
        problem = f"expected from 1 to {MAX_CURVE_POINTS:,} points besides the origin"
        faults.add(head.message(None, problem))
        return None
    if min(points[0]["displacement"], points[0]["force"]) < 1e-9:
        problem = "expected a displacement and a force above 0 at the first point past the origin"
        faults.add(points[0].message(None, problem))
    for before, card in pairwise(points):
        if card["displacement"] <= before["displacement"]:
            problem = f"expected more than {before['displacement']:g}: an envelope never turns back"
            faults.add(card.message("displacement", problem))
    states, end = group.cards("DAMAGED_AT"), points[-1]["displacement"]
    for card in (each for each in states if not each.faulty_fields):
        if card["peak"] > end and is_whole and len(faults.errors) == earlier:
            faults.add(card.message("peak", f"the curve ends before it; expected {end:g} or less"))
        if (card["residual"] or 0) > card["peak"]:
            faults.add(card.message("residual", f"expected the peak, {card['peak']:g}, or less"))
    if len(faults.errors) > earlier or not is_whole:
        return None
    excursions = [Excursion(**card.values) for card in states]
    curve = MeasuredCurve(
        head["name"],
        (0.0, *(card["displacement"] for card in points)),
        (0.0, *(card["force"] for card in points)),
        tuple(excursions or (Excursion(card["displacement"]) for card in points)),
        head["ultimate_strength"],
    )
    try:
        rate_curve(curve)
    except ModelError as error:
        faults.add(head.message(None, str(error)))
    return curve


GRAMMAR = Grammar(Path(__file__).with_name("residual.lark"), CARDS)
SYNTAX = eight_column_syntax("RESIDUAL", GRAMMAR, Survey, _build)
