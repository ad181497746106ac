"""The shipped two-story frame, with studies of the tests' own."""

from damage_cli.reports.frame.solve import solve_frame
from solver.runtime import SERIAL
from solver.studies.runner import ShakeTable
from tests.concrete.decks import card, deck, edited, parsed
from tests.support import DECKS

_SHIPPED = (DECKS / "frame-aftershocks.dck").read_text()
FRAME = edited(_SHIPPED[: _SHIPPED.index("*ACCN")], ".8       10.", ".8        4.")
"""With gravity and a motion KT of four seconds, but no *STOP."""


def history(factor):
    return f"*ACCN\n        6.\n1       KT{factor:10}\n"


def aftershocks(*peaks, first=1.0, largest="", step=0.1, sign=""):
    procedure = card("C", 1.0, first, largest, step, sign)
    return f"*AFTERSHOCK\n{procedure}\n{card('R', 'KT', *peaks)}\n"


def school(*blocks, frame=FRAME):
    return deck(*blocks, frame=frame)


def study_run(frame=FRAME):
    """The task that a study makes of the frame and its motion."""
    model = parsed(school(aftershocks(1.0), frame=frame)).jobs[0].model
    asked = model.extras["capacity"]
    plain = parsed(school(frame=frame)).jobs[0].model
    table = ShakeTable(asked.study, solve_frame(plain, SERIAL).response)
    return table.run(model.frame, asked.aftershocks.main_shocks[0].motion, softening=False)
