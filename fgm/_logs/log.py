"""The result of reading an event log."""

from __future__ import annotations

import os
from collections.abc import Hashable, Mapping
from dataclasses import asdict, dataclass, replace
from types import MappingProxyType
from typing import TYPE_CHECKING, Any, final

import numpy as np
from numpy.typing import DTypeLike, NDArray

from fgm._logs.events import DATE_UNITS, Events, Style
from fgm._logs.options import ReadOptions
from fgm._logs.sequences import rows_by_group, take_rows
from fgm._logs.spec import ReadSpec, TimePart
from fgm._logs.wording import count_of
from fgm._measures.ticks import Ties, apply_ties, differences, divide_ticks
from fgm._support.public import public
from fgm._support.zones import Zone

if TYPE_CHECKING:
    import pandas as pd

    from fgm._networks.result import TemporalNetwork


@dataclass(frozen=True)
class Origin:
    """Where a log was read from and how, so that more columns can be fetched."""

    source: Any
    options: ReadOptions
    version: tuple[int, int] | None = None  # a file's size and time of change


@public
@final
class EventLog:
    """The events of a file, as `read_events` returns them. Immutable.

    ``len(log)`` is the number of events, and ``numpy.asarray(log)`` gives `times`.

    Attributes
    ----------
    times : numpy.ndarray
        Event times, sorted, with all ids pooled: ``datetime64`` (in UTC if the file gives
        zones), int64 or float64. For a file of intervals, their running sum from 0.
    groups : mapping or None
        With ``by=``, a read-only dict from each id, or tuple of ids, to that group's
        `EventLog`, in order of first appearance. Ids are text. Otherwise None.
    tz : str, tuple or None
        The local zone, if ``tz=`` or the file gives one.
    notes : tuple of str
        Which column was taken, how it was read, and what was left out.
    spec : ReadSpec or None
        How the file was read; print it. ``spec.call`` and ``spec.flags`` repeat the read, and
        ``spec.arguments`` is a dict for `read_events`. None for a log that was not read.
    skipped : int
        The number of the file's rows that were skipped as unreadable.

    Examples
    --------
    >>> log = fgm.read_events("log.csv", by="sender")
    >>> len(log), len(log.groups)
    (5196, 40)
    """

    __slots__ = ("_events", "_groups", "_notes", "_origin", "_skipped", "_spec")

    def __init__(
        self,
        values: NDArray[Any],
        style: Style,
        groups: dict[Hashable, EventLog] | None = None,
        notes: tuple[str, ...] = (),
        skipped: int = 0,
    ) -> None:
        self._hold(_pooled(values, style, groups), notes, skipped)
        self._groups = groups

    def _hold(self, events: Events, notes: tuple[str, ...], skipped: int) -> None:
        events.values.flags.writeable = False
        self._events = events
        self._notes = notes
        self._skipped = skipped
        self._groups = None
        self._origin: Origin | None = None
        self._spec: ReadSpec | None = None

    @property
    def times(self) -> NDArray[Any]:
        """Event times, sorted and read-only."""
        times = self._events.values
        style = self._events.style
        if style.holds_intervals:
            times = np.insert(np.cumsum(times), 0, 0)
        if style.dated:
            times = times.view(f"datetime64[{DATE_UNITS[style.decimals]}]")
        elif style.decimals:
            times = divide_ticks(times, 10**style.decimals)
        times.flags.writeable = False
        return times

    @property
    def groups(self) -> Mapping[Hashable, EventLog] | None:
        """The log of each id, or None if the file was read without ``by=``."""
        events = self._events
        if self._groups is None and events.owners is not None:
            by_group, counts = rows_by_group(events, len(events.keys))
            ends = np.cumsum(counts)
            pooled = replace(events, keys=(), owners=None)
            logs = (log_of(take_rows(pooled, rows)) for rows in np.split(by_group, ends[:-1]))
            self._groups = dict(zip(events.keys, logs, strict=False))
        return None if self._groups is None else MappingProxyType(self._groups)

    @property
    def tz(self) -> Zone | None:
        """The local zone: an IANA name, the file's (Unix time, seconds ahead) pairs, or None."""
        return self._events.style.zone

    @property
    def notes(self) -> tuple[str, ...]:
        """How the file was read."""
        return self._notes

    @property
    def spec(self) -> ReadSpec | None:
        """What was decided about the file, with the call that repeats the read."""
        return self._spec

    @property
    def skipped(self) -> int:
        """The number of unreadable rows that were skipped."""
        return self._skipped

    def intervals(self, ties: Ties = "keep") -> NDArray[np.float64]:
        """Return the intervals between events, with all ids pooled.

        Parameters
        ----------
        ties : {"keep", "merge"}
            Events at the same time give intervals of zero, or count as one event.

        Returns
        -------
        numpy.ndarray of float64
            Seconds for dates, otherwise the file's unit; empty for a single event. For a file
            of intervals, its own values in its own order.

        Examples
        --------
        >>> fgm.read_events("log.csv").intervals()[:3].round(1).tolist()
        [4884.0, 4.0, 24.0]
        """
        style = self._events.style
        convert = divide_ticks if style.holds_intervals else differences
        return apply_ties(convert(self._events.values, 10**style.decimals), ties)

    def write(self, path: str | os.PathLike[str]) -> None:
        """Save the times, the ids and the carried columns.

        Parameters
        ----------
        path : str or path-like
            Its ending decides the format: ``.csv``, ``.tsv``, ``.jsonl``, ``.parquet``, ``.npy``
            or ``.txt``, with or without ``.gz``, ``.bz2`` or ``.xz``.

        Examples
        --------
        >>> fgm.read_events("log.csv", by="sender").write("senders.jsonl")
        >>> len(fgm.read_events("senders.jsonl"))
        5196
        """
        from fgm._logs.writing import write_events

        write_events(path, [self._events])

    def to_pandas(self) -> pd.DataFrame:
        """Return a DataFrame with one row an event, and the columns that `write` would save.

        Returns
        -------
        pandas.DataFrame
            The times, the ids and the carried columns, in order of time.

        Examples
        --------
        >>> list(fgm.read_events("log.csv", by="sender", carry="size").to_pandas())
        ['time', 'sender', 'size']
        """
        from fgm._logs.writing import events_frame

        return events_frame(self._events)

    def to_network(self) -> TemporalNetwork:
        """Return the events of a log with two ids as a `TemporalNetwork`.

        Returns
        -------
        TemporalNetwork
            Its labels are integers if every id is one, and else text. Its times are floats;
            dates become Unix times.

        Examples
        --------
        >>> log = fgm.read_events(fgm.example_log(), by=["sender", "receiver"])
        >>> len(log.to_network()) == len(log)
        True
        """
        from fgm._logs.pairs import as_network

        return as_network(self._events)

    def __getstate__(self) -> tuple[Any, ...]:
        fields = vars(self._events) | {"style": asdict(self._events.style)}
        # Only the groups of a stored log of intervals can say more than the rows' owners do.
        groups = self._groups if self._events.style.holds_intervals else None
        # Plain values only, so that a pickle names no private class.
        spec = self._spec and vars(self._spec) | {"parts": tuple(map(tuple, self._spec.parts))}
        return fields, groups, self._notes, self._skipped, spec

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        if state[0] is None:  # Format 1: Python's own state of an object with slots.
            names = ("_values", "_style", "_groups", "_notes", "_skipped")
            EventLog.__init__(self, *(state[1][name] for name in names))
            return
        fields, groups, notes, skipped = state[:4]
        spec = state[4] if len(state) > 4 else None  # Format 2 has none.
        self._hold(Events(**fields | {"style": Style(**fields["style"])}), notes, skipped)
        self._groups = groups
        if spec:
            self._spec = ReadSpec(**spec | {"parts": tuple(map(TimePart._make, spec["parts"]))})

    def __len__(self) -> int:
        return len(self._events.values) + self._events.style.holds_intervals

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> NDArray[Any]:
        return np.array(self.times, dtype=dtype) if copy else np.asarray(self.times, dtype=dtype)

    def __repr__(self) -> str:
        times = self.times
        zone = " UTC" if self._events.style.zoned else ""
        span = f" from {times[0]} to {times[-1]}{zone}" if len(times) else ""
        parts = [count_of(len(self), "event") + span]
        if self._events.keys:
            parts.append(count_of(len(self._events.keys), "group"))
        if self._skipped:
            parts.append(f"{count_of(self._skipped, 'row')} skipped")
        return f"<EventLog: {', '.join(parts)}>"


def events_of(log: EventLog) -> Events:
    """Return the record that a log wraps."""
    return log._events


def origin_of(log: EventLog) -> Origin | None:
    """Return where a log came from, unless that cannot be read again."""
    return log._origin


def log_of(
    events: Events,
    notes: tuple[str, ...] = (),
    skipped: int = 0,
    origin: Origin | None = None,
    spec: ReadSpec | None = None,
) -> EventLog:
    """Return the log that wraps a record, whose values become read-only."""
    log = EventLog.__new__(EventLog)
    log._hold(events, notes, skipped)
    log._origin = origin
    log._spec = spec
    return log


def _pooled(values: NDArray[Any], style: Style, groups: dict[Hashable, EventLog] | None) -> Events:
    """Find the owner of each pooled value, by pairing it with an equal value of a group."""
    if not groups:
        return Events(values, style)
    parts = [events_of(group).values for group in groups.values()]
    by_group = np.repeat(np.arange(len(parts)), list(map(len, parts)))
    owners = np.empty(len(values), np.intp)
    owners[values.argsort(kind="stable")] = by_group[np.concatenate(parts).argsort(kind="stable")]
    return Events(values, style, tuple(groups), owners)
