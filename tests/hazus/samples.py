"""Small jobs for the tests of loss."""

from damage_cli import hazus_loss, parse_deck, run


def hazus_deck(building="URM,PC,COM1", shaking="0.4,2", tables=""):
    return f"*HAZUS\n*TITLE\nA SHOP\n*LOSS\n{building}\n{tables}*SHAKING\n{shaking}\n"


def run_hazus(building, shaking):
    (job,) = run(parse_deck(hazus_deck(building, shaking))).jobs
    return job


def story_model(building_type, code, occupancy, dispersion=None):
    return hazus_loss(building_type, code, occupancy, dispersion=dispersion)
