"""The report of a frame job, to which each of its studies adds its own."""

from collections.abc import Iterable, Mapping
from typing import Any

from damage_cli.render.figures import listed
from damage_cli.render.plot import Plot
from damage_cli.render.report import Headline, JobReport, PrintOptions
from damage_cli.render.tables import Table, tables_in
from damage_cli.reports.frame.echo import input_tables, load_tables
from damage_cli.reports.frame.json_keys import frame_json
from damage_cli.reports.frame.plots import frame_plots
from damage_cli.reports.frame.result import (
    FrameResult,
    StudyReport,
    kind_of_analysis,
    position_name,
)
from damage_cli.reports.frame.tables import (
    mode_tables,
    printed_histories,
    response_tables,
    result_tables,
)
from solver.frame.analyses import Excitation, Gravity, TimeHistory
from solver.frame.results import ModalResponse, Outcome, Response
from solver.remarks import Remark

_CAUTION = (
    "This is a plane model, and it yields or fails only in the ways that its members were given."
)
_SHAKING_CAUTION = (
    " Response varies widely from one ground motion to the next, so a few motions are a sample, "
    "not a prediction."
)


class FrameReport(JobReport[FrameResult]):
    program = "FRAME"
    template = "frame.j2"
    method = "Inelastic analysis of a plane frame"

    @property
    def _studies(self) -> Iterable[StudyReport[object]]:
        return self.result.studies.values()

    @property
    def finished(self) -> bool:
        if any(remark.severity == "error" for remark in self.result.remarks):
            return False
        return self.result.response.completed and all(study.finished for study in self._studies)

    def template_data(self, options: PrintOptions) -> dict[str, Any]:
        whole = self.result.response
        return {
            "whole": whole,
            "frame": whole.frame,
            "input": input_tables(whole.frame) if self.result.deck.echo else None,
            "modes": mode_tables(whole.frame, whole.initial),
            "analyses": [_analysis(self.result, each) for each in whole.analyses],
        }

    def unprinted_remarks(self, style: str) -> list[Remark]:
        """Always include an implausible period or height, which is easy to miss in the printout."""
        absurd = [each for each in self.result.remarks if each.code.startswith("implausible-")]
        return absurd + super().unprinted_remarks(style)

    def json_keys(self) -> dict[str, Any]:
        keys = frame_json(self.result.response)
        for study in self._studies:
            keys |= study.json_keys()
        return keys

    def unit_names(self) -> Mapping[str, str | None]:
        units = self.result.deck.units
        return {"force": None, "length": None, "time": "s"} | (units.symbols if units else {})

    def headlines(self) -> list[Headline]:
        result = self.result
        response, stepped = result.response, [each for _, each in result.stepped()]
        periods = response.initial.periods
        headlines = []
        if periods.size:
            headlines.append(Headline("period", "First period", float(periods[0]), "s"))
        # Gravity analyses are left out: their tiny drift and shear could be mistaken for a study's.
        swayed = [each for each in stepped if not isinstance(each.analysis, Gravity)]
        if swayed and response.stories:
            peaks = [
                (peak, at) for each in swayed for at, peak in enumerate(each.story_drifts.peak)
            ]
            drift, story = max(peaks)
            headlines += [
                Headline("peak_drift", "Peak story drift", 100 * float(drift), "%"),
                Headline("governing_story", "Governing story", story + 1),
            ]
        if swayed:
            shear = max(float(each.base_shear.peak) for each in swayed)
            headlines.append(Headline("base_shear", "Peak base shear", shear))
        runs = [(each.outcome, each.energy.error) for each in stepped]
        runs += [run for study in self._studies for run in study.runs()]
        if runs:
            outcomes = [each.outcome for each in response.analyses]
            outcomes += [outcome for outcome, _ in runs]
            stops = [each for each in outcomes if each is not Outcome.COMPLETED]
            outcome = stops[0] if stops else Outcome.COMPLETED
            energy_error = max(error for _, error in runs)
            headlines += [
                Headline("energy_error", "Energy error", 100 * energy_error, "%"),
                Headline("outcome", "Outcome", outcome.value),
            ]
        own = [line for study in self._studies for line in study.headlines()]
        return own + [line for line in headlines if all(line.key != other.key for other in own)]

    def csv_tables(self) -> list[Table]:
        inputs = tables_in(input_tables(self.result.deck.frame))
        added = [table for study in self._studies for table in study.csv_tables()]
        return [*inputs, *result_tables(self.result), *added]

    def plots(self) -> list[Plot]:
        added = [plot for study in self._studies for plot in study.plots()]
        return [*frame_plots(self.result), *added]

    @property
    def files(self) -> dict[str, str]:
        return {name: text for study in self._studies for name, text in study.files.items()}

    @property
    def inputs(self) -> dict[str, str]:
        result = self.result
        deck, frame = result.deck, result.deck.frame
        inputs = {"Frame": f"{len(frame.nodes):,} nodes, {len(frame.members):,} members"}
        if result.response.stories:
            inputs["Stories"] = str(len(result.response.stories))
        symbols = deck.units and deck.units.symbols
        inputs["Units"] = (
            f"{symbols['force']}, {symbols['length']}, s" if symbols else "the deck's own"
        )
        if deck.analyses:
            inputs["Analyses"] = listed(
                [kind_of_analysis(a).replace("_", " ") for a in deck.analyses]
            )
        if shaking := self._excitations():
            size, unit = (deck.gravity, "g") if deck.gravity else (1.0, "in the deck's units")
            peaks = [abs(each.factor * each.motion.peak) / size for each in shaking]
            scaled = [
                f"{each.motion.name}, with a peak of {peak:.3g} {unit}"
                for each, peak in zip(shaking, peaks, strict=True)
            ]
            inputs["Ground motion"] = listed(scaled, "; ")
        for study in self._studies:
            inputs |= study.inputs
        return inputs

    @property
    def caution(self) -> str:
        is_shaken = self._excitations() or self.result.deck.plan
        return _CAUTION + _SHAKING_CAUTION if is_shaken else _CAUTION

    def _excitations(self) -> list[Excitation]:
        histories = [each for each in self.result.deck.analyses if isinstance(each, TimeHistory)]
        return [each for history in histories for each in history.excitations]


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
