"""Small jobs for the tests of loss."""

from damage_cli import parse_deck, run
from parser.hazus.tables import hazus_tables
from solver.hazus.by_story import story_curves
from solver.hazus.model import Asset, LossModel


def hazus_deck(building="URM,PC,COM1", shaking="0.4,2", tables=""):
    return f"*HAZUS\n*TITLE\nA SHOP\n*LOSS\n{building}\n{tables}*SHAKING\n{shaking}\n"


def run_hazus(building, shaking):
    (job,) = run(parse_deck(hazus_deck(building, shaking))).jobs
    return job


def story_model(building_type, code, occupancy, dispersion=0.4):
    asset = Asset(building_type, code, occupancy)
    return LossModel(asset, *story_curves(hazus_tables(), asset, dispersion))
