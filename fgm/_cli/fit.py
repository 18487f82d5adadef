"""Fit a model to an event log, and save it."""

import argparse

from fgm._cli import describe, log_flags, output
from fgm._cli.reading import read_from_arguments
from fgm._cli.terminal import in_flags, tell
from fgm._compare.network_measures import LINKS
from fgm._fitting.fit import MATCHES
from fgm._logs.log import events_of
from fgm._support.printable import printable
from fgm._surrogates.api import model_options
from fgm._surrogates.fitting import fit_events
from fgm._surrogates.model import log_model_of
from fgm._surrogates.options import RATES
from fgm._surrogates.traces.columns import as_carried, carry_for

_OPTIONS = (
    "match",
    "rate",
    "vary",
    "links",
    "fold",
    "distribution",
    "copula",
    "lags",
    "ties",
    "sessions",
    "prefixes",
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    describe.add_log(parser)
    parser.add_argument(
        "-o", "--output", metavar="MODEL", help="the file to save it in; without, it is only shown"
    )
    parser.add_argument(
        "--match",
        choices=["auto", *MATCHES],
        default="auto",
        help="what to keep of the order of the intervals: the correlation M of consecutive ones "
        "(memory), their rank correlation, or the bursts at every time scale (as auto does)",
    )
    parser.add_argument(
        "--rate",
        choices=["auto", "none", *RATES],
        default="auto",
        help="keep a daily or weekly cycle, if the log shows one (auto) or in any case; or the "
        "log's own course in time; or take the rate for steady (none)",
    )
    parser.add_argument(
        "--fold",
        action=argparse.BooleanOptionalAction,
        help="whether to keep that cycle where the log cannot confirm it; by default it is kept, "
        "with a warning",
    )
    parser.add_argument(
        "--vary",
        action=argparse.BooleanOptionalAction,
        default=True,
        help="let runs differ as other logs of the source would (default), or only rearrange this "
        "log, as a null model should",
    )
    parser.add_argument(
        "--links",
        choices=LINKS,
        help="take the two columns of --by for the ends of a link, and let the links act together; "
        "directed also keeps replies, and messages to several",
    )
    parser.add_argument(
        "--sessions",
        metavar="COL",
        help="the column that names each row's session; runs start new sessions, whose turns come "
        "in order; without --carry, all columns are carried",
    )
    parser.add_argument(
        "--prefixes",
        metavar="COL",
        help="the column that lists the ids of a prompt's blocks, such as hash_ids; runs keep the "
        "hit rate of a prefix cache; without --carry, all columns are carried",
    )
    log_flags.add_fitting_flags(parser)


def run(args: argparse.Namespace) -> None:
    options = model_options(**{name: getattr(args, name) for name in _OPTIONS})
    if args.output == "-":
        raise ValueError("a model cannot go to standard output; give -o the name of a file")
    if args.output is not None:
        output.check_file(args.output, source=args.file)
    carry = log_flags.carried(args.carry)
    log = read_from_arguments(args, carry=carry_for(args.file, carry, options))
    model = log_model_of(fit_events(events_of(log), as_carried(options, carry)))
    if args.output is not None:
        model.save(args.output)
    tell(*log.notes)
    for line in str(model).splitlines():
        print(printable(in_flags(line)))
    if args.output is None:
        tell("The model was not saved; -o MODEL does that.")
