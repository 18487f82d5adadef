"""Hold a synthetic log, a model, or any other log against a real one."""

import argparse
import copy
import json
from dataclasses import replace
from typing import Any

import numpy as np

from fgm._cli import arguments, describe, output, terminal
from fgm._cli.log_flags import carried
from fgm._cli.reading import add_reading_flags, read_from_arguments
from fgm._compare.compare import compare_inputs
from fgm._compare.inputs import Inputs, load_inputs
from fgm._compare.network_measures import LINKS
from fgm._compare.reading import LogInput
from fgm._logs.log import EventLog
from fgm._support import files
from fgm._surrogates.api import load_model
from fgm._surrogates.model import LogModel
from fgm._surrogates.storage import is_model_file

# The word that gives a reading flag to one file alone, and that file's name in the help.
_SIDES = {"real": "REAL", "other": "SYNTHETIC"}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("real", metavar="REAL", help="an event log; - for standard input")
    parser.add_argument(
        "synthetic",
        metavar="SYNTHETIC",
        help="the log to hold against it, or a model that fgm fit saved",
    )
    add_reading_flags(parser)
    describe.add_ties(parser)
    parser.add_argument(
        "--links",
        choices=LINKS,
        help="with two id columns: directed adds the shares of messages answered and sent to "
        "several; default: directed if some pair is written both ways",
    )
    columns = parser.add_mutually_exclusive_group()
    columns.add_argument(
        "--carry",
        metavar="COL[=NAME],...",
        action="append",
        help="compare these columns, where NAME is what SYNTHETIC calls one; default: those "
        "that both have",
    )
    columns.add_argument("--no-carry", action="store_true", help="compare no columns")
    parser.add_argument("--json", action="store_true", help="print JSON in place of the table")
    parser.add_argument("--plot", metavar="PICTURE", help="draw the two side by side")
    parser.add_argument(
        "--seed",
        type=arguments.seed,
        default=0,
        help="for a model's runs, resampling and outbreaks; default: 0",
    )
    for side, title in _SIDES.items():
        _add_flags_for_one_file(parser, side, title)


def _reading_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(add_help=False)
    add_reading_flags(parser)
    return parser


def _add_flags_for_one_file(parser: argparse.ArgumentParser, side: str, title: str) -> None:
    """A copy of each reading flag, such as --other-unit. argparse has no public way to copy one."""
    group = parser.add_argument_group(f"reading {title} alone")
    for action in map(copy.copy, _reading_parser()._actions):  # noqa: SLF001
        action.help = f"as {action.option_strings[0]}, but for {title} alone"
        action.option_strings = [f"--{side}-{flag[2:]}" for flag in action.option_strings]
        if action.nargs != 0:
            action.metavar = action.metavar or action.dest.upper()
        action.dest = f"{side}_{action.dest}"
        action.default = argparse.SUPPRESS
        group._add_action(action)  # noqa: SLF001


def _log_input(args: argparse.Namespace, side: str, path: str) -> LogInput:
    defaults = vars(_reading_parser().parse_args([]))
    given = vars(args)

    def read(carry: Any, **options: Any) -> EventLog:
        return read_from_arguments(argparse.Namespace(**defaults | options), path, carry=carry)

    return LogInput(
        name=path,
        read=read,
        shared={name: given[name] for name in defaults if given[name] != defaults[name]},
        own={name: given[f"{side}_{name}"] for name in defaults if f"{side}_{name}" in given},
        unit_argument=f"--{side}-unit {{}}",
        can_read_again=path != "-" and not files.is_stream(path),
    )


def _model_or_log(args: argparse.Namespace) -> LogModel | LogInput:
    other = _log_input(args, "other", args.synthetic)
    if is_model_file(args.real):
        raise ValueError(f"{args.real} is a model; give the log first, and the model second")
    if not is_model_file(args.synthetic):
        return other
    if other.own:
        raise ValueError(f"{args.synthetic} is a model, so it takes no flags for reading")
    return load_model(args.synthetic)


def run(args: argparse.Namespace) -> None:
    if args.real == args.synthetic == "-":
        raise ValueError("only one of the two logs can be standard input")
    if args.plot:
        output.check_picture(args.plot, args.real, args.synthetic)
    inputs = load_inputs(
        _log_input(args, "real", args.real),
        _model_or_log(args),
        carry=[] if args.no_carry else carried(args.carry),
        ties=args.ties,
        rng=np.random.default_rng(args.seed),
    )
    if args.plot:
        inputs.runs = list(inputs.runs)
    comparison = compare_inputs(inputs, args.links, rng=args.seed)
    if args.plot:
        _save_picture(inputs, args.links, args.plot)

    for title, subject in zip(("Real", "Other"), inputs.references, strict=False):
        if subject.log is not None:
            terminal.tell(*(f"{title}: {note}" for note in subject.log.notes))
    terminal.tell(*comparison.notes)
    if args.json:
        figures = {"groups": comparison.groups} if comparison.groups else {}
        print(json.dumps(dict(comparison) | figures, indent=2))
    else:
        print(replace(comparison, notes=()))


def _save_picture(inputs: Inputs, links: str | None, path: str) -> None:
    from matplotlib.figure import Figure

    from fgm.plot._overview import draw_pair

    figure = Figure(figsize=(13, 7.5), layout="constrained")
    draw_pair(inputs, links, np.ravel(figure.subplots(2, 3)))
    output.save_picture(figure, path)
