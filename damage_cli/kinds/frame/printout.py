"""What the templates of a frame job are given."""

from typing import Any

from damage_cli.kinds import PrintOptions
from damage_cli.kinds.frame.echo import input_tables, load_tables
from damage_cli.kinds.frame.histories import printed_histories
from damage_cli.kinds.frame.result import FrameResult, kind_of_analysis, position_name
from damage_cli.kinds.frame.tables import mode_tables, response_tables
from damage_cli.report.templates import render
from solver.frame.results import ModalResponse, Response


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
