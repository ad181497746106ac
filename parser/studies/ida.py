"""The *IDA block of a frame deck."""

from parser.cards.declaration import Field, real
from parser.frame.context import Context, heads, only
from parser.frame.deck import FrameDeck
from parser.frame.declaration import data_card, separator, slot
from parser.frame.extension import Extension
from parser.frame.p_delta import collapse_rules
from parser.studies.study import read_ensemble, read_study, with_further_study
from solver.frame.stories import find_stories
from solver.studies.ida_request import IdaRequest

_MOST_INTENSITY = 100  # g


def _intensity(name: str, meaning: str, start: int) -> Field:
    return real(name, meaning, "g", low=1e-4, high=_MOST_INTENSITY, columns=(start, start + 9))


IDA_CONTROL = data_card(
    "IDA CONTROL",
    "Intensity is a motion's 5 % pseudo-acceleration at the first period under gravity.",
    _intensity("first", "The first intensity", 1),
    _intensity("step", "The step", 11),
    _intensity("largest", "The largest", 21),
)
DRIFT_LIMITS = data_card(
    "IDA D",
    "Up to eight story drifts, each of which gets a fragility as collapse does.",
    slot(1, "drift_1", "A drift, as a ratio: .02 is 2 %", positive=True),
    *(
        slot(at, f"drift_{at}", "Another", default=None, blank="none", positive=True)
        for at in range(2, 9)
    ),
    key="D",
)
CARDS = (
    separator(
        "IDA",
        "Asks for an incremental dynamic analysis. It runs the motions of *ENSEMBLE up to "
        "collapse, in place of the ensemble itself.",
    ),
    IDA_CONTROL,
    DRIFT_LIMITS,
)


def _build(context: Context, deck: FrameDeck) -> FrameDeck | None:
    control = only(context, "ida", IDA_CONTROL)
    if control is None:
        return None
    (head,) = heads(context, "ida")
    if not heads(context, "ensemble"):
        raise head.fault(None, "it has no motions to work on; expected an *ENSEMBLE block")
    _refuse_blocks_that_need_the_ensemble(context)
    study = read_study(context, deck.frame)
    if not study.stories and not find_stories(deck.frame):
        raise head.fault(None, "the frame's shape shows no story; expected S cards in *REPAIR")
    motions = read_ensemble(context, study.gravity)
    for motion in motions:
        if motion.peak == 0:
            problem = f"motion {motion.name} is zero throughout: no factor gives it an intensity"
            raise head.fault(None, problem)
    limits = _drift_limits(context, deck.frame.collapse_drift)
    rules = collapse_rules(context, deck, head)
    with context.blaming(control):
        request = IdaRequest(motions, **control.values, rules=rules, drift_limits=limits)
        request.require_within_limits(study, len(deck.frame.members))
        return with_further_study(context, deck, "ida", request)
    return None


def _refuse_blocks_that_need_the_ensemble(context: Context) -> None:
    problem = "*IDA takes the place of the ensemble that it works on; expected it in another job"
    priced = [] if heads(context, "time_history", "scaling") else ["loss"]
    for head in heads(context, "design", "influence", *priced):
        context.error(head, None, problem)
    for head in [] if heads(context, "time_history") else heads(context, "repair"):
        context.note(head, None, "*IDA prices no drifts: *REPAIR can only name its stories")


def _drift_limits(context: Context, collapse: float) -> tuple[float, ...]:
    card = only(context, "ida", DRIFT_LIMITS)
    given = {name: drift for name, drift in card.values.items() if drift} if card else {}
    for name, drift in given.items():
        if card and drift >= collapse:
            problem = f"a drift of {100 * drift:g} % is not below that of collapse"
            raise card.fault(name, f"{problem}; expected a ratio under {collapse:g}")
    return tuple(sorted(set(given.values())))


_RULES = """
%extend _study_block: ida
ida: IDA IDA_CONTROL IDA_D?

%declare IDA IDA_CONTROL IDA_D
"""
IDA = Extension(CARDS, _RULES, _build)
