"""Hold a synthetic log, or any other, against a real one."""

import argparse
import json
from typing import Any

import numpy as np

from fgm._cli import arguments, describe, output, report, terminal
from fgm._cli.reading import add_reading_flags, read_from_arguments
from fgm._compare.compare import compare
from fgm._compare.network_figures import network_figures
from fgm._logs.log import EventLog
from fgm._support.types import Floats

# These say how a file is spelled, and a surrogate spells it in its own way.
_SPELLING = ("time", "format", "unit", "tz", "sheet", "dayfirst", "decimal", "encoding")
_RASTER_EVENTS = 500


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("real", metavar="REAL", help="an event log; - for standard input")
    parser.add_argument("synthetic", metavar="SYNTHETIC", help="the log to hold against it")
    add_reading_flags(parser)
    describe.add_ties(parser)
    parser.add_argument("--json", action="store_true", help="print JSON")
    parser.add_argument("--plot", metavar="PICTURE", help="draw the two side by side")
    parser.add_argument(
        "--seed", type=arguments.seed, default=0, help="for resampling and outbreaks; default: 0"
    )


def _read_other(args: argparse.Namespace) -> EventLog:
    given = [name for name in _SPELLING if getattr(args, name) is not None]
    try:
        return read_from_arguments(args, args.synthetic)
    except ValueError:
        if not given or args.synthetic == "-":
            raise
    terminal.tell(f"--{', --'.join(given)} did not fit {args.synthetic}, so it is read without.")
    plain = argparse.Namespace(**vars(args) | dict.fromkeys(given))
    return read_from_arguments(plain, args.synthetic)


def run(args: argparse.Namespace) -> None:
    if args.real == args.synthetic == "-":
        raise ValueError("only one of the two logs can be standard input")
    if args.plot:
        output.check_picture(args.plot, args.real, args.synthetic)
    logs = read_from_arguments(args, args.real), _read_other(args)
    real, other = (log.intervals(args.ties) for log in logs)
    for path, iets in ((args.real, real), (args.synthetic, other)):
        if iets.size < 3 or not iets.any():
            raise ValueError(f"{path} has too few events to compare: that takes 4, at 2 times")
    comparison = compare(real, other, rng=args.seed)
    notes = [
        f"{title}: {note}"
        for title, log in zip(("Real", "Other"), logs, strict=True)
        for note in log.notes
    ]
    if not 0.01 < other.mean() / real.mean() < 100:
        notes.append("The mean intervals are far apart. Do both logs count in the same unit?")
    figures: dict[str, Any] = {}
    if args.by:
        figures, remarks = network_figures(*logs, rng=args.seed)
        notes += ["The first table pools all ids.", *remarks]
    if args.plot:
        _save_picture(real, other, args.plot)
    terminal.tell(*notes)
    if args.json:
        print(json.dumps(dict(comparison) | ({"groups": figures} if figures else {}), indent=2))
    else:
        print(comparison)
        if figures:
            print("", report.table(list(figures.items())), sep="\n")


def _save_picture(real: Floats, other: Floats, path: str) -> None:
    from matplotlib.figure import Figure

    from fgm import plot
    from fgm._distributions.empirical import Empirical

    figure = Figure(figsize=(11, 7.5), layout="constrained")
    raster, density, fano, lags = figure.subplots(2, 2).flat
    times = [np.append(0, np.cumsum(iets[: _RASTER_EVENTS - 1])) for iets in (real, other)]
    plot.raster(times, labels=["data", "other"], ax=raster).set_xlabel("time of the first events")
    plot.iet_distribution(real, Empirical(other), ax=density)
    plot.fano_factor(real, other, label="other", ax=fano)
    plot.rank_memory(real, other, label="other", ax=lags)
    output.save_picture(figure, path)
