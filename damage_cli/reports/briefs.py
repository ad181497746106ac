"""The head of each kind's page: its method, its deciding inputs and its main caution."""

from importlib import import_module

from damage_cli.registry import Solved
from damage_cli.render.brief import Brief

# Each module has a function `brief`, and is imported only when a job of its kind is met.
_MODULES = {
    "DAMAGE": "damage1980.report",
    "FRAME": "frame.report",
    "RESIDUAL": "residual.survey",
    "SDF": "residual.oscillator",
    "MEMBER": "concrete.specimen",
    "CALIBRATE": "damage1980.calibration",
    "HAZUS": "hazus.report",
}


def brief_of(job: Solved) -> Brief:
    brief: Brief = import_module(f"damage_cli.reports.{_MODULES[job.program]}").brief(job.result)
    return brief
