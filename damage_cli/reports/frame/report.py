"""A frame job as the commands see it."""

from typing import Any

from damage_cli.registry import Headline, Kind, PrintOptions
from damage_cli.render.brief import Brief, listed
from damage_cli.render.plot import Plot
from damage_cli.render.tables import Table, tables_in
from damage_cli.render.templates import render
from damage_cli.reports.frame.echo import input_tables, load_tables
from damage_cli.reports.frame.histories import printed_histories
from damage_cli.reports.frame.json_keys import frame_json
from damage_cli.reports.frame.plots import frame_plots
from damage_cli.reports.frame.result import FrameResult, kind_of_analysis, position_name
from damage_cli.reports.frame.solve import solve_frame
from damage_cli.reports.frame.tables import mode_tables, response_tables, result_tables
from damage_cli.reports.hazus.report import asset_inputs
from solver.frame.analyses import Gravity, TimeHistory
from solver.frame.results import ModalResponse, Outcome, Response


def printout(result: FrameResult, options: PrintOptions) -> str:
    whole = result.response
    return render(
        "frame.j2",
        options.templates,
        program="FRAME",
        result=result,
        whole=whole,
        frame=whole.frame,
        input=input_tables(whole.frame) if result.deck.echo else None,
        modes=mode_tables(whole.frame, whole.initial),
        analyses=[_analysis(result, each) for each in whole.analyses],
    )


def _analysis(result: FrameResult, response: Response | ModalResponse) -> dict[str, Any]:
    whole = result.response
    common = {"kind": kind_of_analysis(response.analysis), "response": response}
    if isinstance(response, ModalResponse):
        return common | {"modes": mode_tables(whole.frame, response)}
    histories, history_count = printed_histories(whole.frame, response)
    return common | {
        "position": position_name(response.analysis).upper(),
        "loads": load_tables(response.analysis) if result.deck.echo else {},
        "tables": response_tables(whole, response),
        "histories": histories,
        "history_count": history_count,
    }


def _to_json(result: FrameResult) -> dict[str, Any]:
    keys = frame_json(result.response)
    for supplement, study in result.supplements():
        keys |= supplement.to_json(study)
    return keys


def _headlines(result: FrameResult) -> list[Headline]:
    response, stepped = result.response, [each for _, each in result.stepped()]
    periods = response.initial.periods
    headlines = [Headline("period", "First period", float(periods[0]), "s")] if periods.size else []
    # Gravity's drift and shear are next to nothing, and would be taken for a study's.
    swayed = [each for each in stepped if not isinstance(each.analysis, Gravity)]
    if swayed and response.stories:
        peaks = [(peak, at) for each in swayed for at, peak in enumerate(each.story_drifts.peak)]
        drift, story = max(peaks)
        headlines += [
            Headline("peak_drift", "Peak story drift", 100 * float(drift), "%"),
            Headline("governing_story", "Governing story", story + 1),
        ]
    if swayed:
        shear = max(float(each.base_shear.peak) for each in swayed)
        headlines.append(Headline("base_shear", "Peak base shear", shear))
    runs = [(each.outcome, each.energy.error) for each in stepped]
    runs += [run for each, study in result.supplements() for run in each.runs(study)]
    if runs:
        outcomes = [each.outcome for each in response.analyses] + [outcome for outcome, _ in runs]
        stop = next((each for each in outcomes if each is not Outcome.COMPLETED), Outcome.COMPLETED)
        headlines += [
            Headline("energy_error", "Energy error", 100 * max(error for _, error in runs), "%"),
            Headline("outcome", "Outcome", stop.value),
        ]
    own = [line for each, study in result.supplements() for line in each.headlines(study)]
    return own + [line for line in headlines if all(line.key != other.key for other in own)]


def _tables(result: FrameResult) -> list[Table]:
    added = [table for each, study in result.supplements() for table in each.tables(study)]
    return [*tables_in(input_tables(result.deck.frame)), *result_tables(result), *added]


def _plots(result: FrameResult) -> list[Plot]:
    added = [plot for each, study in result.supplements() for plot in each.plots(study)]
    return [*frame_plots(result), *added]


def _finished(result: FrameResult) -> bool:
    runs = (run for each, study in result.supplements() for run in each.runs(study))
    return result.response.completed and all(outcome is Outcome.COMPLETED for outcome, _ in runs)


def _files(result: FrameResult) -> dict[str, str]:
    supplied = (each.files(study) for each, study in result.supplements())
    return {name: text for files in supplied for name, text in files.items()}


def _units(result: FrameResult) -> dict[str, str | None]:
    units = result.deck.units
    return {"force": None, "length": None, "time": "s"} | (units.symbols if units else {})


KIND = Kind(solve_frame, _to_json, printout, _headlines, _tables, _plots, _finished, _files, _units)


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
