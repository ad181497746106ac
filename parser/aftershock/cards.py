"""The cards of an SDF deck."""

from parser.cards.declaration import CardType, Field, integer, real, text
from parser.records.motion_cards import MOTION_CARDS
from parser.residual.cards import TITLE
from solver.aftershock.model import Procedure
from solver.hysteresis.model import TakedaShape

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
