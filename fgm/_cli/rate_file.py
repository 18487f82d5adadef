"""The command-line spelling of a `Rate`."""

import argparse
from typing import TYPE_CHECKING

from fgm._cli.terminal import tell

if TYPE_CHECKING:
    from fgm._process.rate import Rate


def add_rate(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--rate",
        metavar="FILE",
        help="rows of a time and a level, which multiplies the rate from then until the next row",
    )
    parser.add_argument(
        "--periodic", action="store_true", help="repeat the rate; its last row only ends the period"
    )


def rate_from(args: argparse.Namespace) -> "Rate | None":
    """Also reads `args.start` and `args.duration`."""
    if args.rate is None:
        if args.periodic:
            raise ValueError("--periodic needs --rate")
        return None
    if args.duration is None:
        raise ValueError("--rate needs --duration")
    from fgm._logs.rate_table import read_rate

    notes: list[str] = []
    rate = read_rate(args.rate, args.start, args.duration, args.periodic, notes=notes)
    tell(*notes)
    return rate
