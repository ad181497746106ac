"""The head of a frame job's page."""

from damage_cli.kinds.briefs.loss import asset_inputs
from damage_cli.kinds.frame.result import FrameResult, kind_of_analysis
from damage_cli.report.brief import Brief, listed
from solver.frame.analyses import TimeHistory

_CAUTION = (
    "This is a plane model, and it yields or fails only in the ways that its members were given."
)
_SHAKING_CAUTION = (
    " Response varies widely from one ground motion to the next, so a few motions are a sample, "
    "not a prediction."
)


def brief(result: FrameResult) -> Brief:
    deck, frame = result.deck, result.deck.frame
    inputs = {"Frame": f"{len(frame.nodes):,} nodes, {len(frame.members):,} members"}
    if result.response.stories:
        inputs["Stories"] = str(len(result.response.stories))
    symbols = deck.units and deck.units.symbols
    inputs["Units"] = f"{symbols['force']}, {symbols['length']}, s" if symbols else "the deck's own"
    if deck.analyses:
        inputs["Analyses"] = listed([kind_of_analysis(a).replace("_", " ") for a in deck.analyses])
    histories = [each for each in deck.analyses if isinstance(each, TimeHistory)]
    if shaking := [each for history in histories for each in history.excitations]:
        size, unit = (deck.gravity, "g") if deck.gravity else (1.0, "in the deck's units")
        peaks = [abs(each.factor * each.motion.peak) / size for each in shaking]
        scaled = [
            f"{each.motion.name}, with a peak of {peak:.3g} {unit}"
            for each, peak in zip(shaking, peaks, strict=True)
        ]
        inputs["Ground motion"] = listed(scaled, "; ")
    for study in (extension.study for extension in deck.extras.values()):
        if motions := [*study.motions, *(each.motion for each in study.scalings)]:
            named = [f"{each.name} ({abs(each.peak):.3g} g)" for each in motions]
            inputs["Motions of the study"] = listed(named, "; ")
    if ida := deck.extras.get("ida"):
        inputs["Motions scaled to collapse"] = listed([m.name for m in ida.request.motions], "; ")
    if loss := deck.extras.get("loss"):
        inputs |= asset_inputs(loss.model.asset)
    is_shaken = bool(shaking or deck.extras)
    caution = _CAUTION + _SHAKING_CAUTION * is_shaken
    return Brief("Inelastic analysis of a plane frame", inputs, caution)
