"""damage record: read or generate a ground motion; print its peak and spectrum, or save it."""

import argparse
import json
from dataclasses import replace
from pathlib import Path
from typing import Any

from damage_cli.commands.common import add_encoding_argument, add_output_argument, show
from damage_cli.files import STANDARD_STREAM, Inputs, refuse_clashes, write_outputs
from damage_cli.reports.motion.report import record_keys, record_printout, response_spectra
from damage_cli.results import JSON_SCHEMA
from damage_cli.version import __version__
from parser.errors import InputError, Message
from parser.numbers import parse_real
from parser.records.options import RecordOptions
from parser.records.reader import Record, read_record
from parser.records.writer import at2_text
from parser.sheet.units import ACCELERATIONS
from solver.motion.kanai_tajimi import KanaiTajimi, sample
from solver.motion.model import GroundMotion
from solver.motion.waves import WAVES

MAX_PERIODS = 2000
_USUAL_PERIODS = "0,.02,.05,.1,.15,.2,.25,.3,.4,.5,.6,.8,1,1.5,2,3,4,5"
_GENERATED = ("kanai-tajimi", "wave-s", "wave-l")
_READING_OPTIONS = ("units", "dt", "format", "skip", "count", "side_by_side")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    origin = parser.add_mutually_exclusive_group(required=True)
    origin.add_argument("file", nargs="?", metavar="FILE", help="a record; - is standard input")
    origin.add_argument("--generate", choices=_GENERATED, type=str.lower, help="in place of FILE")
    add = parser.add_argument
    add("--dt", type=number, metavar="S", help="the time step, where the file states none")
    add("--units", help=f"where the file states none: {ACCELERATIONS}".replace("%", "%%"))
    add("--format", help="a FORTRAN FORMAT such as '(8F10.5)', for card images")
    add("--skip", type=int, metavar="N", help="title lines before card images or columns")
    add("--count", type=int, metavar="N", help="take only the first N points")
    add(
        "--side-by-side",
        action="store_true",
        default=None,
        help="columns with no times are channels",
    )
    add("--channel", type=int, metavar="N", help="only this channel, from 1")
    add("--seed", type=int, metavar="N", help="of a generated motion (default 1)")
    scale = parser.add_mutually_exclusive_group()
    scale.add_argument("--scale", type=number, metavar="FACTOR", help="multiply the motion")
    scale.add_argument("--peak", type=number, metavar="G", help="scale the motion to this peak")
    add("--periods", type=periods, default=_USUAL_PERIODS, metavar="T,T,...", help="in seconds")
    add("--damping", type=number, default=5.0, metavar="PERCENT", help="default 5")
    add_encoding_argument(parser)
    add_output_argument(parser, "the printout")
    add("--json", metavar="FILE", help="write the results as JSON; - prints only JSON")
    add("--save", metavar="FILE", help="write the motion in g, in the layout of an AT2 file")


def number(text: str) -> float:
    value = parse_real(text)
    if abs(value) > 1e9:
        raise argparse.ArgumentTypeError(f"{text} is too large")
    return value


def periods(text: str) -> list[float]:
    values = [number(each) for each in text.replace(",", " ").split()]
    if not 1 <= len(values) <= MAX_PERIODS:
        raise argparse.ArgumentTypeError(f"expected from 1 to {MAX_PERIODS:,} periods")
    return values


def execute(arguments: argparse.Namespace) -> int:
    if not 0 <= arguments.damping < 100:
        raise InputError(Message("--damping", "expected a percentage from 0 to below 100"))
    inputs = Inputs(arguments.encoding)
    record = _generated(arguments) if arguments.generate else _read(arguments, inputs)
    record = _chosen(record, arguments)
    show(record.messages)
    motions = tuple(_scaled(motion, arguments) for motion in record.channels)
    record = replace(record, channels=motions)
    printout = arguments.output
    if printout is None and STANDARD_STREAM not in (arguments.json, arguments.save):
        printout = STANDARD_STREAM
    refuse_clashes(filter(None, (printout, arguments.json, arguments.save)), inputs.paths)
    spectra = response_spectra(motions, arguments.periods, arguments.damping)
    outputs: dict[str, str] = {}
    if printout:
        title = Path(arguments.file or motions[0].name).name
        outputs[printout] = record_printout(record, spectra, title, arguments.channel or 1)
    if arguments.json:
        keys = {"schema": JSON_SCHEMA, "version": __version__} | record_keys(record, spectra)
        outputs[arguments.json] = json.dumps(keys, indent=1, allow_nan=False) + "\n"
    if arguments.save:
        outputs[arguments.save] = at2_text(motions[0])
    write_outputs(outputs, inputs.paths)
    return 0


def _read(arguments: argparse.Namespace, inputs: Inputs) -> Record:
    if arguments.seed is not None:
        raise InputError(Message("--seed", "a record has no seed; expected it with --generate"))
    return read_record(inputs.open(arguments.file), RecordOptions(**_reading_options(arguments)))


def _reading_options(arguments: argparse.Namespace) -> dict[str, Any]:
    given = {name: getattr(arguments, name) for name in _READING_OPTIONS}
    return {name: value for name, value in given.items() if value is not None}


def _generated(arguments: argparse.Namespace) -> Record:
    for name in _reading_options(arguments):
        problem = "applies to a file; for other constants, generate the motion in an SDF deck"
        raise InputError(Message(f"--{name.replace('_', '-')}", problem))
    seed = 1 if arguments.seed is None else arguments.seed
    if arguments.generate == "kanai-tajimi":
        return Record("generated", (sample(KanaiTajimi(), seed),), ())
    from solver.motion.fitting import fitted_motion, poor_fit  # numba is slow to import

    motion = fitted_motion(WAVES[arguments.generate[-1].upper()].with_seed(seed))
    warning = poor_fit(motion)
    remarks = (Message(motion.name, warning, severity="warning"),) if warning else ()
    return Record("generated", (motion,), remarks)


def _chosen(record: Record, arguments: argparse.Namespace) -> Record:
    channel, count = arguments.channel, len(record.channels)
    if channel is None and not (arguments.save and count > 1):
        return record
    if channel is None or not 1 <= channel <= count:
        problem = f"expected --channel, from 1 to {count}"
        raise InputError(Message(arguments.file or arguments.generate, problem))
    return record.only(channel - 1)


def _scaled(motion: GroundMotion, arguments: argparse.Namespace) -> GroundMotion:
    if arguments.peak is not None:
        return motion.scaled_to_peak(arguments.peak)
    return motion if arguments.scale is None else motion.scaled(arguments.scale)
