"""Gathers the names that `damage_cli` exports."""

from damage_cli.api import deck_text, read, run, write
from damage_cli.comparison.goldens import assert_printout, compare
from damage_cli.comparison.outcome import Comparison
from damage_cli.decks import Deck, open_deck, parse_deck
from damage_cli.frame_builder import regular_frame
from damage_cli.members import drive_member
from damage_cli.records import RecordChannel, read_record
from damage_cli.results import Results
from parser.building.loss import hazus_loss
from parser.errors import InputError
from parser.regular.model import ConcreteRectangle, SteelShape
from solver.building.model import DamageJob
from solver.building.results import DamageResult
from solver.damageability.construction import Construction, OwnCapacity
from solver.damageability.nonstructural import Window
from solver.damageability.systems import Quality, System
from solver.hazards.earthquake import Earthquake
from solver.hazards.spectra import CodeSpectrum, TabulatedSpectrum
from solver.hazards.wind import PressureCoefficients, Terrain, Tornado, Wind
from solver.linear.model import (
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
