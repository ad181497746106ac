"""Checks of a DAMAGE job that involve more than one field."""

from collections.abc import Callable, Iterator
from itertools import pairwise

from parser.cards.card import Card, Group
from parser.damage1980.cards import DETAILED, EMPIRICAL, STORY_STIFFNESS
from parser.damage1980.field_checks import has_storm, required, unused, valid
from parser.damage1980.frame_checks import check_frames, story_cards
from parser.damage1980.plausibility import check_plausibility
from parser.damage1980.units import units_of
from parser.errors import Message, unless_reported
from solver.damage1980.earthquake import LARGEST_COMPUTED_ACCELERATION, attenuated_motion
from solver.damage1980.frame_stiffness import MechanismError
from solver.damage1980.modes import Structure
from solver.damage1980.units import building_units
from solver.story_order import ground_up

PLAUSIBLE_PERIOD_PER_STORY = (0.025, 0.4)  # s
EXAMPLE_SHAPE_CODE = 25  # DAMAGE (1980), Example 1


def check_job(job: Group) -> Iterator[Message]:
    """Check everything except the structure."""
    checks = [_control(job.card("CONTROL")), _damage(job.card("DAMAGE")), _loss(job)]
    if job.is_whole and not job.cards("SPECTRUM") and not job.groups("motion"):
        checks += [_earthquake(card, job) for card in job.cards("EARTHQUAKE")]
    checks += [_spectrum(card, job.cards("SPECTRUM_POINT")) for card in job.cards("SPECTRUM")]
    checks.append(_walls(job))
    for card in job.cards("WIND_RESPONSE"):
        checks += [_wind_response(card), _wind_codes(card)]
    return unless_reported(*checks, check_plausibility(job))


def check_structure(job: Group) -> Iterator[Message]:
    own_model = check_frames(job) if job.groups("frame") else _stories(job)
    return unless_reported(_building(job), own_model)


def _loss(job: Group) -> Iterator[Message]:
    if not job.card("CONTROL")["earthquake"] and not job.cards("EARTHQUAKE"):
        for card in job.cards("LOSS"):
            text = "Hazus loss is for earthquakes, and the job has none; expected no LOSS card"
            yield card.message(None, text)


def _control(card: Card) -> Iterator[Message]:
    if card["tornado"] and (card["latitude"] is None or abs(card["latitude"]) == 90):
        yield card.message("latitude", "a tornado needs a latitude; expected one short of a pole")
    if not (card["earthquake"] or card["wind"] or card["tornado"]):
        text = "no hazard is included, so only the structure is analysed"
        yield card.message("earthquake", text, "warning")


def _earthquake(card: Card, job: Group) -> Iterator[Message]:
    if card["acceleration"] and card["velocity"] and card["displacement"]:
        return
    missing = list(required(card, "distance", "unless site A, V and D are all given"))
    yield from missing
    if not missing:
        miles = building_units(units_of(job)).distance.to_solver(card["distance"])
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
    for before, point in pairwise(valid(points)):
        if point["period"] <= before["period"]:
            yield point.message("period", f"expected a period above {before['period']:g}")


def _building(job: Group) -> Iterator[Message]:
    card, model = job.card("BUILDING"), job.card("CONTROL")["model"]
    if model != DETAILED:
        yield from unused(card, "frames", f"by model {model}")
    if model != EMPIRICAL:
        yield from unused(card, "period participation", f"by model {model}")
    elif card["period"] is not None:
        yield from required(card, "period", "or a blank")


def _stories(job: Group) -> Iterator[Message]:
    cards = job.cards("STORY")
    counts = [card.valid_values.get("count") for card in cards]
    for at, card in enumerate(cards):
        if job.card("CONTROL")["model"] == EMPIRICAL:
            yield from unused(card, "stiffness", "by the empirical model")
        elif job.card("CONTROL")["model"] == STORY_STIFFNESS:
            story = f"story {sum(filter(None, counts[at:]))}" if all(counts) else "the story"
            yield from required(card, "stiffness", f"or {story} has no lateral stiffness")


def _walls(job: Group) -> Iterator[Message]:
    if has_storm(job):
        yield from required(job.card("BUILDING"), "width", "under wind or tornado")
        for card in job.cards("WINDOW"):
            yield from required(card, "height width thickness", "under wind or tornado")


def _wind_response(card: Card) -> Iterator[Message]:
    if card["windward"] <= card["leeward"]:
        text = "the wind would not push; expected less than the windward coefficient"
        yield card.message("leeward", text)
    elif card["leeward"] > 0:
        text = "a positive leeward coefficient lessens the load; suction is negative"
        yield card.message("leeward", text, "warning")


def _wind_codes(card: Card) -> Iterator[Message]:
    """The 1980 manual, which listed the codes, is lost. Only those of Example 1 are known."""
    for name, known in (("shape_code", EXAMPLE_SHAPE_CODE), ("direction_code", 1)):
        if card[name] not in (0, known):
            problem = f"the meaning of {name.replace('_', ' ')} {card[name]} is not known"
            advice = "and the building's own pressure coefficients and wind direction"
            yield card.message(name, f"{problem}; expected {known} or a blank, {advice}")
    ratio, wall = card["open_area_ratio"], card["wall_code"]
    if wall > 4:
        yield card.message("wall_code", f"there is no wall {wall}; expected 1 to 4, or 0 for all")
    elif wall > 1 and not ratio:
        text = f"wall {wall} has no openings; expected their ratio, or a blank wall code"
        yield card.message("open_area_ratio", text)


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


def check_stability(assemble: Callable[[], Structure], cards: Group) -> Iterator[Message]:
    """Report a mechanism or an implausible period, at the card that causes it."""
    try:
        structure = assemble()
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
        from_ground = [card for card in ground_up(job.cards("STORY")) for _ in range(card["count"])]
    return from_ground[error.story - 1]
