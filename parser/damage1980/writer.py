"""Writes a DAMAGE job as labelled cards in its own units."""

from collections.abc import Iterable, Sequence
from dataclasses import astuple
from itertools import groupby
from numbers import Real
from typing import Any

from parser.cards.declaration import CardType
from parser.cards.writer import image, labelled, punch, refusal
from parser.damage1980 import cards, frame_cards
from parser.damage1980.builder import CardedSpectrum
from parser.damage1980.syntax import SYNTAX
from parser.damage1980.units import card_in_units, unit_of_field
from parser.hazus.cards import LOSS, CardedLossModel, loss_card_values
from parser.source import Source
from solver.damage1980.construction import FRAMES, WALLS, Construction
from solver.damage1980.damageability import Window
from solver.damage1980.earthquake import CodeSpectrum, Earthquake, TabulatedSpectrum
from solver.damage1980.model import DamageJob
from solver.damage1980.structure import (
    BeamPin,
    Brace,
    DetailedModel,
    EmpiricalModel,
    Frame,
    FrameStory,
    GeneralSection,
    SteelFrame,
    SteelSection,
    StructuralModel,
    story_heights,
)
from solver.damage1980.units import building_units
from solver.hazus.model import LossModel
from solver.units import Units

Blocks = dict[str, list[str]]
"""Card images, keyed by the terminal of the first card. The grammar orders the blocks."""


def job_cards(job: DamageJob) -> list[str]:
    """Raises InputError for a value, or a length of a list, that no deck can hold."""
    if not isinstance(job.units, Units | None):
        raise refusal(cards.UNITS, f'units is {job.units!r}; expected such as Units("KN", "M")')
    blocks = {"UNITS": labelled(cards.UNITS, **vars(job.units))} if job.units else {}
    return _in_order(blocks | _Writer(job.units).job(job))


def named_files(job: DamageJob) -> dict[str, Source]:
    """The record and the loss tables that the job's cards name, as they were read."""
    parts = (job.earthquake and job.earthquake.spectrum, job.loss)
    carded = [part for part in parts if isinstance(part, CardedSpectrum | CardedLossModel)]
    return {name: source for part in carded for name, source in part.files.items()}


def _in_order(blocks: Blocks) -> list[str]:
    ranks = SYNTAX.grammar.ranks
    return [line for name in sorted(blocks, key=ranks.__getitem__) for line in blocks[name]]


