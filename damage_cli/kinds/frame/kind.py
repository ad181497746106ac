"""A frame job as the commands see it."""

from typing import Any

from damage_cli.kinds import Headline, Kind
from damage_cli.kinds.frame.echo import input_tables
from damage_cli.kinds.frame.json_keys import frame_json
from damage_cli.kinds.frame.plots import frame_plots
from damage_cli.kinds.frame.printout import printout
from damage_cli.kinds.frame.result import FrameResult
from damage_cli.kinds.frame.solve import solve_frame
from damage_cli.kinds.frame.tables import result_tables
from damage_cli.report.plot import Plot
from damage_cli.report.tables import Table, tables_in
from solver.frame.analyses import Gravity
from solver.frame.results import Outcome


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
