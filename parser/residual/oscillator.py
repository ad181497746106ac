"""The SDF deck: its cards, and the oscillators and motions that they describe."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from parser.cards.card import Card, Group
from parser.cards.declaration import CardType, Field, integer, real, text
from parser.cards.grammar import Grammar
from parser.cards.stream import LineStream
from parser.cards.syntax import eight_column_syntax
from parser.errors import Diagnostics
from parser.motion.cards import MOTION_CARDS, MOTION_RULES, build_motion
from parser.records.writer import plain_name
from parser.residual.cards import TITLE
from solver.errors import ModelError
from solver.motion.model import GroundMotion
from solver.residual.oscillator import (
    CurveRequest,
    HistoryRequest,
    Procedure,
    SdfJob,
    SdfSystem,
    class_ductilities,
)
from solver.residual.takeda_model import TakedaShape

MAX_MOTIONS = 500
MAX_CASES = 20_000
MAX_HISTORIES = 200
MAX_CURVES = 1000
MAX_HISTORY_STEPS = 20_000_000  # they are held in memory
MAX_STEPS = 10**12  # about three hours on one core
_RUNS_PER_SEARCH = 150
_MOST_BRITTLE_DUCTILITY = 2


CLASS_FIELDS = ("class_I", "class_II", "class_III", "class_IV")

_PROCEDURE = Procedure()


def _ratio(name: str, meaning: str, low: float = 0, high: float = 1) -> Field:
    return real(name, meaning, default=getattr(TakedaShape, name), low=low, high=high)


def _factor(name: str, meaning: str, blank: str) -> Field:
    return real(name, meaning, default=None, blank=blank, low=-1e6, high=1e6)


SDF = CardType(
    "SDF",
    "Starts a job of single-degree-of-freedom oscillators. Each analysis is made for every "
    "period, system and motion.",
)
PERIODS = CardType(
    "PERIODS",
    "Elastic periods, from the initial stiffness.",
    (real("periods", "Period", "s", default=None, blank="no period", low=0.01, high=20),),
    form="list",
    optional=True,
    repeats=True,
)
SYSTEMS = CardType(
    "SYSTEMS",
    "One backbone, and the ductilities at which a main shock leaves each damage class.",
    (
        real("ultimate_ductility", "Ductility at which a run stops", low=1.02, high=1000),
        real(
            "peak_ductility",
            "Ductility at peak strength",
            default=None,
            blank="midway from 1 to ultimate",
            low=1,
        ),
        text(
            "eta",
            "The Guideline's eta to compare with",
            default=None,
            blank="BRITTLE up to an ultimate ductility of 2, else DUCTILE",
            choices={"BRITTLE": "(.95, .6, .3, 0)", "DUCTILE": "(.95, .75, .5, .1)"},
        ),
        *(
            real(
                name, f"Ductility of {name.replace('_', ' ')}", default=None, blank=blank, low=0.01
            )
            for name, blank in zip(
                CLASS_FIELDS,
                ("1", "midway from 1 to the peak", "the peak", "midway from peak to ultimate"),
                strict=True,
            )
        ),
    ),
    optional=True,
    repeats=True,
)
HYSTERESIS = CardType(
    "HYSTERESIS",
    "Constants of the modified Takeda model, for all the systems.",
    (
        real(
            "yield_coefficient",
            "Yield force over weight",
            default=_PROCEDURE.yield_coefficient,
            low=0.001,
            high=10,
        ),
        _ratio("cracking_ratio", "Cracking force over yield force", low=0.01, high=0.999),
        _ratio("secant_ratio", "Secant stiffness at yield over initial stiffness", low=0.01),
        _ratio("hardening_ratio", "Stiffness after yield over initial stiffness"),
        _ratio("ultimate_strength_ratio", "Strength at ultimate over peak strength", low=0.01),
        _ratio("unloading_exponent", "Unloading stiffness falls as ductility to minus this"),
        _ratio("slip_exponent", "Slip stiffness falls as ductility to minus this; 0 is no slip"),
    ),
    when="at most once, to change the defaults",
    optional=True,
)
PROCEDURE = CardType(
    "PROCEDURE",
    "How the oscillators are shaken.",
    (
        real("damping", "Damping", "percent", default=100 * _PROCEDURE.damping, low=0, high=50),
        real(
            "rest", "Still ground after each shock", "s", default=_PROCEDURE.rest, low=0, high=600
        ),
        integer(
            "steps_per_period",
            "Least number of steps in an elastic period",
            default=_PROCEDURE.steps_per_period,
            low=50,
            high=10_000,
        ),
        real(
            "scan_step",
            "Growth of the factor from one run of a scan to the next",
            "percent",
            default=100 * _PROCEDURE.scan_step,
            low=0.1,
            high=5,
        ),
        integer(
            "aftershock_sign",
            "Sign of the aftershock",
            default=1,
            choices={1: "as the main shock", -1: "reversed"},
        ),
    ),
    when="at most once, to change the defaults",
    optional=True,
)
STUDY = CardType(
    "STUDY",
    "Asks for R_dyn in classes I to IV. A job that asks for nothing gets this.",
    optional=True,
)
HISTORY = CardType(
    "HISTORY",
    "Asks for one history: a main shock, and perhaps an aftershock.",
    (
        _factor("factor", "Factor on the main shock", "1, or from the damage class"),
        _factor("aftershock_factor", "Factor on the aftershock", "no aftershock"),
        integer(
            "damage_class",
            "In place of a factor, the class that the main shock is to leave",
            default=None,
            blank="use the factor",
            low=1,
            high=4,
        ),
    ),
    optional=True,
    repeats=True,
)
DUCTILITY_CURVE = CardType(
    "DUCTILITY CURVE",
    "Asks for peak ductility against the factor on the motion.",
    (
        integer("damage_class", "Class left by a main shock; 0 is none", default=0, low=0, high=4),
        integer("points", "Evenly spaced factors", default=50, low=1, high=1000),
        real(
            "top_factor",
            "The greatest factor",
            default=None,
            blank="the lowest that reaches ultimate",
            positive=True,
            high=1e6,
        ),
    ),
    optional=True,
    repeats=True,
)
SAVE_MOTIONS = CardType(
    "SAVE MOTIONS",
    "Writes each motion, as scaled, to NAME-saved.at2. Such a job needs no periods or systems.",
    optional=True,
)
CARDS = (
    SDF,
    TITLE,
    PERIODS,
    SYSTEMS,
    HYSTERESIS,
    PROCEDURE,
    *MOTION_CARDS,
    STUDY,
    HISTORY,
    DUCTILITY_CURVE,
    SAVE_MOTIONS,
)


def _build(cards: Group, stream: LineStream) -> SdfJob | None:
    faults, head = stream.diagnostics, cards.card("SDF")
    periods, motions = _periods(cards, faults), _motions(cards, stream)
    histories = faults.each(_history, cards.cards("HISTORY"))
    asks = cards.cards("HISTORY") or cards.cards("DUCTILITY_CURVE")
    saves = bool(cards.cards("SAVE_MOTIONS"))
    only_saves = saves and not (cards.cards("SYSTEMS") or cards.cards("PERIODS"))
    study = bool(cards.cards("STUDY")) or not (asks or only_saves)
    needed = {"*RECORD, *KANAI-TAJIMI or *WAVE": bool(cards.groups("motion"))}
    if study or asks:
        has_periods = bool(periods) or any(card.faulty_fields for card in cards.cards("PERIODS"))
        needed |= {"*PERIODS": has_periods, "*SYSTEMS": bool(cards.cards("SYSTEMS"))}
    for labels in (labels for labels, given in needed.items() if not given and cards.is_whole):
        faults.add(head.message(None, f"expected {labels} in this job"))
    procedure, hysteresis = (_only(cards, name, faults) for name in ("PROCEDURE", "HYSTERESIS"))
    constants = dict(hysteresis.values) if hysteresis else {}
    settings = {"yield_coefficient": constants.pop("yield_coefficient")} if constants else {}
    systems = faults.each(lambda card, _: _system(card, constants, faults), cards.cards("SYSTEMS"))
    if faults.errors:
        return None
    if procedure:
        settings |= procedure.values
        settings |= {name: procedure[name] / 100 for name in ("damping", "scan_step")}
    job = SdfJob(
        cards.card("TITLE")["title"],
        periods,
        tuple(filter(None, systems)),
        motions,
        Procedure(**settings),
        study,
        histories,
        tuple(CurveRequest(**card.values) for card in cards.cards("DUCTILITY_CURVE")),
        saves,
    )
    try:
        _check_size(job)
    except ModelError as error:
        faults.add(head.message(None, str(error)))
    return job


def _only(cards: Group, terminal: str, faults: Diagnostics) -> Card | None:
    found = cards.cards(terminal)
    for extra in (card for card in found[1:] if not (card.is_uncertain or found[0].is_uncertain)):
        faults.add(extra.message(None, f"repeats line {found[0].line.number}; expected one a job"))
    return found[0] if found else None


def _periods(cards: Group, faults: Diagnostics) -> tuple[float, ...]:
    periods: dict[float, None] = {}
    for card in cards.cards("PERIODS"):
        for entry, period in enumerate(card.valid_values.get("periods", ())):
            if period in periods:
                problem = f"period {period:g} is repeated; expected each once"
                faults.add(card.message("periods", problem, entry=entry))
            elif period is not None:
                periods[period] = None
    return tuple(periods)


def _system(card: Card, constants: dict[str, Any], faults: Diagnostics) -> SdfSystem | None:
    ultimate = card["ultimate_ductility"]
    brittle = card["eta"] == "BRITTLE" if card["eta"] else ultimate <= _MOST_BRITTLE_DUCTILITY
    try:
        shape = TakedaShape(card["peak_ductility"] or (1 + ultimate) / 2, ultimate, **constants)
        usual = zip(CLASS_FIELDS, class_ductilities(shape), strict=True)
        return SdfSystem(shape, tuple(card[name] or default for name, default in usual), brittle)
    except ModelError as error:
        faults.add(card.message(None, str(error)))
        return None


def _history(card: Card, faults: Diagnostics) -> HistoryRequest:
    factor, damage_class = card["factor"], card["damage_class"]
    if factor is not None and damage_class:
        faults.add(card.message("damage_class", "expected a factor or a class, and not both"))
    if factor is None and not damage_class:
        factor = 1.0
    return HistoryRequest(factor, card["aftershock_factor"] or 0.0, damage_class)


def _motions(cards: Group, stream: LineStream) -> tuple[GroundMotion, ...]:
    """The motions, with a number added to any name that would not tell one from another."""
    groups = cards.groups("motion")
    if len(groups) > MAX_MOTIONS:
        problem = f"the job has {len(groups)} motions; expected at most {MAX_MOTIONS}"
        stream.diagnostics.add(cards.card("SDF").message(None, problem))
        return ()
    named: dict[str, GroundMotion] = {}
    built = stream.diagnostics.each(lambda group, _: build_motion(group, stream), groups)
    for motion in filter(None, built):
        name, number = motion.name[:55], 1
        while plain_name(motion).lower() in named:
            number += 1
            motion = replace(motion, name=f"{name}-{number}")
        named[plain_name(motion).lower()] = motion
    return tuple(named.values())


def _check_size(job: SdfJob) -> None:
    count = len(job.periods) * len(job.systems) * len(job.motions)
    _limit("cases (periods by systems by motions)", count, MAX_CASES)
    _limit("histories", count * len(job.histories), MAX_HISTORIES)
    _limit("ductility curves", count * len(job.curves), MAX_CURVES)
    steps = sum(case.steps for case in job.cases())
    _limit("steps of histories", steps * len(job.histories), MAX_HISTORY_STEPS)
    searches = 5 * job.study + 2 * len(job.curves) + len(job.histories)
    runs = searches * _RUNS_PER_SEARCH * Procedure.scan_step / job.procedure.scan_step
    _limit("time steps", round(steps * (runs + sum(c.points for c in job.curves))), MAX_STEPS)


def _limit(what: str, found: int, most: int) -> None:
    if found > most:
        raise ModelError(f"the job has {found:,} {what}; expected at most {most:,}: split it")


GRAMMAR = Grammar(Path(__file__).with_name("aftershock.lark"), CARDS, MOTION_RULES)
SYNTAX = eight_column_syntax("SDF", GRAMMAR, SdfJob, _build)