class _Writer:
    def __init__(self, units: Units | None) -> None:
        self.units = units

    def job(self, job: DamageJob) -> Blocks:
        model = job.structure
        if isinstance(model, DetailedModel) and not model.frames:
            raise refusal(cards.BUILDING, "the detailed model has no frames")
        stories = len(story_heights(model))
        blocks = self._card(cards.TITLE, title=job.title)
        if job.rules is not None:
            blocks |= self._card(cards.RULES, rules=job.rules)
        blocks |= self._card(
            cards.CONTROL,
            earthquake=int(job.earthquake is not None),
            wind=int(job.wind is not None),
            tornado=int(job.tornado is not None),
            model=_model_number(model),
            latitude=job.latitude,
            longitude=job.longitude,
        )
        if job.earthquake:
            blocks |= self._earthquake(job.earthquake)
        if job.wind:
            blocks |= self._card(cards.WIND, **vars(job.wind))
        if job.tornado:
            blocks |= self._card(cards.TORNADO, **vars(job.tornado))
        blocks |= self._card(
            cards.BUILDING,
            stories=stories,
            width=job.width,
            length=job.length,
            parapet=job.parapet,
            frames=len(model.frames) if isinstance(model, DetailedModel) else None,
            period=model.period if isinstance(model, EmpiricalModel) else None,
            participation=model.participation if isinstance(model, EmpiricalModel) else None,
        )
        if isinstance(model, DetailedModel):
            blocks["FRAME"] = [line for frame in model.frames for line in self._frame(frame)]
            _require_length(
                cards.FLOOR_WEIGHT, "floor_weights", model.floor_weights, stories, "story"
            )
            blocks |= self._runs(cards.FLOOR_WEIGHT, [(weight,) for weight in model.floor_weights])
        else:
            blocks |= self._runs(cards.STORY, map(astuple, model.stories))
        if job.wind or job.tornado:
            blocks |= self._card(cards.WIND_RESPONSE, **vars(job.pressure_coefficients))
        windows = job.windows or (Window(),) * stories
        _require_length(cards.WINDOW, "windows", windows, stories, "story")
        blocks |= self._runs(cards.WINDOW, map(astuple, windows))
        if job.loss is not None:
            blocks["LOSS"] = _loss(job.loss)
        return blocks | self._construction(job.construction)

    def _earthquake(self, earthquake: Earthquake) -> Blocks:
        values = {name: getattr(earthquake, name) for name in cards.EARTHQUAKE.by_name}
        blocks, spectrum = self._card(cards.EARTHQUAKE, **values), earthquake.spectrum
        if isinstance(spectrum, CodeSpectrum):
            blocks |= self._card(cards.SPECTRUM, **vars(spectrum))
        elif isinstance(spectrum, TabulatedSpectrum):
            blocks |= self._card(cards.SPECTRUM, points=len(spectrum.points))
            blocks["SPECTRUM"] += [image(cards.SPECTRUM_POINT, point) for point in spectrum.points]
        elif isinstance(spectrum, CardedSpectrum):
            blocks["SPECTRUM"] = list(spectrum.cards)
        elif spectrum is not None:
            problem = "no card can hold this spectrum; give its points as a TabulatedSpectrum"
            raise refusal(cards.SPECTRUM, problem)
        return blocks

    def _construction(self, construction: Construction) -> Blocks:
        frame, wall, chosen = construction.frame, construction.wall, construction.classified_by
        if frame not in FRAMES or wall not in WALLS or chosen not in (None, frame, wall):
            problem = "construction: expected a frame, a wall, and one of them as classified_by"
            raise refusal(cards.DAMAGE, problem)
        blocks = self._card(
            cards.DAMAGE,
            quality=construction.quality,
            frame_type=FRAMES.index(frame),
            wall_type=WALLS.index(wall),
            classified_by=(None, frame, wall).index(chosen) or None,
            nonstructural_quality=construction.nonstructural_quality,
        )
        if construction.own_capacity:
            blocks |= self._card(cards.CAPACITY, **vars(construction.own_capacity))
        return blocks

    def _frame(self, frame: Frame) -> list[str]:
        is_steel = isinstance(frame, SteelFrame)
        section = SteelSection if is_steel else GeneralSection
        if not all(isinstance(each, section) for each in (*frame.beam_types, *frame.column_types)):
            problem = f"{type(frame).__name__}: expected every type as a {section.__name__}"
            raise refusal(frame_cards.FRAME, problem)
        braced_bays = max((len(story.braces) for story in frame.stories), default=0)
        blocks = self._card(
            frame_cards.FRAME,
            option=frame_cards.STEEL if is_steel else frame_cards.GENERAL,
            bays=len(frame.bays),
            stories=len(frame.stories),
            beam_types=len(frame.beam_types),
            column_types=len(frame.column_types),
            braced_bays=braced_bays,
            copies=frame.copies,
        )
        if isinstance(frame, SteelFrame):
            blocks |= self._card(frame_cards.MATERIAL, beam_modulus=frame.modulus)
        else:
            materials = astuple(frame.beam_material) + astuple(frame.column_material)
            blocks |= self._rows(frame_cards.MATERIAL, [materials])
        blocks |= self._rows(frame_cards.BEAM_TYPE, map(astuple, frame.beam_types), is_steel)
        blocks |= self._rows(frame_cards.COLUMN_TYPE, map(astuple, frame.column_types), is_steel)
        blocks |= self._rows(
            frame_cards.BAY, [(count, *astuple(bay)) for count, bay in frame.bay_runs]
        )
        blocks["FRAME_STORY"] = [
            line
            for story, run in groupby(frame.stories)
            for line in self._story(story, len(list(run)), len(frame.bays), braced_bays)
        ]
        blocks["FRAME_STORY"] += [
            line
            for at in frame.pinned_bases
            for line in labelled(frame_cards.PINNED_BASES, first=at)
        ]
        return _in_order(blocks)

    def _story(self, story: FrameStory, count: int, bays: int, braced_bays: int) -> list[str]:
        _require_length(frame_cards.BEAMS, "beams", story.beams, bays, "bay")
        _require_length(frame_cards.COLUMNS, "columns", story.columns, bays + 1, "column line")
        row = (count, story.height, story.rigid_top, story.rigid_bottom)
        blocks = self._rows(frame_cards.FRAME_STORY, [row])
        blocks["BEAMS"] = punch(frame_cards.BEAMS, type=story.beams)
        blocks["COLUMNS"] = punch(frame_cards.COLUMNS, type=story.columns)
        blocks["PINNED_BEAMS"] = [line for pin in story.pins for line in _pin(pin)]
        braces = [*story.braces, *[Brace(1, 0.0)] * (braced_bays - len(story.braces))]
        return _in_order(blocks | self._rows(frame_cards.BRACE, map(astuple, braces)))

    def _card(self, card: CardType, **values: Any) -> Blocks:
        return self._rows(card, [tuple(map(values.get, card.by_name))])

    def _runs(self, card: CardType, rows: Iterable[tuple[Any, ...]]) -> Blocks:
        return self._rows(card, [(len(list(run)), *row) for row, run in groupby(rows)])

    def _rows(
        self, card: CardType, rows: Iterable[tuple[Any, ...]], is_steel: bool = False
    ) -> Blocks:
        restated = card_in_units(card, self.units)
        images = [image(restated, self._converted(card, row, is_steel)) for row in rows]
        return {card.terminal: [f"*{card.label}", *images]} if images else {}

    def _converted(self, card: CardType, row: tuple[Any, ...], is_steel: bool) -> list[Any]:
        values = list(row)
        for at, field in enumerate(card.fields):
            unit = unit_of_field(field, building_units(self.units), is_steel)
            if unit.size != 1 and isinstance(row[at], Real):
                # A default is a round number only in the units of 1980, so it is left blank.
                values[at] = None if row[at] == field.default else unit.from_solver(row[at])
        return values


def _model_number(model: StructuralModel) -> int:
    if isinstance(model, DetailedModel):
        return cards.DETAILED
    return cards.EMPIRICAL if isinstance(model, EmpiricalModel) else cards.STORY_STIFFNESS


def _pin(pin: BeamPin) -> list[str]:
    ends = (frame_cards.LEFT_END if pin.left else 0) + (frame_cards.RIGHT_END if pin.right else 0)
    return labelled(frame_cards.PINNED_BEAMS, first=pin.bay, ends=ends) if ends else []


def _loss(model: LossModel) -> list[str]:
    if not isinstance(model, LossModel):
        raise refusal(LOSS, f'loss is {model!r}; expected such as hazus_loss("C1", "MC", "COM4")')
    return [line for card, values in loss_card_values(model) for line in labelled(card, **values)]


def _require_length(
    card: CardType, name: str, entries: Sequence[Any], length: int, each: str
) -> None:
    if len(entries) != length:
        raise refusal(card, f"{name} has {len(entries)} entries; expected {length}, one a {each}")
