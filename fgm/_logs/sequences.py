"""A log's intervals, group by group."""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fgm._kernels.ordering import order_by_label
from fgm._logs.events import Events, Style
from fgm._measures.ticks import Ties, apply_ties, divide_ticks
from fgm._support.types import Floats, Integers


class Sequences:
    """A log without ids is one group.

    Attributes
    ----------
    events : Events
    iets : array
        The intervals of one group after another.
    rows : array
        The row that each interval ends at.
    counts : array
        The number of each group's intervals.
    first_rows : array
        Each group's first row.
    """

    def __init__(self, events: Events, ties: Ties) -> None:
        self.events = events
        rows, sizes = rows_by_group(events)
        firsts = np.cumsum(sizes) - sizes
        self.first_rows = rows[firsts]
        if events.style.holds_intervals:
            iets = divide_ticks(events.values[rows], 10**events.style.decimals)
        else:
            begins = np.zeros(rows.size, bool)
            begins[firsts] = True
            within = ~begins[1:]
            times = events.values[rows]
            iets = elapsed(times[:-1][within], times[1:][within], events.style)
            rows = rows[1:][within]
        self.iets = apply_ties(iets, ties)
        self.rows = rows if ties == "keep" else rows[iets != 0]
        self.counts = sizes if events.style.holds_intervals else sizes - 1
        if ties != "keep":
            self.counts = np.bincount(owners_of(events)[self.rows], minlength=sizes.size)

    def spans(self) -> list[slice]:
        """Where each group lies in `iets` and `rows`."""
        ends = np.cumsum(self.counts).tolist()
        return list(map(slice, [0, *ends], ends))

    def event_rows(self) -> Integers:
        """The rows of one group after another, each group's first included."""
        return np.insert(self.rows, np.cumsum(self.counts) - self.counts, self.first_rows)

    def piece(
        self, values: NDArray[Any], style: Style, owners: Integers, donors: Integers
    ) -> Events:
        """Synthetic rows with the ids of these groups, and the cells of these real rows."""
        events = self.events
        return replace(
            events,
            values=values,
            style=style,
            owners=None if events.owners is None else owners,
            columns={name: cells[donors] for name, cells in events.columns.items()},
        )


def elapsed(earlier: Any, later: NDArray[Any], style: Style) -> Floats:
    """The time between values of this style, in the unit of the intervals."""
    steps = later - earlier
    # A step between signed integers can pass their range, but never the unsigned one.
    return divide_ticks(
        steps.view(np.uint64) if steps.dtype.kind == "i" else steps, 10**style.decimals
    )


def owners_of(events: Events) -> Integers:
    if events.owners is None:
        return np.zeros(events.values.size, np.intp)
    return np.ascontiguousarray(events.owners, np.intp)


def rows_by_group(events: Events, least_groups: int = 0) -> tuple[Integers, Integers]:
    """The rows of one group after another, and how many each has."""
    owners = owners_of(events)
    counts = np.bincount(owners, minlength=least_groups)
    return order_by_label(owners, counts), counts


def as_times(events: Events) -> Events:
    """Intervals become times from 0. Each group's first event has the cells of its second."""
    if not events.style.holds_intervals:
        return events
    rows, counts = rows_by_group(events)
    starts = np.cumsum(counts) - counts
    steps, rows = np.insert(events.values[rows], starts, 0), np.insert(rows, starts, rows[starts])
    run = np.cumsum(steps)
    times = run - np.repeat(run[starts + np.arange(starts.size)], counts + 1)
    order = np.argsort(times, kind="stable")
    style = replace(events.style, holds_intervals=False)
    return replace(take_rows(events, rows[order]), values=times[order], style=style)


def take_rows(events: Events, rows: Integers) -> Events:
    owners = None if events.owners is None else events.owners[rows]
    columns = {name: cells[rows] for name, cells in events.columns.items()}
    return replace(events, values=events.values[rows], owners=owners, columns=columns)
