"""Cross-checks of a DAMAGE job: what no single field shows."""

from collections.abc import Iterator
from itertools import pairwise

from parser.cards.card import Card, Group
from parser.damage1980.cards import DETAILED, EMPIRICAL, STORY_STIFFNESS
from parser.damage1980.frame_checks import check_frames, story_cards
from parser.damage1980.plausibility import check_plausibility
from parser.damage1980.units import units_of
from parser.damage1980.usage import required, sound, unused
from parser.errors import Message
from solver.damage1980.earthquake import LARGEST_COMPUTED_ACCELERATION, attenuated_motion
from solver.damage1980.frame_stiffness import MechanismError
from solver.damage1980.model import DamageJob, structure_of
from solver.damage1980.units import Unit, building_units


def check_job(job: Group) -> Iterator[Message]:
    control = job.card("CONTROL")
    for card in sound([control]):
        yield from _control(card)
    for card in sound(job.cards("EARTHQUAKE")):
        if not job.cards("SPECTRUM") and not job.groups("motion"):
            yield from _earthquake(card, building_units(units_of(job)).distance)
    for card in sound(job.cards("SPECTRUM")):
        yield from _spectrum(card, sound(job.cards("SPECTRUM_POINT")))
    for card in sound(job.cards("BUILDING")):
        yield from _building(card, control["model"])
    if control["model"] == DETAILED:
        yield from check_frames(job)
    else:
        yield from _stories(job, control["model"])
    if job.cards("WIND_RESPONSE"):
        yield from _walls(job)
    for card in sound(job.cards("DAMAGE")):
        yield from _damage(card)
    if control["earthquake"] == 0:
        for card in job.cards("LOSS"):
            text = "Hazus loss is for earthquakes, and the job has none; expected no LOSS card"
            yield card.message(None, text)
    yield from check_plausibility(job)


def _control(card: Card) -> Iterator[Message]:
    if card["tornado"] and (card["latitude"] is None or abs(card["latitude"]) == 90):
        yield card.message("latitude", "a tornado needs a latitude; expected one short of a pole")
    if not (card["earthquake"] or card["wind"] or card["tornado"]):
        text = "no hazard is included, so only the structure is analysed"
        yield card.message("earthquake", text, "warning")


def _earthquake(card: Card, distance_unit: Unit) -> Iterator[Message]:
    if card["acceleration"] and card["velocity"] and card["displacement"]:
        return
    missing = list(required(card, "distance", "unless site A, V and D are all given"))
    yield from missing
    if not missing:
        miles = distance_unit.to_solver(card["distance"])
        computed = attenuated_motion(card["magnitude"], miles).acceleration
        if computed > LARGEST_COMPUTED_ACCELERATION:
            yield card.message(
                "distance",
                f"at this distance the attenuation law gives {computed:.2f} g, beyond its range "
                "of 1 g; expected site acceleration, velocity and displacement (A, V and D)",
            )


def _spectrum(card: Card, points: list[Card]) -> Iterator[Message]:
    code_fields = "sds sd1 long_period"
    if not card["points"]:
        missing = list(required(card, code_fields, "unless points are given"))
        yield from missing
        if not missing and card["long_period"] < card["sd1"] / card["sds"]:
            yield card.message("long_period", "TL is too short; expected at least SD1 / SDS")
    elif any(card[name] for name in code_fields.split()):
        yield card.message("points", "both forms are given; expected SDS, SD1 and TL, or points")
    elif card["points"] == 1:
        yield card.message("points", "one point is no spectrum; expected at least 2")
    for before, point in pairwise(points):
        if point["period"] <= before["period"]:
            yield point.message("period", f"expected a period above {before['period']:g}")


def _building(card: Card, model: int) -> Iterator[Message]:
    if model != DETAILED:
        yield from unused(card, "frames", f"by model {model}")
    if model != EMPIRICAL:
        yield from unused(card, "period participation", f"by model {model}")
    elif card["period"] is not None:
        yield from required(card, "period", "or a blank")


def _stories(job: Group, model: int) -> Iterator[Message]:
    story = job.card("BUILDING")["stories"]
    for card in job.cards("STORY"):
        if not card.faulty:
            if model == STORY_STIFFNESS:
                yield from required(card, "stiffness", f"or story {story} has no lateral stiffness")
            else:
                yield from unused(card, "stiffness", "by the empirical model")
        story -= card["count"]


def _walls(job: Group) -> Iterator[Message]:
    for card in sound(job.cards("BUILDING")):
        yield from required(card, "width", "under wind or tornado")
    for card in sound(job.cards("WIND_RESPONSE")):
        if card["windward"] <= card["leeward"]:
            text = "the wind would not push; expected less than the windward coefficient"
            yield card.message("leeward", text)
        elif card["leeward"] > 0:
            text = "a positive leeward coefficient lessens the load; suction is negative"
            yield card.message("leeward", text, "warning")
        if card["direction"] % 360:
            text = (
                "the wind direction is only echoed: the wind is taken as square to wall 1; "
                "give the pressure coefficients and the width for the direction that you mean"
            )
            yield card.message("direction", text, "warning")
    for card in sound(job.cards("WINDOW")):
        yield from required(card, "height width thickness", "under wind or tornado")


def _damage(card: Card) -> Iterator[Message]:
    frame, wall, classified_by = card["frame_type"], card["wall_type"], card["classified_by"]
    if not frame and not wall:
        yield card.message("frame_type", "expected a frame type or a wall type, or both")
    elif frame and wall and not classified_by:
        text = "the building has a frame and a wall; expected 1 (frame) or 2 (wall) to classify it"
        yield card.message("classified_by", text)
    elif classified_by and not (frame, wall)[classified_by - 1]:
        text = f"the building has no {('frame', 'wall')[classified_by - 1]}; expected a blank"
        yield card.message("classified_by", text)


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
