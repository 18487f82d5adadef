"""Flags that `fit`, `sample` and `surrogate` share."""

import argparse

from fgm._cli import arguments
from fgm._copulas import COPULAS
from fgm._surrogates.options import TIMESTAMPS


def add_fitting_flags(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--carry",
        metavar="COL[=NAME],...|all",
        action="append",
        help="give each event these cells of a real row; they are not anonymised",
    )
    parser.add_argument(
        "--distribution",
        metavar="NAME",
        help="the law of the intervals: empirical (the log's own values; default), best, "
        "exponential, powerlaw, cutoff, or a SciPy family",
    )
    parser.add_argument(
        "--copula",
        choices=["auto", *COPULAS],
        help="what ties an interval to the one before, where a correlation is matched; auto "
        "(default) takes fgm if that reaches the correlation, and else gaussian",
    )
    parser.add_argument(
        "--lags",
        type=arguments.count,
        help="match the correlation of intervals up to this far apart; default: 1",
    )


def add_time_flags(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--speed",
        type=float,
        default=1.0,
        metavar="X",
        help="let time pass X times as fast, a cycle included",
    )
    parser.add_argument(
        "--timestamps",
        choices=TIMESTAMPS,
        help="in place of the log's times, write a column timestamp that counts from 0",
    )


def carried(flags: list[str] | None) -> str | dict[str, str] | None:
    """The argument `carry` for the flags --carry."""
    if flags is None:
        return None
    if flags == ["all"]:
        return "all"
    names: dict[str, str] = {}
    for item in ",".join(flags).split(","):
        old, renamed, new = (part.strip() for part in item.partition("="))
        if not old or (renamed and not new):
            raise ValueError(f"--carry takes COL or COL=NAME between its commas, got {item!r}")
        if old in names:
            raise ValueError(f"--carry names the column {old!r} twice")
        names[old] = new or old
    return names
