"""Builds a DAMAGE job from cards that have passed their checks."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, TypeVar

from parser.cards.card import Card, Entry, Group, Verbatim
from parser.cards.stream import LineStream
from parser.cards.writer import formatted
from parser.damage1980.cards import DETAILED, EMPIRICAL
from parser.damage1980.frame_cards import LEFT_END, RIGHT_END, STEEL, spanned
from parser.damage1980.frame_checks import distinct_frames
from parser.damage1980.units import in_solver_units, units_of
from parser.motion.cards import MOTION_CARDS, build_motion
from parser.source import Source
from solver.damage1980.construction import FRAMES, WALLS, Construction, OwnCapacity, Quality
from solver.damage1980.damageability import Window
from solver.damage1980.earthquake import (
    CodeSpectrum,
    DesignSpectrum,
    Earthquake,
    RecordSpectrum,
    TabulatedSpectrum,
)
from solver.damage1980.model import DamageJob
from solver.damage1980.structure import (
    Bay,
    BeamPin,
    Brace,
    BracePattern,
    DetailedModel,
    EmpiricalModel,
    Frame,
    FrameStory,
    GeneralFrame,
    GeneralSection,
    Material,
    SteelFrame,
    SteelSection,
    Story,
    StoryStiffnessModel,
    StructuralModel,
)
from solver.damage1980.units import building_units
from solver.damage1980.wind import PressureCoefficients, Terrain, Tornado, Wind
from solver.hazus.model import LossModel

Part = TypeVar("Part")


def build_job(job: Group, record: DesignSpectrum | None, loss: LossModel | None) -> DamageJob:
    units = units_of(job)
    if units:
        job = in_solver_units(job, building_units(units))
    control, building = job.card("CONTROL"), job.card("BUILDING")
    wind, tornado = job.optional("WIND"), job.optional("TORNADO")
    response = job.optional("WIND_RESPONSE")
    windows = _repeated(job.cards("WINDOW"), Window)
    return DamageJob(
        title=job.card("TITLE")["title"],
        structure=_structure(job),
        construction=_construction(job.card("DAMAGE"), job.optional("CAPACITY")),
        earthquake=_earthquake(job, record),
        wind=Wind(**wind.values | {"terrain": Terrain(wind["terrain"])}) if wind else None,
        tornado=Tornado(**tornado.values) if tornado else None,
        width=building["width"],
        length=building["length"],
        parapet=building["parapet"],
        latitude=control["latitude"],
        longitude=control["longitude"],
        pressure_coefficients=PressureCoefficients(**(response.values if response else {})),
        windows=() if set(windows) == {Window()} else windows,
        units=units,
        loss=loss,
        rules=next((card["rules"] for card in job.cards("RULES")), None),
    )


def build_structural_model(job: Group) -> StructuralModel:
    """Build the structure alone, so that it is checked even if other cards have errors."""
    units = units_of(job)
    return _structure(in_solver_units(job, building_units(units)) if units else job)


def _repeated(cards: list[Card], make: Callable[..., Part]) -> tuple[Part, ...]:
    """Build a part from each card's fields after the count, and repeat it that many times."""
    parts: list[Part] = []
    for card in cards:
        count, *values = card.values.values()
        parts += [make(*values)] * count
    return tuple(parts)


def _earthquake(job: Group, record: DesignSpectrum | None) -> Earthquake | None:
    card = job.optional("EARTHQUAKE")
    return Earthquake(**card.values, spectrum=record or _spectrum(job)) if card else None


def _spectrum(job: Group) -> DesignSpectrum | None:
    card = job.optional("SPECTRUM")
    if not card:
        return None
    if points := job.cards("SPECTRUM_POINT"):
        return TabulatedSpectrum(tuple((p["period"], p["acceleration"]) for p in points))
    return CodeSpectrum(card["sds"], card["sd1"], card["long_period"])


def _construction(card: Card, capacity: Card | None) -> Construction:
    frame, wall = FRAMES[card["frame_type"]], WALLS[card["wall_type"]]
    return Construction(
        frame=frame,
        wall=wall,
        quality=Quality(card["quality"]),
        classified_by=(None, frame, wall)[card["classified_by"]],
        nonstructural_quality=Quality(card["nonstructural_quality"]),
        own_capacity=OwnCapacity(**capacity.values) if capacity else None,
    )


