"""The public entry point, which is importable without pandas."""

from __future__ import annotations

import logging
import os
from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any

import numpy as np

from fgm._logs.log import EventLog, Origin, events_of, log_of, origin_of
from fgm._logs.options import Carry, Name, ReadOptions, carried_in, names_in
from fgm._logs.wording import WARNING
from fgm._support.doubt import doubt
from fgm._support.extras import needs_extra
from fgm._support.printable import printable
from fgm._support.public import public

# Doubts are warnings already, so Python need not print their records too.
_LOGGER = logging.getLogger("fgm")
_LOGGER.addHandler(logging.NullHandler())


@public
def read_events(
    path: Any = None,
    *,
    time: Name | Iterable[Name] | None = None,
    by: Name | Iterable[Name] | None = None,
    intervals: bool | None = None,
    skip_bad_rows: bool = False,
    dayfirst: bool | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    format: str | None = None,
    tz: str | None = None,
    unit: str | None = None,
    sheet: Name | None = None,
    carry: Carry | None = None,
    source: Any = None,
    sep: str | None = None,
    header: bool | None = None,
    skiprows: int | None = None,
) -> EventLog:
    """Read event times, or intervals, from a file or a DataFrame.

    The format, header and time column are found from the content. Where the file can be read in
    more than one way, an error or an `FgmWarning` names the option that settles it.

    Parameters
    ----------
    path, source : str, path-like or DataFrame
        Two names for one argument: a local file, ``"-"`` for standard input, or a DataFrame of
        pandas or polars. A file is a delimited table, a log of free text, JSON, JSON Lines,
        Parquet (or a folder of its parts), Feather, xlsx,
        ``.npy`` or ``.npz``, plain or in gzip, bzip2, xz or zip.
        At most 16 GiB, 50 million lines and 10,000 columns once unpacked.
    time : str or int, or a sequence of them, optional
        The column to read: its name in any letter case, or its position **counted from 1**.
        Columns that belong to it are joined to it. A sequence lists all the columns of
        a timestamp, and no other is joined.
    by : str or int, or a sequence of them, optional
        The id column, or the id columns of a link, to split the events by.
    intervals : bool, optional
        True if the column holds intervals, which are never sorted; False if it holds times.
    skip_bad_rows : bool
        Skip and count the rows that cannot be read, instead of stopping at the first.
    dayfirst : bool, optional
        Whether 01/02/2024 is 1 February (True) or 2 January (False).
    decimal : {".", ","}, optional
        The decimal mark.
    encoding : str, optional
        The code page of a file that has no byte-order mark and is not UTF-8.
    format : str, optional
        The spelling of the timestamps, as for ``strptime``. Several columns are joined by spaces.
    tz : str, optional
        The IANA zone, such as ``"Europe/Berlin"``, of timestamps that give none. The order of
        the rows settles the hour that comes twice in autumn.
    unit : {"s", "ms", "us", "ns", "min", "h", "d"}, optional
        What numbers count. The intervals are then in seconds.
    sheet : str or int, optional
        The sheet of a workbook, or the member of a zip or ``.npz``: its name, or position from 1.
    carry : str or int, a sequence of them, a mapping to new names, or "all", optional
        Other columns to keep, unchanged, for `EventLog.write`, `EventLog.to_pandas` and
        `surrogate`.
    sep : str, optional
        What separates the columns: any text, such as ``"::"``, or one of the words ``"tab"``,
        ``"space"`` (any run of white space) and ``"none"`` (one column).
    header : bool, optional
        Whether the table's first row names its columns.
    skiprows : int, optional
        The number of lines to pass over at the top, above the header if there is one.

    Returns
    -------
    EventLog
        Its ``notes`` say how the file was read, and its ``spec`` gives the call that repeats the
        read. The notes also go to the logger ``"fgm"``.

    Raises
    ------
    ValueError
        If the file is ambiguous, too large or empty, or has a row that cannot be read.
    OSError
        If the file cannot be opened.
    ImportError
        If pandas is not installed.

    Examples
    --------
    >>> log = fgm.read_events("log.csv", by="sender")
    >>> log
    <EventLog: 5,196 events from 2024-03-04T07:10:09 to 2024-03-31T21:54:33, 40 groups>
    >>> log.spec.flags
    '--sep , --header --skiprows 0 --time time, --by sender'
    """
    if path is not None and source is not None:
        raise TypeError("path and source are two names for one argument: pass only one")
    options = ReadOptions(
        sep=sep,
        header=header,
        skiprows=skiprows,
        time=time if isinstance(time, str) or not isinstance(time, Iterable) else tuple(time),
        by=names_in(by),
        intervals=intervals,
        skip_bad_rows=skip_bad_rows,
        dayfirst=dayfirst,
        decimal=decimal,
        encoding=encoding,
        format=format,
        tz=tz,
        unit=unit,
        sheet=sheet,
        carry=carried_in(carry),
    )
    log = read_log(source if path is None else path, options)
    for note in log.notes:
        _LOGGER.log(logging.WARNING if note.startswith(WARNING) else logging.INFO, "%s", note)
    raise_doubts(log.notes)
    return log


