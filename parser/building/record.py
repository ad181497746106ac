"""A ground motion named in a DAMAGE deck, whose response spectrum takes the place of *SPECTRUM."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from parser.cards.card import Card, Entry, Group, Verbatim
from parser.cards.stream import LineStream
from parser.cards.writer import formatted
from parser.records.motion_cards import MOTION_CARDS, build_motion
from parser.source import Source
from solver.hazards.spectra import RecordSpectrum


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
