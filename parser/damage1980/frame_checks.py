"""Cross-checks of the detailed frames."""

from collections.abc import Iterator

from parser.cards.card import Card, Group
from parser.damage1980.frame_cards import MAX_JOINTS, STEEL, spanned
from parser.damage1980.units import units_of
from parser.damage1980.usage import required, sound, unused
from parser.errors import Message
from solver.damage1980.units import building_units

_BESIDES_MODULUS = (
    "beam_shear_modulus beam_unit_weight column_modulus column_shear_modulus column_unit_weight"
)


def story_cards(frame: Group) -> list[Card]:
    """The STORY card of each story, from the ground up."""
    cards = [story.card("FRAME_STORY") for story in reversed(frame.groups("story"))]
    return [card for card in cards for _ in range(card["count"])]


def check_frames(job: Group) -> Iterator[Message]:
    frames, building = job.groups("frame"), job.card("BUILDING")
    by_text: dict[tuple[str, ...], list[Group]] = {}
    for frame in frames:
        by_text.setdefault(frame.images(), []).append(frame)
    tallest = max((story_cards(alike[0]) for alike in by_text.values()), key=len)
    if len(tallest) < building["stories"]:
        text = f"no frame reaches the roof; expected one with {building['stories']} stories"
        yield building.message("stories", text)
    joints = 0
    for alike in by_text.values():
        bays = alike[0].card("FRAME")["bays"]
        joints += len(alike) * len(story_cards(alike[0])) * (bays + 1)
        for frame in alike:
            messages = [*_heights_agree(story_cards(frame), tallest)]
            messages += _materials(frame, building_units(units_of(job)).stiffness.symbol)
            messages += _geometry(frame)
            messages += _pins(frame)
            messages += _members(frame, "BEAM_TYPE", "BEAMS")
            messages += _members(frame, "COLUMN_TYPE", "COLUMNS")
            if not messages:
                break  # nor have the others, which are the same card for card
            yield from messages
    yield from _empty_stories(frames, tallest)
    if joints > MAX_JOINTS:
        text = f"the frames have {joints:,} joints; expected at most {MAX_JOINTS:,}"
        yield building.message("frames", text)


def _empty_stories(frames: list[Group], tallest: list[Card]) -> Iterator[Message]:
    """The plain case. Others show only in the stiffness."""
    held: set[int] = set()
    for frame in frames:
        below = 0
        for story in reversed(frame.groups("story")):
            count = story.card("FRAME_STORY")["count"]
            members = [number for card in story.cards("COLUMNS") for number in card["type"]]
            if any(each != 0 for each in members + [card["area"] for card in story.cards("BRACE")]):
                held.update(range(below, below + count))
            below += count
        if len(held) == len(tallest):
            return
    empty = {id(card): (at + 1, card) for at, card in enumerate(tallest) if at not in held}
    for number, card in empty.values():
        text = f"story {number} has no lateral stiffness; expected a column or a brace in a frame"
        yield card.message(None, text)


def _heights_agree(cards: list[Card], tallest: list[Card]) -> Iterator[Message]:
    reported = None
    for story, (card, other) in enumerate(zip(cards, tallest, strict=False), start=1):
        heights = card["height"], other["height"]
        if all(heights) and heights[0] != heights[1] and card is not reported:
            reported = card
            yield card.message(
                "height",
                f"frames disagree on the height of story {story}; expected {heights[1]:.12g}, "
                f"as on line {other.line.number}",
            )


def _materials(frame: Group, weight_unit: str) -> Iterator[Message]:
    option = frame.card("FRAME")["option"]
    sections = {member: sound(frame.cards(f"{member.upper()}_TYPE")) for member in _MEMBERS}
    if option == STEEL:
        for card in sections["beam"] + sections["column"]:
            yield from required(
                card, "weight_or_form", f"as weight in {weight_unit}", may_be_zero=True
            )
    for card in sound(frame.cards("MATERIAL")):
        if option == STEEL:
            yield from required(card, "beam_modulus", "as the steel's E")
            yield from unused(card, _BESIDES_MODULUS, "by a steel frame")
        elif option:
            for member in _MEMBERS:
                yield from _general_material(card, member, sections[member])


