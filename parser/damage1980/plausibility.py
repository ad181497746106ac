"""Warns of values that no real building has, which usually mean a wrong unit.

Every range here is in the solver's units, and is far wider than practice.
"""

from collections.abc import Iterator
from statistics import median

from parser.cards.card import Card, Group
from parser.damage1980.field_checks import has_storm, valid
from parser.damage1980.frame_cards import STEEL
from parser.damage1980.frame_checks import distinct_frames, each_frame, story_cards
from parser.damage1980.units import units_of
from parser.errors import Message
from solver.damage1980.units import Unit, building_units
from solver.units import INCHES_PER_FOOT, POUNDS_PER_KIP

STORY_HEIGHT = (60, 1200)  # in
TYPICAL_STORY_HEIGHT = (84, 240)  # in; a story in centimetres is 250 or more
BAY_WIDTH = (48, 2400)  # in
BUILDING_WIDTH = (240, 24_000)  # in
FLOOR_WEIGHT = (2, 200_000)  # kips, of the heaviest floor
FLOOR_LOAD = (5, 1000)  # psf, of the heaviest floor
MODULUS = (100, 100_000)  # ksi
SHEAR_MODULUS = (10, 100_000)  # ksi
STEEL_MODULUS = (22_000, 40_000)  # ksi; in kN/cm2 steel is 21,000 at most
CONCRETE_MODULUS = (100, 15_000)  # ksi; in MPa concrete is 17,000 or more
UNIT_WEIGHT = (50, 1000)  # lb/ft3; in kN/m3 concrete is 25, and in kg/m3 2400
HEAVIEST_CONCRETE = 200  # lb/ft3
STEEL_WEIGHT = (0, 0.5)  # kips/in
PANE_SIDE = (11, 400)  # in
PANE_THICKNESS = (0.05, 2)  # in
BREAKING_STRESS = (500, 100_000)  # psi
WIND_SPEED = (0, 220)  # mph
TORNADO_SPEED = (65, 350)  # mph
VELOCITY_PER_G = (2, 400)  # in/s
DISPLACEMENT_OVER_VELOCITY = (0.01, 10)  # s

_INCHES = "inches, not feet or millimetres"
_KSI = "ksi, not psi"
_IN_WORDS = {"in": "inches"}
_OTHERS = "; for other units, give a *UNITS card"

Range = tuple[float, float]


def check_plausibility(job: Group) -> Iterator[Message]:
    yield from _RangeChecks(job).warnings()


