"""The DAMAGE job: hazards on a building, through to its repair cost."""
