"""The cards of the ensemble and of the scaling study to ground motions, in g."""

from dataclasses import replace

from parser.cards.card import Card, Group
from parser.concrete import study_cards as cards
from parser.drain.context import Context, fault, named
from solver.concrete.study import MAX_MOTIONS, Scaling
from solver.motion.kanai_tajimi import KanaiTajimi, sample
from solver.motion.model import GroundMotion

MAX_ENSEMBLE_POINTS = 20_000_000
_LIKELY_PEAKS = (0.005, 5.0)  # g


def ensemble_motions(context: Context, gravity: float) -> tuple[GroundMotion, ...]:
    motions: list[GroundMotion] = []
    seeds: dict[KanaiTajimi, set[int]] = {}
    for group in (each for block in context.tree.groups("ensemble") for each in block.children):
        if isinstance(group, Group):
            card = group.optional(cards.RECORDED.terminal) or group.card(cards.ARTIFICIAL.terminal)
            with context.blaming(card):
                if card.type is cards.RECORDED:
                    _require_room(card, motions, 1, 0)
                    motions.append(_scaled_record(context, card, gravity))
                    continue
                process = _process(group, card)
                if card["seed"] in seeds.setdefault(process, set()):
                    raise fault(
                        card, "seed", "an earlier card has these motions; expected a new seed"
                    )
                seeds[process].add(card["seed"])
                _require_room(card, motions, card["samples"], process.duration / process.dt)
                motions += [sample(process, card["seed"], at) for at in range(card["samples"])]
    return tuple(motions)


def _process(group: Group, card: Card) -> KanaiTajimi:
    envelope = group.optional(cards.ENVELOPE.terminal)
    values = card.values | (envelope.values if envelope else {})
    del values["seed"], values["samples"]
    return KanaiTajimi(**values)


def _require_room(card: Card, motions: list[GroundMotion], count: int, points: float) -> None:
    total = sum(motion.npts for motion in motions) + count * points
    if len(motions) + count > MAX_MOTIONS or total > MAX_ENSEMBLE_POINTS:
        limit = f"{MAX_MOTIONS:,} motions, of {MAX_ENSEMBLE_POINTS:,} points in all"
        raise fault(card, None, f"an ensemble has at most {limit}")


def _record(context: Context, card: Card, gravity: float) -> GroundMotion:
    record = named(card, context.records, "record")
    return replace(record.motion.scaled(record.factor / gravity), name=card["name"])


def _scaled_record(context: Context, card: Card, gravity: float) -> GroundMotion:
    if card["factor"] is not None and card["peak"] is not None:
        raise fault(card, "peak", "a factor and a peak are both given; expected one")
    if card["factor"] == 0:
        raise fault(card, "factor", "factor is 0; expected any other, or a blank")
    motion = _record(context, card, gravity)
    if card["peak"]:
        return motion.scaled_to_peak(card["peak"])
    motion = motion.scaled(card["factor"] or 1.0)
    if not _LIKELY_PEAKS[0] <= abs(motion.peak) <= _LIKELY_PEAKS[1]:
        doubt = (
            f"record {motion.name} peaks at {abs(motion.peak):.3g} g: is it in the deck's units?"
        )
        context.note(card, "name", doubt, warning=True)
    return motion


def scalings(
    context: Context, gravity: float, motions: tuple[GroundMotion, ...]
) -> tuple[Scaling, ...]:
    found = []
    for card in (each for block in context.tree.groups("scaling") for each in block.children[1:]):
        assert isinstance(card, Card)
        with context.blaming(card):
            if card.type is cards.SCALED_RECORD:
                motion = _record(context, card, gravity)
            elif card["motion"] <= len(motions):
                motion = motions[card["motion"] - 1]
            else:
                problem = f"there is no motion {card['motion']}; the ensemble has {len(motions)}"
                raise fault(card, "motion", problem)
            motion.scaled_to_peak(1.0)  # refuses one that is zero throughout
            found.append(Scaling(motion, tuple(card[name] for name in cards.PEAKS if card[name])))
    return tuple(found)
