"""The cards of the ensemble and of the scaling study to ground motions, in g."""

from dataclasses import replace

import numpy as np

from parser.cards.card import Card, Group
from parser.drain.context import Context, named
from parser.records.motions import kanai_tajimi_motions, kanai_tajimi_process, scaled_motion
from parser.studies import cards
from parser.studies.record_folder import folder_motions
from solver.motion.kanai_tajimi import KanaiTajimi
from solver.motion.model import GroundMotion
from solver.studies.request import MAX_MOTIONS, Scaling

MAX_ENSEMBLE_POINTS = 20_000_000
_LIKELY_PEAKS = (0.005, 5.0)  # g


def ensemble_motions(context: Context, gravity: float) -> tuple[GroundMotion, ...]:
    motions: list[GroundMotion] = []
    seeds: dict[KanaiTajimi, set[int]] = {}
    for group in (each for block in context.tree.groups("ensemble") for each in block.children):
        if isinstance(group, Group):
            card = group.children[0]
            assert isinstance(card, Card)
            with context.blaming(card):
                if card.type is cards.FOLDER:
                    _add_folder(context, card, group, motions)
                    continue
                if card.type is cards.RECORDED:
                    _require_room(card, motions, 1, 0)
                    motions.append(_scaled_record(context, card, gravity))
                    continue
                envelope = group.optional(cards.ENVELOPE.terminal)
                process = kanai_tajimi_process(card, envelope)
                if card["seed"] in seeds.setdefault(process, set()):
                    raise card.fault(
                        "seed", "an earlier card has these motions; expected a new seed"
                    )
                seeds[process].add(card["seed"])
                _require_room(card, motions, card["samples"], process.duration / process.dt)
                motions += kanai_tajimi_motions(card, envelope)
    return tuple(motions)


def _add_folder(context: Context, card: Card, group: Group, motions: list[GroundMotion]) -> None:
    for motion in folder_motions(context, card, group.optional(cards.FOLDER_OPTIONS.terminal)):
        _require_room(card, motions, 1, motion.npts)
        alike = (each for each in motions if (each.npts, each.dt) == (motion.npts, motion.dt))
        twins = (each for each in alike if np.array_equal(each.acceleration, motion.acceleration))
        if twin := next(twins, None):
            doubt = f"{motion.name} is the same motion as {twin.name}, and so counts twice"
            context.note(card, "folder", doubt, warning=True)
        motions.append(motion)


def _require_room(card: Card, motions: list[GroundMotion], count: int, points: float) -> None:
    total = sum(motion.npts for motion in motions) + count * points
    if len(motions) + count > MAX_MOTIONS or total > MAX_ENSEMBLE_POINTS:
        limit = f"{MAX_MOTIONS:,} motions, of {MAX_ENSEMBLE_POINTS:,} points in all"
        raise card.fault(None, f"an ensemble has at most {limit}")


def _record(context: Context, card: Card, gravity: float) -> GroundMotion:
    record = named(card, context.records, "record")
    return replace(record.motion.scaled(record.factor / gravity), name=card["name"])


def _scaled_record(context: Context, card: Card, gravity: float) -> GroundMotion:
    motion = scaled_motion(_record(context, card, gravity), card)
    if not card["peak"] and not _LIKELY_PEAKS[0] <= abs(motion.peak) <= _LIKELY_PEAKS[1]:
        doubt = (
            f"record {motion.name} peaks at {abs(motion.peak):.3g} g: is it in the deck's units?"
        )
        context.note(card, "name", doubt, warning=True)
    return motion


def scalings(
    context: Context, gravity: float, motions: tuple[GroundMotion, ...], rule: str = "scaling"
) -> tuple[Scaling, ...]:
    """The R and M lines of one kind of block."""
    found = []
    for card in (each for block in context.tree.groups(rule) for each in block.children):
        assert isinstance(card, Card)
        if cards.PEAKS[0] not in card.values:
            continue
        with context.blaming(card):
            if "name" in card.values:
                motion = _record(context, card, gravity)
            elif card["motion"] <= len(motions):
                motion = motions[card["motion"] - 1]
            else:
                problem = f"there is no motion {card['motion']}; the ensemble has {len(motions)}"
                raise card.fault("motion", problem)
            motion.scaled_to_peak(1.0)  # refuses one that is zero throughout
            found.append(Scaling(motion, tuple(card[name] for name in cards.PEAKS if card[name])))
    return tuple(found)
