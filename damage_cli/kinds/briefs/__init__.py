"""The head of each kind's page: its method, its deciding inputs and its main caution."""

from importlib import import_module

from damage_cli.kinds import Solved
from damage_cli.report.brief import Brief

# Each module has a function `brief`, and is imported only when a job of its kind is met.
_MODULES = {
    "DAMAGE": "building",
    "FRAME": "frame",
    "RESIDUAL": "residual",
    "SDF": "aftershock",
    "MEMBER": "member",
    "CALIBRATE": "calibration",
    "HAZUS": "loss",
}


def brief_of(job: Solved) -> Brief:
    brief: Brief = import_module(f"{__name__}.{_MODULES[job.program]}").brief(job.result)
    return brief