class _RangeChecks:
    def __init__(self, job: Group) -> None:
        self.job, self.stated = job, units_of(job)
        self.units = building_units(self.stated)

    def warnings(self) -> Iterator[Message]:
        yield from self._hazards()
        yield from each_frame(self.job, self._frame)
        for card in valid(self.job.cards("STORY")):
            yield from self._outside(card, "height", STORY_HEIGHT, self.units.length, _INCHES)
        yield from self._typical_story()
        yield from self._floors()
        if has_storm(self.job):
            yield from self._walls()

    def _outside(
        self, card: Card, name: str, usual: Range, unit: Unit, words: str = "", beside: str = ""
    ) -> Iterator[Message]:
        """Warn of a value outside `usual`. `words` describes the unit if there is no *UNITS."""
        value = card[name]
        if value and not _within(unit.to_solver(value), usual):
            size = "small" if unit.to_solver(value) < usual[0] else "large"
            text = f"{name.replace('_', ' ')} of {value:g} is very {size}{beside}"
            yield card.message(name, f"{text}; {self._unit_is(unit, words)}", "warning")

    def _unit_is(self, unit: Unit, words: str = "") -> str:
        if self.stated:
            return f"the unit is {unit.symbol}, by the *UNITS card"
        return f"the unit is {words or _IN_WORDS.get(unit.symbol, unit.symbol) + _OTHERS}"

    def _hazards(self) -> Iterator[Message]:
        units = self.units
        for card in valid(self.job.cards("EARTHQUAKE")):
            if card["acceleration"]:
                usual = _times(VELOCITY_PER_G, card["acceleration"])
                beside = f" beside {card['acceleration']:g} g"
                yield from self._outside(card, "velocity", usual, units.velocity, beside=beside)
            if velocity := units.velocity.to_solver(card["velocity"]):
                usual, beside = _times(DISPLACEMENT_OVER_VELOCITY, velocity), " beside the velocity"
                yield from self._outside(card, "displacement", usual, units.length, beside=beside)
        for terminal, usual in (("WIND", WIND_SPEED), ("TORNADO", TORNADO_SPEED)):
            for card in valid(self.job.cards(terminal)):
                yield from self._outside(card, "speed", usual, units.wind_speed)

    def _frame(self, frame: Group) -> Iterator[Message]:
        units, is_steel = self.units, frame.card("FRAME")["option"] == STEEL
        if is_steel:
            for card in valid(frame.cards("BEAM_TYPE") + frame.cards("COLUMN_TYPE")):
                yield from self._outside(
                    card, "weight_or_form", STEEL_WEIGHT, units.stiffness, "kips an inch"
                )
        for card in valid(frame.cards("MATERIAL")):
            for member in ("beam", "column"):
                yield from self._modulus(card, member, is_steel)
            for member in () if is_steel else ("beam", "column"):
                if any(c["weight_or_form"] for c in valid(frame.cards(f"{member.upper()}_TYPE"))):
                    name = f"{member}_shear_modulus"
                    yield from self._outside(card, name, SHEAR_MODULUS, units.modulus, _KSI)
                name = f"{member}_unit_weight"
                yield from self._outside(card, name, UNIT_WEIGHT, units.unit_weight)
        for card in valid(frame.cards("BAY")):
            yield from self._outside(card, "width", BAY_WIDTH, units.length, _INCHES)
        for card in valid(story.card("FRAME_STORY") for story in frame.groups("story")):
            yield from self._outside(card, "height", STORY_HEIGHT, units.length, _INCHES)

    def _modulus(self, card: Card, member: str, is_steel: bool) -> Iterator[Message]:
        name, unit = f"{member}_modulus", self.units.modulus
        weight = self.units.unit_weight.to_solver(card[f"{member}_unit_weight"])
        if of_any_material := list(self._outside(card, name, MODULUS, unit, _KSI)):
            yield from of_any_material
        elif is_steel and member == "beam":
            yield from self._outside(card, name, STEEL_MODULUS, unit, beside=" for steel")
        elif not is_steel and weight and weight <= HEAVIEST_CONCRETE:
            beside = " for so light a material"
            yield from self._outside(card, name, CONCRETE_MODULUS, unit, beside=beside)

    def _typical_story(self) -> Iterator[Message]:
        """Check all the heights together, since a single story may be a hall or a crawl space."""
        cards = [card for card in valid(self.job.cards("STORY")) for _ in range(card["count"])]
        for frame in distinct_frames(self.job):
            if len(of_frame := valid(story_cards(frame))) > len(cards):
                cards = of_frame
        heights = [self.units.length.to_solver(card["height"]) for card in cards]
        if len(cards) < 2 or not all(_within(height, STORY_HEIGHT) for height in heights):
            return
        if min(heights) > TYPICAL_STORY_HEIGHT[1] or median(heights) < TYPICAL_STORY_HEIGHT[0]:
            lowest, beside = cards[heights.index(min(heights))], " for a typical story"
            yield from self._outside(
                lowest, "height", TYPICAL_STORY_HEIGHT, self.units.length, beside=beside
            )

    def _floors(self) -> Iterator[Message]:
        cards = valid(self.job.cards("STORY") + self.job.cards("FLOOR_WEIGHT"))
        if not cards:
            return
        heaviest, building = max(cards, key=lambda card: card["weight"]), self.job.card("BUILDING")
        sides = [self.units.length.to_solver(building[side] or 0) for side in ("width", "length")]
        usual: Range = FLOOR_WEIGHT
        beside = ""
        if all(_within(side, BUILDING_WIDTH) for side in sides):
            square_feet = sides[0] * sides[1] / INCHES_PER_FOOT**2
            usual, beside = _times(FLOOR_LOAD, square_feet / POUNDS_PER_KIP), " for the plan area"
        if heaviest.type.terminal == "FLOOR_WEIGHT":  # The framing may be nearly all the weight.
            usual = (0, usual[1])
        yield from self._outside(heaviest, "weight", usual, self.units.force, beside=beside)

    def _walls(self) -> Iterator[Message]:
        length, stress = self.units.length, self.units.glass_stress
        for card in valid(self.job.cards("BUILDING")):
            yield from self._outside(card, "width", BUILDING_WIDTH, length, "inches")
        for card in valid(self.job.cards("WINDOW")):
            yield from self._outside(card, "height", PANE_SIDE, length, "inches")
            yield from self._outside(card, "width", PANE_SIDE, length, "inches")
            yield from self._outside(card, "thickness", PANE_THICKNESS, length, "inches")
            yield from self._outside(card, "breaking_stress", BREAKING_STRESS, stress, "psi")


def _within(value: float, usual: Range) -> bool:
    return usual[0] <= value <= usual[1]


def _times(usual: Range, factor: float) -> Range:
    return usual[0] * factor, usual[1] * factor
