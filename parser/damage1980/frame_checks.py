"""Cross-checks of the detailed frames."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from functools import partial

from parser.cards.card import Card, Group
from parser.damage1980.field_checks import required, unused, valid
from parser.damage1980.frame_cards import MAX_JOINTS, STEEL, spanned
from parser.damage1980.units import stated_units
from parser.errors import Message, unless_reported
from solver.damage1980.units import building_units
from solver.story_order import ground_up

_MEMBERS = ("beam", "column")
_BESIDES_MODULUS = (
    "beam_shear_modulus beam_unit_weight column_modulus column_shear_modulus column_unit_weight"
)


def story_cards(frame: Group) -> list[Card]:
    """The STORY card of each story, from the ground up."""
    cards = [story.card("FRAME_STORY") for story in ground_up(frame.groups("story"))]
    return [card for card in cards for _ in range(card["count"])]


def distinct_frames(job: Group) -> list[Group]:
    """Return the first of each set of frames whose cards are the same."""
    first: dict[str, Group] = {}
    for frame in job.groups("frame"):
        first.setdefault(frame.text, frame)
    return list(first.values())


def check_frames(job: Group) -> Iterator[Message]:
    return unless_reported(_frames_agree(job), each_frame(job, partial(_frame, job=job)))


def each_frame(job: Group, check: Callable[[Group], Iterable[Message]]) -> Iterator[Message]:
    """Check each frame, skipping exact copies of one that passed, as 1980 decks have many."""
    passed: set[str] = set()
    for frame in job.groups("frame"):
        if frame.text not in passed:
            messages = list(check(frame))
            yield from messages
            if not messages and frame.is_whole:
                passed.add(frame.text)


def _frame(frame: Group, job: Group) -> Iterator[Message]:
    stories = frame.groups("story")
    return unless_reported(
        _materials(frame, job),
        _members(frame, "BEAM_TYPE", "BEAMS"),
        _members(frame, "COLUMN_TYPE", "COLUMNS"),
        *map(_bay, frame.cards("BAY")),
        *(_story(story, story is stories[-1]) for story in stories),
        _braces(frame),
        _pins(frame),
    )


def _frames_agree(job: Group) -> Iterator[Message]:
    if not job.is_whole:
        return
    frames, building = distinct_frames(job), job.card("BUILDING")
    copies = Counter(frame.text for frame in job.groups("frame"))
    stories = [story_cards(frame) for frame in frames]
    if any(
        len(cards) != (frame.card("FRAME")["stories"] or building["stories"])
        for frame, cards in zip(frames, stories, strict=True)
    ):
        return  # The wrong count has already been reported.
    tallest = max(stories, key=len)
    if len(tallest) < building["stories"]:
        text = f"no frame reaches the roof; expected one with {building['stories']} stories"
        yield building.message("stories", text)
    yield from unless_reported(_heights_agree(stories, tallest), _empty_stories(frames, tallest))
    lines = [copies[frame.text] * (frame.card("FRAME")["bays"] + 1) for frame in frames]
    joints = sum(len(cards) * count for cards, count in zip(stories, lines, strict=True))
    if joints > MAX_JOINTS:
        text = f"the frames have {joints:,} joints; expected at most {MAX_JOINTS:,}"
        yield building.message("frames", text)


def _empty_stories(frames: list[Group], tallest: list[Card]) -> Iterator[Message]:
    """Report stories with no column or brace. `check_stability` finds other mechanisms."""
    held: set[int] = set()
    for frame in frames:
        below = 0
        for story in ground_up(frame.groups("story")):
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


def _heights_agree(frames: list[list[Card]], tallest: list[Card]) -> Iterator[Message]:
    """Report each story height that differs from the height in most frames."""
    blamed: set[int] = set()
    for at in range(len(tallest)):
        cards = valid(stories[at] for stories in frames if at < len(stories))
        heights = [card["height"] for card in cards]
        if len(set(heights)) < 2:
            continue
        other = max(cards, key=lambda card: (heights.count(card["height"]), card is tallest[at]))
        for card in cards:
            if card["height"] != other["height"] and card.line.number not in blamed:
                blamed.add(card.line.number)
                yield card.message(
                    "height",
                    f"frames disagree on the height of story {at + 1}; expected "
                    f"{other['height']:.12g}, as on line {other.line.number}",
                )


def _materials(frame: Group, job: Group) -> Iterator[Message]:
    option, units = frame.card("FRAME")["option"], job.optional("UNITS")
    weight_unit = building_units(stated_units(units.valid_values if units else None)).stiffness
    sections = {member: frame.cards(f"{member.upper()}_TYPE") for member in _MEMBERS}
    if option == STEEL:
        for card in sections["beam"] + sections["column"]:
            yield from required(
                card, "weight_or_form", f"as weight in {weight_unit.symbol}", may_be_zero=True
            )
    for card in frame.cards("MATERIAL"):
        if option == STEEL:
            yield from required(card, "beam_modulus", "as the steel's E")
            yield from unused(card, _BESIDES_MODULUS, "by a steel frame")
        else:
            for member in _MEMBERS:
                yield from _general_material(card, member, valid(sections[member]))


def _general_material(card: Card, member: str, sections: list[Card]) -> Iterator[Message]:
    if sections:
        yield from required(card, f"{member}_modulus", "in a general frame")
        yield from required(card, f"{member}_unit_weight", "in a general frame", may_be_zero=True)
    for section in sections:
        if section["weight_or_form"] is None and card.valid_values.get(f"{member}_shear_modulus"):
            text = "the form factor is blank, so the member does not deform in shear"
            yield section.message("weight_or_form", text, "warning")
    if any(section["weight_or_form"] for section in sections):
        yield from required(card, f"{member}_shear_modulus", "where a form factor is given")


def _members(frame: Group, types: str, listing: str) -> Iterator[Message]:
    defined: dict[int, Card] = {}
    for card in frame.cards(types):
        first = defined.setdefault(card["number"], card)
        if first is not card:
            text = f"type {card['number']} is already on line {first.line.number}"
            yield card.message("number", f"{text}; expected a new number")
    if len(defined) < len(frame.cards(types)) or not frame.is_whole:
        return  # A duplicate or skipped card may have been meant to define the missing type.
    reported = {0}
    for card in valid(card for story in frame.groups("story") for card in story.cards(listing)):
        for entry, number in enumerate(card["type"]):
            if number not in defined and number not in reported:
                reported.add(number)
                known = ", ".join(map(str, [0, *defined][:20]))
                if len(defined) >= 20:
                    known += " ..."
                text = f"type {number} is undefined in this frame; expected one of {known}"
                yield card.message("type", text, entry=entry)


def _pins(frame: Group) -> Iterator[Message]:
    stories = frame.groups("story")
    if not frame.is_whole:
        return
    for story in stories:
        for card in valid(story.cards("PINNED_BEAMS")):
            yield from _pinned_span(card, story.cards("BEAMS"), "bay", "beam")
    for card in valid(frame.cards("PINNED_BASES")):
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


def _bay(card: Card) -> Iterator[Message]:
    if card["rigid_left"] + card["rigid_right"] >= card["width"] * (1 - 1e-9):
        yield card.message("rigid_right", "the rigid ends meet; expected less than the width")


def _story(story: Group, is_lowest: bool) -> Iterator[Message]:
    card = story.card("FRAME_STORY")
    only_on_ground = is_lowest and card["count"] == 1
    rigid = card["rigid_top"] + (0 if only_on_ground else card["rigid_bottom"])
    if rigid >= card["height"] * (1 - 1e-9):
        yield card.message("rigid_top", "the rigid ends meet; expected less than the height")


def _braces(frame: Group) -> Iterator[Message]:
    bays = frame.card("FRAME")["bays"]
    for story in frame.groups("story"):
        braced = set()
        for card in valid(story.cards("BRACE")):
            if card["bay"] > bays:
                yield card.message("bay", f"there is no bay {card['bay']}; expected 1 to {bays}")
            elif card["area"] and card["bay"] in braced:
                yield card.message("bay", "the bay is braced twice; expected pattern 3 for a cross")
            elif card["area"]:
                braced.add(card["bay"])
