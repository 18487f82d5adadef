"""Draw runs from a saved model."""

import argparse
import string
import sys

from fgm._cli import arguments, log_flags, output
from fgm._cli.terminal import tell
from fgm._kernels.keys import as_generator, draw_key
from fgm._logs.wording import count_of
from fgm._logs.writing import write_events
from fgm._process.rate import Rate
from fgm._support import checks, durations
from fgm._support.progress import progress_line
from fgm._support.threads import run_tasks
from fgm._surrogates import storage
from fgm._surrogates.fitted import FittedLog
from fgm._surrogates.model import generator_of_run
from fgm._surrogates.options import SampleOptions
from fgm._surrogates.run import Run
from fgm._surrogates.start import starting_at
from fgm._surrogates.traces.tools import TOOLS, trace_format

_OPTIONS = (
    "n",
    "duration",
    "start",
    "speed",
    "mean_rate",
    "timestamps",
    "prefix_hits",
    "tool",
    "workers",
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("model", metavar="MODEL", help="a file that fgm fit has written")
    parser.add_argument(
        "--duration", metavar="T", help="such as 600, 90s, 2h or 30d; default: as long as the log"
    )
    parser.add_argument(
        "-n",
        type=arguments.count,
        help="the number of events; with --duration, exactly so many in that time",
    )
    parser.add_argument(
        "--start",
        metavar="DATE",
        help="when the run begins, such as '2025-01-06 09:00'; default: when the log did",
    )
    parser.add_argument(
        "--runs",
        type=arguments.count,
        help="write so many runs; {} in the output's name stands for their number, from 0",
    )
    parser.add_argument(
        "--mean-rate", type=float, metavar="R", help="the events a second, on average"
    )
    parser.add_argument(
        "--rate",
        metavar="FILE",
        help="rows of a time and a level, which multiplies the model's rate from then until the "
        "next row; times are dates, or count from the run's start",
    )
    parser.add_argument(
        "--periodic", action="store_true", help="repeat the rate; its last row only ends the period"
    )
    log_flags.add_time_flags(parser)
    parser.add_argument(
        "--for",
        dest="tool",
        choices=list(TOOLS),
        help="write JSON Lines with the fields and the unit of this load tester, and print the "
        "command that replays them",
    )
    parser.add_argument(
        "--prefix-hits",
        type=float,
        metavar="SHARE",
        help="for a trace without block ids: add hash_ids, of which this share hits a prefix cache",
    )
    parser.add_argument(
        "--workers",
        type=int,
        default=1,
        help="threads that share the runs, or the ids of one; -1 for every processor",
    )
    arguments.add_seed_and_output(parser)


def run(args: argparse.Namespace) -> None:
    paths = _paths(args.output, args.runs)
    for path in paths:
        output.check_destination(path, source=args.model)
        trace_format(args.tool, path)
        if args.rate is not None and path != "-":
            output.check_file(path, source=args.rate)
    fitted = storage.load(args.model)
    given = {name: getattr(args, name) for name in _OPTIONS}
    options = SampleOptions(**given, rate=_rate(args, fitted))
    if args.runs is None:
        made = Run(fitted, options, as_generator(args.seed), output.rows_check(args.output))
        with output.progress(made.pieces(), args.output) as pieces:
            form = trace_format(args.tool, args.output)
            write_events(args.output, pieces, fitted.rows.populations, form=form)
        tell(f"Wrote {count_of(made.rows_drawn, 'row')}.", *made.remarks)
        _print_command(made, args.output)
    else:
        _write_runs(fitted, options, paths, draw_key(args.seed))


def _write_runs(fitted: FittedLog, options: SampleOptions, paths: list[str], key: int) -> None:
    counts: list[int] = []
    with progress_line("runs", after=0) as show:

        def write(number: int) -> list[str]:
            path = paths[number]
            check = output.rows_check(path, files=len(paths) - number)
            made = Run(fitted, options.on_one_thread(), generator_of_run(key, number), check)
            write_events(path, (piece for piece, _ in made.pieces()), fitted.rows.populations)
            _print_command(made, path)
            counts.append(made.rows_drawn)
            show(len(counts) / len(paths))
            return made.remarks

        remarks = run_tasks(write, range(len(paths)), options.workers)[0]
    tell(
        f"Wrote {count_of(len(paths), 'run')} of {min(counts):,} to {max(counts):,} rows.", *remarks
    )


def _print_command(made: Run, path: str) -> None:
    """On standard output, unless the trace itself is there."""
    if command := made.finishing.command("trace.jsonl" if path == "-" else path):
        (sys.stderr if path == "-" else sys.stdout).write(command + "\n")


def _paths(pattern: str, runs: int | None) -> list[str]:
    if runs is None:
        return [pattern]
    if runs < 1:
        raise ValueError("--runs must be at least 1")
    try:
        fields = [
            field for _, field, _, _ in string.Formatter().parse(pattern) if field is not None
        ]
        paths = [pattern.format(number) for number in range(runs)] if set(fields) <= {""} else []
    except (ValueError, IndexError):
        paths = []
    if len(set(paths)) < runs:
        raise ValueError(
            "--runs needs an output whose name has one {} for the run's number, such as "
            f"-o 'run{{}}.csv' or -o 'run{{:03}}.csv'; got {pattern!r}"
        )
    return paths


def _rate(args: argparse.Namespace, fitted: FittedLog) -> Rate | None:
    if args.rate is None:
        if args.periodic:
            raise ValueError("--periodic needs --rate")
        return None
    from fgm._logs.rate_table import read_rate

    grid = starting_at(fitted.clock.grid, args.start)
    span = fitted.clock.span / checks.real("speed", args.speed, above=0)
    if args.duration is not None:
        span = durations.length_of("duration", args.duration)
    elif args.n is not None:
        raise ValueError("--rate needs --duration beside -n, since its last level holds to the end")
    zone = grid.style.zone if isinstance(grid.style.zone, str) else None
    notes: list[str] = []
    start = grid.start if args.periodic else 0.0  # The dates of a cycle stay as they are.
    rate = read_rate(
        args.rate, start, span, args.periodic, start_date=grid.start, tz=zone, notes=notes
    )
    tell(*notes)
    return rate
