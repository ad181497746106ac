"""The cards of the ensemble and of the scaling study to ground motions, in g."""

import re
from collections.abc import Iterator
from dataclasses import replace
from fnmatch import fnmatchcase

import numpy as np

from parser.cards.card import Card, Group
from parser.errors import InputError
from parser.frame.context import Context, named
from parser.motion.cards import (
    errors_reported_at,
    kanai_tajimi_motions,
    kanai_tajimi_process,
    record_options,
    scaled_motion,
)
from parser.records.reader import Record, read_record
from parser.source import Source, folded
from parser.studies import cards
from solver.motion.kanai_tajimi import KanaiTajimi
from solver.motion.model import GroundMotion
from solver.studies.request import MAX_MOTIONS, Scaling

# A folder of records to ground motions. No file that might be a record is dropped in silence.


_HIDDEN = re.compile(r"\..*|~\$.*|.*~|thumbs\.db|desktop\.ini|__macosx/", re.DOTALL)
_NO_RECORD = re.compile(
    r"(read.?me|licen[cs]e|_searchresults\.).*|.*/"  # PEER's list of a search; a folder
    r"|.*\.(vt2|dt2"  # PEER's velocities and displacements
    r"|md|pdf|docx?|xlsx?|html?|png|jpe?g|svg|zip|gz|py|m|sh|bat|bak|log|dck|deck|inp|json)",
    re.DOTALL,
)
_MOST_NAMED = 5
_WAY_OUT = "To leave the file out, move it, or end the card with a pattern such as /*.AT2"


def folder_motions(context: Context, card: Card, options: Card | None) -> Iterator[GroundMotion]:
    """In the order of the files' names, and of the channels in each."""
    folder, names = _files(context, card)
    found, left_out = 0, []
    for name in names:
        record = _read(context, card, options, f"{folder}/{name}")
        for at, is_wanted in _channels(record, options, name):
            # A name that is not in the system's encoding could not be printed.
            motion = record.channels[at]
            motion = replace(motion, name=motion.name.encode(errors="replace").decode())
            if is_wanted:
                found += 1
                context.stream.diagnostics.extend(record.only(at).messages)
                yield scaled_motion(motion, options) if options else motion
            else:
                left_out.append(motion.name)
    if not found:
        raise card.fault("folder", f"{card['folder']} holds no horizontal record at the surface")
    if left_out:
        doubt = f"vertical and borehole channels in {card['folder']} are left out"
        context.note(card, "folder", f"{doubt}: {_listed(left_out)}")


def record_paths(source: Source, named: str) -> list[str]:
    """Of the files that a card's folder stands for."""
    folder, names, _ = _sorted_out(source, named)
    return [source.beside(f"{folder}/{name}").name for name in names]


def _sorted_out(source: Source, named: str) -> tuple[str, list[str], list[str]]:
    """The folder without its pattern, the names that are taken for records, and the strays."""
    folder = named.replace("\\", "/")
    parent, slash, pattern = folder.rpartition("/")
    if {"*", "?"} & set(pattern):
        folder = parent if slash else "."
    else:
        folder, pattern = folder.removesuffix("/"), "*"
    pattern = folded(pattern).replace("[", "[[]")
    names: list[str] = []
    strays: list[str] = []
    for name in source.list_folder(folder or "/"):
        if fnmatchcase(folded(name), pattern) and not _HIDDEN.fullmatch(folded(name)):
            (strays if _NO_RECORD.fullmatch(folded(name)) else names).append(name)
    return folder, names, strays


def _files(context: Context, card: Card) -> tuple[str, list[str]]:
    with errors_reported_at(card, "folder"):
        folder, names, strays = _sorted_out(context.stream.source, card["folder"])
    if not names:
        others = f", only {_listed(strays)}" if strays else ""
        raise card.fault("folder", f"{card['folder']} holds no record{others}")
    if strays:
        doubt = f"these in {card['folder']} are taken for no record, and not read"
        context.note(card, "folder", f"{doubt}: {_listed(strays)}")
    return folder, names


def _read(context: Context, card: Card, options: Card | None, name: str) -> Record:
    try:
        return read_record(context.stream.named_file(name), record_options(options))
    except InputError as error:
        first = error.messages[0]
        text = first.text.replace("the RECORD OPTIONS card of a deck", "an O card after this one")
        raise card.fault("folder", f"{first.place}: {text}. {_WAY_OUT}") from None


def _channels(record: Record, options: Card | None, name: str) -> list[tuple[int, bool]]:
    """Each with whether it is wanted. One that the card names is, whichever way it points."""
    if not options or not options["channel"]:
        return [(at, not each.warnings) for at, each in enumerate(record.components)]
    if options["channel"] > len(record.channels):
        problem = f"{name} has no channel {options['channel']}; it has {len(record.channels)}"
        raise options.fault("channel", problem)
    return [(options["channel"] - 1, True)]


def _listed(names: list[str]) -> str:
    more = f", and {len(names) - _MOST_NAMED} more" if len(names) > _MOST_NAMED else ""
    return (", ".join(names[:_MOST_NAMED]) + more).encode(errors="replace").decode()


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
