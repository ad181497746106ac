"""The shipped two-story frame, with studies of the tests' own."""

from solver.frame.simulation import analyse
from solver.studies.runs import StudyRuns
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
    runs = StudyRuns(model.plan.study, analyse(model.frame, model.analyses))
    return runs.run(
        model.frame,
        model.plan.further["capacity"].aftershocks.main_shocks[0].motion,
        softening=False,
    )
