"""A DAMAGE job to labelled cards. Every count follows from the model."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import astuple
from itertools import groupby
from typing import Any

from parser.building import cards
from parser.building.record import CardedSpectrum
from parser.cards.declaration import CardType
from parser.cards.writer import image, labelled, punch
from solver.building.model import DamageJob
from solver.damageability.construction import Construction
from solver.damageability.nonstructural import Window
from solver.damageability.systems import FRAMES, WALLS
from solver.hazards.earthquake import Earthquake
from solver.hazards.spectra import CodeSpectrum, TabulatedSpectrum
from solver.linear.model import (
    Brace,
    DetailedModel,
    EmpiricalModel,
    Frame,
    FrameStory,
    GeneralSection,
    SteelFrame,
    SteelSection,
    story_heights,
)


def job_cards(job: DamageJob) -> Iterator[str]:
    """Raises ValueError for a value, or a length of a list, that no deck can hold."""
    model = job.structure
    is_detailed, is_empirical = isinstance(model, DetailedModel), isinstance(model, EmpiricalModel)
    if isinstance(model, DetailedModel) and not model.frames:
        raise ValueError("the detailed model has no frames")
    stories = len(story_heights(model))
    yield from labelled(cards.TITLE, title=job.title)
    yield from labelled(
        cards.CONTROL,
        earthquake=int(job.earthquake is not None),
        wind=int(job.wind is not None),
        tornado=int(job.tornado is not None),
        model=(
            cards.DETAILED
            if is_detailed
            else (cards.EMPIRICAL if is_empirical else cards.STORY_STIFFNESS)
        ),
        latitude=job.latitude,
        longitude=job.longitude,
    )
    if job.earthquake:
        yield from _earthquake(job.earthquake)
    if job.wind:
        yield from labelled(cards.WIND, **vars(job.wind))
    if job.tornado:
        yield from labelled(cards.TORNADO, **vars(job.tornado))
    yield from labelled(
        cards.BUILDING,
        stories=stories,
        width=job.width,
        length=job.length,
        parapet=job.parapet,
        frames=len(model.frames) if isinstance(model, DetailedModel) else None,
        period=model.period if isinstance(model, EmpiricalModel) else None,
    )
    if isinstance(model, DetailedModel):
        for frame in model.frames:
            yield from _frame(frame)
        _require_length("floor_weights", model.floor_weights, stories, "story")
        yield from _runs(cards.FLOOR_WEIGHT, [(weight,) for weight in model.floor_weights])
    else:
        yield from _runs(cards.STORY, map(astuple, model.stories))
    if job.wind or job.tornado:
        yield from labelled(cards.WIND_RESPONSE, **vars(job.pressure_coefficients))
    yield from _construction(job.construction)
    windows = job.windows or (Window(),) * stories
    _require_length("windows", windows, stories, "story")
    yield from _runs(cards.WINDOW, map(astuple, windows))


def _earthquake(earthquake: Earthquake) -> Iterator[str]:
    yield from labelled(
        cards.EARTHQUAKE, **{name: getattr(earthquake, name) for name in cards.EARTHQUAKE.by_name}
    )
    spectrum = earthquake.spectrum
    if isinstance(spectrum, CodeSpectrum):
        yield from labelled(cards.SPECTRUM, **vars(spectrum))
    elif isinstance(spectrum, TabulatedSpectrum):
        yield from labelled(cards.SPECTRUM, points=len(spectrum.points))
        yield from (image(cards.SPECTRUM_POINT, point) for point in spectrum.points)
    elif isinstance(spectrum, CardedSpectrum):
        yield from spectrum.cards
    elif spectrum is not None:
        raise ValueError("no card can hold this spectrum; give its points as a TabulatedSpectrum")


def _construction(construction: Construction) -> Iterator[str]:
    frame, wall, chosen = construction.frame, construction.wall, construction.classified_by
    if frame not in FRAMES or wall not in WALLS or chosen not in (None, frame, wall):
        raise ValueError("construction: expected a frame, a wall, and one of them as classified_by")
    yield from labelled(
        cards.DAMAGE,
        quality=construction.quality,
        frame_type=FRAMES.index(frame),
        wall_type=WALLS.index(wall),
        classified_by=(None, frame, wall).index(chosen) or None,
        nonstructural_quality=construction.nonstructural_quality,
    )
    if construction.own_capacity:
        yield from labelled(cards.CAPACITY, **vars(construction.own_capacity))


def _frame(frame: Frame) -> Iterator[str]:
    section = SteelSection if isinstance(frame, SteelFrame) else GeneralSection
    if not all(isinstance(each, section) for each in (*frame.beam_types, *frame.column_types)):
        raise ValueError(f"{type(frame).__name__}: expected every type as a {section.__name__}")
    braced_bays = max((len(story.braces) for story in frame.stories), default=0)
    yield from labelled(
        cards.FRAME,
        option=cards.STEEL if isinstance(frame, SteelFrame) else cards.GENERAL,
        bays=len(frame.bays),
        stories=len(frame.stories),
        beam_types=len(frame.beam_types),
        column_types=len(frame.column_types),
        braced_bays=braced_bays,
        copies=frame.copies,
    )
    if isinstance(frame, SteelFrame):
        yield from labelled(cards.MATERIAL, beam_modulus=frame.modulus)
    else:
        materials = astuple(frame.beam_material) + astuple(frame.column_material)
        yield from _block(cards.MATERIAL, [materials])
    yield from _block(cards.BEAM_TYPE, [astuple(section) for section in frame.beam_types])
    yield from _block(cards.COLUMN_TYPE, [astuple(section) for section in frame.column_types])
    yield from _runs(cards.BAY, map(astuple, frame.bays))
    for story, run in groupby(frame.stories):
        yield from _story(story, len(list(run)), len(frame.bays), braced_bays)


def _story(story: FrameStory, count: int, bays: int, braced_bays: int) -> Iterator[str]:
    _require_length("beams", story.beams, bays, "bay")
    _require_length("columns", story.columns, bays + 1, "column line")
    yield from _block(
        cards.FRAME_STORY, [(count, story.height, story.rigid_top, story.rigid_bottom)]
    )
    yield from punch(cards.BEAMS, type=story.beams)
    yield from punch(cards.COLUMNS, type=story.columns)
    braces = [*story.braces, *[Brace(1, 0.0)] * (braced_bays - len(story.braces))]
    yield from _block(cards.BRACE, [astuple(brace) for brace in braces])


def _runs(card: CardType, rows: Iterable[tuple[Any, ...]]) -> Iterator[str]:
    return _block(card, [(len(list(run)), *row) for row, run in groupby(rows)])


def _block(card: CardType, rows: Sequence[tuple[Any, ...]]) -> Iterator[str]:
    if rows:
        yield f"*{card.label}"
        yield from (image(card, row) for row in rows)


def _require_length(name: str, entries: Sequence[Any], length: int, each: str) -> None:
    if len(entries) != length:
        raise ValueError(f"{name} has {len(entries)} entries; expected {length}, one a {each}")
