"""Gathers the names that `damage_cli` exports."""

from damage_cli.api import Deck, deck_text, open_deck, parse_deck, read, run, write
from damage_cli.comparison.outcome import Comparison
from damage_cli.comparison.printouts import assert_printout, compare
from damage_cli.frame_builder import regular_frame
from damage_cli.members import drive_member
from damage_cli.records import RecordChannel, read_record
from damage_cli.results import Results
from parser.errors import InputError
from parser.frame.regular import ConcreteRectangle, SteelShape
from parser.hazus.cards import hazus_loss
from solver.damage1980.construction import Construction, OwnCapacity, Quality, System
from solver.damage1980.damageability import Window
from solver.damage1980.earthquake import CodeSpectrum, Earthquake, TabulatedSpectrum
from solver.damage1980.model import DamageJob
from solver.damage1980.results import DamageResult
from solver.damage1980.structure import (
    Bay,
    BeamPin,
    Brace,
    BracePattern,
    DetailedModel,
    EmpiricalModel,
    FrameStory,
    GeneralFrame,
    GeneralSection,
    Material,
    SteelFrame,
    SteelSection,
    Story,
    StoryStiffnessModel,
)
from solver.damage1980.wind import PressureCoefficients, Terrain, Tornado, Wind
from solver.frame.elements.steel import WideFlange
from solver.units import Units

__all__ = [
    "Bay",
    "BeamPin",
    "Brace",
    "BracePattern",
    "CodeSpectrum",
    "Comparison",
    "ConcreteRectangle",
    "Construction",
    "DamageJob",
    "DamageResult",
    "Deck",
    "DetailedModel",
    "Earthquake",
    "EmpiricalModel",
    "FrameStory",
    "GeneralFrame",
    "GeneralSection",
    "InputError",
    "Material",
    "OwnCapacity",
    "PressureCoefficients",
    "Quality",
    "RecordChannel",
    "Results",
    "SteelFrame",
    "SteelSection",
    "SteelShape",
    "Story",
    "StoryStiffnessModel",
    "System",
    "TabulatedSpectrum",
    "Terrain",
    "Tornado",
    "Units",
    "WideFlange",
    "Wind",
    "Window",
    "assert_printout",
    "compare",
    "deck_text",
    "drive_member",
    "hazus_loss",
    "open_deck",
    "parse_deck",
    "read",
    "read_record",
    "regular_frame",
    "run",
    "write",
]
