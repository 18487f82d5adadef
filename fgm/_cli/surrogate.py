"""Write a synthetic log with the distribution and memory of a real one."""

import argparse

from fgm._cli import arguments, describe, log_flags, output
from fgm._cli.reading import read_from_arguments
from fgm._cli.surrogate_report import print_report
from fgm._cli.terminal import tell
from fgm._fitting.fit import MATCHES
from fgm._logs.log import events_of
from fgm._logs.sequences import Sequences
from fgm._logs.writing import write_events
from fgm._surrogates.fitting import fit_events
from fgm._surrogates.likeness import FirstEvents
from fgm._surrogates.options import METHODS, RATES
from fgm._surrogates.surrogate import surrogate_options, surrogate_run

_OPTIONS = (
    *("rate", "fold", "speed", "timestamps", "n", "duration", "method", "ties"),
    *("distribution", "match", "copula", "lags"),
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    describe.add_log(parser)
    length = parser.add_mutually_exclusive_group()
    length.add_argument(
        "-n", type=arguments.count, help="intervals to write, for each id; default: as in the log"
    )
    length.add_argument("--duration", metavar="T", help="or a span of time, such as 600, 2h or 30d")
    parser.add_argument(
        "--method",
        choices=METHODS,
        default="copula",
        help="draw from a fitted model (default), or reorder the log's intervals",
    )
    parser.add_argument(
        "--match",
        choices=list(MATCHES),
        help="what to keep of the order of the intervals: the correlation M of consecutive ones "
        "(memory; default), their rank correlation, or the bursts at every time scale",
    )
    parser.add_argument(
        "--rate",
        choices=RATES,
        help="keep the log's own course in time, or its daily or weekly cycle",
    )
    parser.add_argument(
        "--fold",
        action="store_true",
        help="take that cycle as it stands, even if the log is too short to confirm it",
    )
    log_flags.add_fitting_flags(parser)
    log_flags.add_time_flags(parser)
    arguments.add_seed_and_output(parser)


def run(args: argparse.Namespace) -> None:
    fitting, sampling = surrogate_options(**{name: getattr(args, name) for name in _OPTIONS})
    output.check_destination(args.output, source=args.file)
    log = read_from_arguments(args, carry=log_flags.carried(args.carry))
    events = events_of(log)
    fitted = fit_events(events, fitting)
    made = surrogate_run(events, fitted, sampling, args.seed, output.rows_check(args.output))
    first = FirstEvents()
    pieces = ((made.spelled(first.add(piece)), share) for piece, share in made.plain_pieces())
    with output.progress(pieces, args.output) as rows:
        write_events(args.output, rows, fitted.rows.real_cells)
    tell(*log.notes, *made.notes)
    print_report(args, fitting, Sequences(events, args.ties), first)