def _structure(job: Group) -> StructuralModel:
    model = job.card("CONTROL")["model"]
    if model == DETAILED:
        built = {group.text: _frame(group) for group in distinct_frames(job)}
        frames = tuple(built[group.text] for group in job.groups("frame"))
        return DetailedModel(frames, _repeated(job.cards("FLOOR_WEIGHT"), float))
    stories = _repeated(job.cards("STORY"), Story)
    if model == EMPIRICAL:
        building = job.card("BUILDING")
        return EmpiricalModel(stories, building["period"], building["participation"])
    return StoryStiffnessModel(stories)


def _frame(frame: Group) -> Frame:
    card = frame.card("FRAME")
    section = SteelSection if card["option"] == STEEL else GeneralSection
    parts: dict[str, Any] = {
        f"{member}_types": tuple(
            section(c["number"], c["area"], c["inertia"], c["weight_or_form"] or 0.0)
            for c in frame.cards(f"{member.upper()}_TYPE")
        )
        for member in ("beam", "column")
    }
    parts["bays"] = _repeated(frame.cards("BAY"), Bay)
    parts["bay_cards"] = tuple(bay["count"] for bay in frame.cards("BAY"))
    parts["stories"] = tuple(each for story in frame.groups("story") for each in _stories(story))
    bases = [spanned(pins.values, card["bays"] + 1) for pins in frame.cards("PINNED_BASES")]
    parts["pinned_bases"] = tuple(sorted({line for lines in bases for line in lines}))
    material = [value or 0.0 for value in frame.card("MATERIAL").values.values()]
    if card["option"] == STEEL:
        return SteelFrame(material[0], **parts, copies=card["copies"])
    materials = Material(*material[:3]), Material(*material[3:])
    return GeneralFrame(*materials, **parts, copies=card["copies"])


def _stories(story: Group) -> list[FrameStory]:
    card = story.card("FRAME_STORY")
    beams, columns = (
        tuple(number for listing in story.cards(terminal) for number in listing["type"])
        for terminal in ("BEAMS", "COLUMNS")
    )
    braces = tuple(
        Brace(brace["bay"], brace["area"], BracePattern(brace["pattern"]))
        for brace in story.cards("BRACE")
        if brace["area"]
    )
    rigid, pins = (card["rigid_top"], card["rigid_bottom"]), _pins(story, len(beams))
    return [FrameStory(card["height"], beams, columns, *rigid, braces, pins)] * int(card["count"])


def _pins(story: Group, bays: int) -> tuple[BeamPin, ...]:
    """Combine the pins of all the cards that name the same bay."""
    ends: dict[int, int] = {}
    for card in story.cards("PINNED_BEAMS"):
        for bay in spanned(card.values, bays):
            ends[bay] = ends.get(bay, 0) | card["ends"]
    return tuple(
        BeamPin(bay, bool(ends[bay] & LEFT_END), bool(ends[bay] & RIGHT_END))
        for bay in sorted(ends)
    )


@dataclass(frozen=True)
class CardedSpectrum(RecordSpectrum):
    """Keeps the cards and the file that gave the motion, so that the job can be written again."""

    cards: tuple[str, ...]
    files: Mapping[str, Source] = field(compare=False, repr=False)


def record_spectrum(job: Group, stream: LineStream) -> CardedSpectrum | None:
    groups = job.groups("motion")
    motion = build_motion(groups[0], stream) if groups else None
    if motion is None:
        return None
    cards = [card for card in groups[0].children if isinstance(card, Card)]
    if not motion.peak:
        stream.diagnostics.add(cards[0].message(None, "the motion is zero throughout"))
    entries: list[Entry] = []
    for card in cards:
        entries += [Verbatim(card.line, f"*{card.type.label}"), card]
    files = {card["file"]: stream.source.beside(card["file"]) for card in groups[0].cards("RECORD")}
    return CardedSpectrum(motion, tuple(formatted(entries, MOTION_CARDS)), files)