_MEMBERS = ("beam", "column")


def _general_material(card: Card, member: str, sections: list[Card]) -> Iterator[Message]:
    if sections:
        yield from required(card, f"{member}_modulus", "in a general frame")
        yield from required(card, f"{member}_unit_weight", "in a general frame", may_be_zero=True)
    for section in sections:
        if section["weight_or_form"] is None and card[f"{member}_shear_modulus"]:
            text = "the form factor is blank, so the member does not deform in shear"
            yield section.message("weight_or_form", text, "warning")
    if any(section["weight_or_form"] for section in sections):
        yield from required(card, f"{member}_shear_modulus", "where a form factor is given")


def _members(frame: Group, types: str, listing: str) -> Iterator[Message]:
    defined: dict[int | None, Card] = {}
    for card in frame.cards(types):
        number = card["number"]
        if number and number in defined:
            text = f"type {number} is already on line {defined[number].line.number}"
            yield card.message("number", f"{text}; expected a new number")
        defined.setdefault(number, card)
    if None in defined:
        return
    for story in frame.groups("story"):
        for card in story.cards(listing):
            for entry, number in enumerate(card["type"]):
                if number and number not in defined:
                    known = ", ".join(map(str, [0, *defined][:20])) + " ..." * (len(defined) >= 20)
                    text = f"type {number} is undefined in this frame; expected one of {known}"
                    yield card.message("type", text, entry=entry)


def _pins(frame: Group) -> Iterator[Message]:
    stories = frame.groups("story")
    for story in stories:
        for card in sound(story.cards("PINNED_BEAMS")):
            yield from _pinned_span(card, story.cards("BEAMS"), "bay", "beam")
    for card in sound(frame.cards("PINNED_BASES")):
        yield from _pinned_span(card, stories[-1].cards("COLUMNS"), "column line", "column")


def _pinned_span(card: Card, listings: list[Card], place: str, member: str) -> Iterator[Message]:
    types = [number for listing in listings for number in listing["type"]]
    span = spanned(card.values, len(types))
    if not types:
        yield card.message("first", "the frame has no bays, and so no beams to pin")
    elif beyond := [name for name in ("first", "last") if (card[name] or 0) > len(types)]:
        text = f"there is no {place} {card[beyond[0]]}; expected 1 to {len(types)}"
        yield card.message(beyond[0], text)
    elif not span:
        yield card.message("last", f"expected a {place} from the first, {card['first']}, up")
    elif all(types[at - 1] == 0 for at in span):
        yield card.message("first", f"there is no {member} there, so nothing is pinned", "warning")


def _geometry(frame: Group) -> Iterator[Message]:
    for card in sound(frame.cards("BAY")):
        if card["rigid_left"] + card["rigid_right"] >= card["width"] * (1 - 1e-9):
            yield card.message("rigid_right", "the rigid ends meet; expected less than the width")
    stories, bays = frame.groups("story"), frame.card("FRAME")["bays"]
    for story in stories:
        for card in sound(story.cards("FRAME_STORY")):
            only_on_ground = story is stories[-1] and card["count"] == 1
            rigid = card["rigid_top"] + (0 if only_on_ground else card["rigid_bottom"])
            if rigid >= card["height"] * (1 - 1e-9):
                yield card.message(
                    "rigid_top", "the rigid ends meet; expected less than the height"
                )
        braced = set()
        for card in sound(story.cards("BRACE")):
            if card["bay"] > bays:
                yield card.message("bay", f"there is no bay {card['bay']}; expected 1 to {bays}")
            elif card["area"] and card["bay"] in braced:
                yield card.message("bay", "the bay is braced twice; expected pattern 3 for a cross")
            elif card["area"]:
                braced.add(card["bay"])