def raise_doubts(notes: Iterable[str], prefix: str = "") -> None:
    """Raise an FgmWarning for each note that doubts the result."""
    for note in notes:
        if note.startswith(WARNING):
            doubt(prefix + note.removeprefix(WARNING).removesuffix("."))


def read_log(
    source: Any, options: ReadOptions, progress: Callable[[float], None] | None = None
) -> EventLog:
    """Read a file or a frame as `read_events` describes, but keep the doubts in the notes.

    `progress` hears of the share that is read, where the size of the file is known.
    """
    with needs_extra("io", "reading event logs"):
        import pandas  # noqa: F401
    from fgm._logs.detect.opening import opened
    from fgm._logs.detect.text import open_text
    from fgm._logs.parse.offsets import zone_named
    from fgm._logs.stages import read_table

    if options.tz is not None:
        if (zone := zone_named(options.tz)) is None:
            raise ValueError(
                f"tz= must be an IANA zone such as 'Europe/Berlin', got {options.tz!r}"
            )
        options = replace(options, tz=zone)
    notes: list[str] = []
    with opened(source, options, notes, open_text) as (table, file):
        path = os.fsdecode(source) if isinstance(source, str | os.PathLike) else None
        origin = Origin(source, options) if path is None else _file_origin(path, options)

        def report() -> None:
            if progress and file and (share := file.share_read):
                progress(share)

        events, spec, skipped = read_table(table, options, notes, report)
    spec = replace(spec, path=path, **file.settled if file else {})
    return log_of(events, tuple(map(printable, notes)), skipped, origin, spec)


def with_columns(log: EventLog, carry: Carry) -> EventLog:
    """Return a log with just these columns carried, from those that it has or from its source."""
    events, wanted, origin = events_of(log), carried_in(carry), origin_of(log)
    if isinstance(wanted, tuple) and all(name in events.columns for name, _ in wanted):
        names = {new or str(name): str(name) for name, new in wanted}
        if len(names) < len(wanted):
            raise ValueError("carry= gives two columns the same name")
        columns = {new: events.columns[name] for new, name in names.items()}
        numerals = frozenset(new for new, name in names.items() if name in events.numerals)
        events = replace(events, columns=columns, numerals=numerals)
        return log_of(events, log.notes, log.skipped, origin, log.spec)
    if wanted == "all" and events.columns and (origin is None or origin.options.carry == "all"):
        return log
    hint = "pass carry= to read_events"
    if origin is None:
        raise ValueError(f"the log has no such columns, and no source to read them from; {hint}")
    changed = ValueError(f"the log's source has changed since it was read; {hint}")
    if origin.version and _file_origin(origin.source, origin.options) != origin:
        raise changed
    again = read_log(origin.source, replace(origin.options, carry=wanted))
    if not np.array_equal(events_of(again).values, events.values):
        raise changed
    return again


def _file_origin(path: str | os.PathLike[str], options: ReadOptions) -> Origin | None:
    whole_path = os.path.abspath(os.path.expanduser(path))
    if path == "-" or not (os.path.isfile(whole_path) or os.path.isdir(whole_path)):
        return None
    status = os.stat(whole_path)
    return Origin(whole_path, options, (status.st_size, status.st_mtime_ns))
