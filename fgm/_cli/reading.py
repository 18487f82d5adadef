"""The command-line spelling of `read_events`."""

import argparse

from fgm._logs.log import EventLog, events_of, log_of, origin_of
from fgm._logs.options import Carry, ReadOptions, carried_in
from fgm._logs.read import raise_doubts, read_log
from fgm._logs.wording import WARNING
from fgm._support.progress import progress_line

_QUIET_SECONDS = 0.5


def add_reading_options(parser: argparse.ArgumentParser) -> None:
    """Add the FILE argument and the reading flags."""
    parser.add_argument(
        "file",
        metavar="FILE",
        help="a table, text log, JSON, Parquet, Feather, xlsx or NumPy file, compressed or not; "
        "- for standard input",
    )
    add_reading_flags(parser)


def add_reading_flags(parser: argparse.ArgumentParser) -> None:
    """Add a flag for each option of `read_events` that says how to read."""
    options = parser.add_argument_group("reading the file")
    options.add_argument(
        "--time",
        metavar="COL",
        action="append",
        help="the column of times or intervals: a name or position from 1; for a timestamp in "
        "several, repeat it or separate them with commas",
    )
    options.add_argument(
        "--by",
        metavar="COL",
        action="extend",
        type=lambda columns: columns.split(","),
        help="split by this id column; for several, repeat it or separate them with commas",
    )
    for destination, choices in {
        "intervals": [
            ("--intervals", True, "the column holds intervals, which keep their order"),
            ("--times", False, "the column holds times, which are sorted"),
        ],
        "header": [
            ("--header", True, "the table's first row names its columns"),
            ("--no-header", False, "the table's first row is data"),
        ],
        "dayfirst": [
            ("--dayfirst", True, "01/02/2024 is 1 February"),
            ("--monthfirst", False, "01/02/2024 is 2 January"),
        ],
    }.items():
        either = options.add_mutually_exclusive_group()
        for flag, value, text in choices:
            either.add_argument(
                flag, dest=destination, action="store_const", const=value, help=text
            )
    options.add_argument(
        "--sep", metavar="TEXT", help="what separates the columns, such as :: or tab, space or none"
    )
    options.add_argument(
        "--skiprows", metavar="N", type=int, help="pass over so many lines at the top of the file"
    )
    options.add_argument(
        "--skip-bad-rows", action="store_true", help="skip and count rows that cannot be read"
    )
    options.add_argument(
        "--decimal", metavar="MARK", choices=[".", ","], help="the decimal mark: . or ,"
    )
    options.add_argument("--encoding", metavar="NAME", help="the code page, such as cp1251")
    options.add_argument(
        "--format", help="the timestamps' spelling as for strptime, such as '%%d/%%m/%%y %%H:%%M'"
    )
    options.add_argument(
        "--tz", metavar="ZONE", help="the zone of timestamps that give none, such as Europe/Berlin"
    )
    options.add_argument(
        "--unit", help="what numbers count: s, ms, us, ns, min, h or d; gives intervals in seconds"
    )
    options.add_argument(
        "--sheet", metavar="NAME", help="the sheet of a workbook, or the member of an archive"
    )


def read_from_arguments(
    args: argparse.Namespace, path: str | None = None, *, carry: Carry | None = None
) -> EventLog:
    """Read FILE, or `path`, as the reading flags say. A long read shows progress on a terminal.

    The reader's doubts are raised as warnings, and so are left out of the notes.
    """
    path = args.file if path is None else path
    times = args.time or [None]
    is_listed = len(times) > 1 or str(times[0]).endswith(",")
    options = ReadOptions(
        sep=args.sep,
        header=args.header,
        skiprows=args.skiprows,
        time=tuple(name for names in times for name in names.split(",") if name)
        if is_listed
        else times[0],
        by=tuple(args.by or ()),
        intervals=args.intervals,
        skip_bad_rows=args.skip_bad_rows,
        dayfirst=args.dayfirst,
        decimal=args.decimal,
        encoding=args.encoding,
        format=args.format,
        tz=args.tz,
        unit=args.unit,
        sheet=args.sheet,
        carry=carried_in(carry),
    )
    with progress_line("reading", after=_QUIET_SECONDS) as show:
        log = read_log(path, options, show)
    raise_doubts(log.notes, prefix="" if path == "-" else f"{path}: ")
    notes = tuple(note for note in log.notes if not note.startswith(WARNING))
    return log_of(events_of(log), notes, log.skipped, origin_of(log), log.spec)
