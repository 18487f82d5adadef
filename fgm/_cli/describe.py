"""Measure the burstiness and memory of an event log."""

import argparse
import json

from fgm._cli import output, terminal
from fgm._cli.reading import add_reading_options, read_from_arguments
from fgm._compare.describe import describe
from fgm._compare.description import cells_of
from fgm._compare.tables import text_table
from fgm._support.types import Floats


def add_log(parser: argparse.ArgumentParser) -> None:
    add_reading_options(parser)
    add_ties(parser)


def add_ties(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--ties",
        choices=["keep", "merge"],
        default="keep",
        help="simultaneous events give zero intervals (default), or count as one",
    )


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_log(parser)
    parser.add_argument("--json", action="store_true", help="print JSON in place of the table")
    parser.add_argument("--plot", metavar="PICTURE", help="draw the data beside a fitted model")


def run(args: argparse.Namespace) -> None:
    if args.plot:
        output.check_picture(args.plot, args.file)
    log = read_from_arguments(args)
    iets = log.intervals(args.ties)
    if iets.size == 0:
        raise ValueError(f"{args.file} has no interval: that takes two events")
    description = describe(log, ties=args.ties)
    remarks = _save_picture(iets, args.plot) if args.plot else []
    terminal.tell(*log.notes, *description.notes, *remarks)
    if args.json:
        print(json.dumps(dict(description), indent=2))
    else:
        print(text_table(cells_of(description)))


def _save_picture(iets: Floats, path: str) -> list[str]:
    """Returns what there is to say about the fitted model."""
    from matplotlib.figure import Figure

    from fgm import plot
    from fgm._fitting.fit import fit_with_notes

    process, notes = fit_with_notes(iets)
    figure = Figure(figsize=(13, 7.5), layout="constrained")
    plot.compare(iets, process, rng=0, ax=figure.subplots(2, 3))
    output.save_picture(figure, path)
    return notes
