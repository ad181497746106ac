"""A frame job as the commands see it."""

from typing import Any

from damage_cli.kinds import Headline, Kind
from damage_cli.kinds.frame.echo import input_tables
from damage_cli.kinds.frame.json_keys import frame_json
from damage_cli.kinds.frame.plots import frame_plots
from damage_cli.kinds.frame.printout import printout
from damage_cli.kinds.frame.result import FrameResult, analysis_name
from damage_cli.kinds.frame.supplements import supplement_of
from damage_cli.kinds.frame.tables import result_tables
from damage_cli.report.plot import Plot
from damage_cli.report.tables import Table, tables_in
from parser.drain.deck import FrameDeck
from solver.frame.analyses import Gravity
from solver.frame.results import FrameResponse, Outcome
from solver.runtime import Runtime


def _solve(deck: FrameDeck, runtime: Runtime) -> FrameResult:
    from solver.frame.simulation import analyse

    analyses = () if deck.check_only else deck.analyses
    response = analyse(deck.frame, analyses, deck.histories, runtime.progress)
    notes = [*_notes(response), *deck.notes]
    if deck.check_only:
        notes.insert(0, "the execution code is 1: the deck was checked, and no analysis was run")
    studies = {}
    for name in () if deck.check_only else deck.extras:
        supplement = supplement_of(name)
        studies[name] = supplement.solve(deck, response, runtime)
        notes += supplement.notes(studies[name])
    sentences = tuple(note[0].upper() + note[1:].removesuffix(".") + "." for note in notes)
    return FrameResult(deck.title, sentences, deck, response, studies)


def _notes(response: FrameResponse) -> list[str]:
    notes = []
    for number, each in enumerate(response.analyses, start=1):
        name = analysis_name(number, each.analysis)
        notes += [f"{name}: {note}" for note in (each.stop, *each.notes) if note]
    for number, analysis in enumerate(response.not_run, start=len(response.analyses) + 1):
        notes.append(f"{analysis_name(number, analysis)} was not run")
    return notes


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


KIND = Kind(_solve, _to_json, printout, _headlines, _tables, _plots, _finished, _files)
