"""Warnings for where the cells that `surrogate` carries would give a server the wrong load."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from fgm._logs.events import Events
from fgm._logs.sequences import owners_of
from fgm._process.rate import Rate
from fgm._support.doubt import doubt
from fgm._support.types import Floats, Integers
from fgm._surrogates.traces import patterns, requests
from fgm._surrogates.traces.cells import label_codes, numbers_in, scores_of, standard_ranks
from fgm._surrogates.traces.moved_times import Seconds
from fgm._surrogates.traces.order import least_correlation
from fgm._surrogates.traces.prefixes import id_lists
from fgm._surrogates.traces.time_columns import find_time_columns

# The share of a column's variance in ranks that time must explain for its loss to matter.
_SHARE_EXPLAINED = 0.02
# A search of a longer log would slow a surrogate down, and find nothing that matters more.
_ROWS_SEARCHED = 1 << 15
_FEWEST_SERIAL_NUMBERS = 0.05  # as a share of the rows; several may have one, as a chat's do


def block_id_columns(events: Events) -> list[str]:
    names = requests.columns_for("hash_ids", events.columns)
    return [name for name in names if id_lists(events.columns[name][:_ROWS_SEARCHED])]


def session_columns(events: Events) -> list[str]:
    """Those named for sessions, if some session has more than one turn."""
    names = requests.columns_for("session_id", events.columns)
    codes = {name: label_codes(events.columns[name][:_ROWS_SEARCHED]) for name in names}
    return [name for name in names if np.bincount(codes[name] + 1)[1:].max(initial=0) > 1]


def doubt_carried_cells(events: Events, rate: Rate | None) -> None:
    """`events` is the real log, and `rate` the one that its surrogate follows."""
    if not events.columns or events.values.size < 2:
        return
    id_columns = block_id_columns(events)
    for name in id_columns:
        doubt(
            f"the ids in {name!r} come out of order, and again in a longer run, so a prefix cache "
            f'will not hit as it did; "fgm fit" or fit_log with prefixes="{name}" mends that'
        )
    sessions = session_columns(events)
    for name in sessions:
        doubt(
            f"the turns of the sessions in {name!r} come out of order, and a longer run starts no "
            f'new session; "fgm fit" or fit_log with sessions="{name}" keeps them whole'
        )
    sample = _every_kth_row(events)
    time_columns = [column.name for column, _ in find_time_columns(sample)]
    for name in time_columns:
        doubt(
            f"the times in {name!r} are copied unchanged, so they no longer fit the time of their "
            'row; "fgm fit" or fit_log moves them with their events'
        )
    if not events.style.holds_intervals:
        _doubt_lost_patterns(events, sample, rate, {*id_columns, *sessions, *time_columns})


def _step(events: Events) -> int:
    return events.values.size // _ROWS_SEARCHED + 1


def _every_kth_row(events: Events) -> Events:
    step = _step(events)
    columns = {name: cells[::step] for name, cells in events.columns.items()}
    return Events(events.values[::step], events.style, columns=columns)


def _doubt_lost_patterns(
    events: Events, sample: Events, rate: Rate | None, known: set[str]
) -> None:
    step = _step(events)
    groups = owners_of(events)
    times = Seconds.of(events.values, events.style.decimals).floats()
    intervals = patterns.intervals_to(patterns.neighbours(groups)[0], times)[::step]
    interval_ranks = standard_ranks(intervals)
    times = times[::step]
    groups = np.unique(groups[::step], return_inverse=True)[1]
    columns = {name: cells for name, cells in sample.columns.items() if name not in known}
    lost: dict[str, str] = {}
    for name, score in scores_of(columns):
        # Each group keeps its own cells, so what sets the groups apart is not lost.
        score = patterns.without_means(score[:, None], groups)
        pattern = _lost_pattern(score, times, interval_ranks, rate)
        if pattern and not _is_serial_number(events.columns[name]):
            lost.setdefault(name, pattern)
    for pattern in dict.fromkeys(lost.values()):
        names = ", ".join(repr(name) for name in lost if lost[name] == pattern)
        doubt(
            f"the cells of {names} {pattern} in the log, but not in this surrogate, so its peaks "
            'of load may be wrong; "fgm fit" or fit_log keeps that'
        )


def _lost_pattern(
    score: Floats, times: Floats, interval_ranks: Floats, rate: Rate | None
) -> str | None:
    if rate is not None and rate.periodic:
        period = float(rate.edges[-1] - rate.edges[0])
        shares, _ = patterns.cycle_shares(patterns.turns_of(rate, times), period, score)
        if shares[0] > _SHARE_EXPLAINED:
            return "change with the cycle"
    places = np.arange(times.size) / times.size
    # A few wide slots are enough to see a slow change, and blind to a daily one.
    starts = patterns.course_bins(places, score, slots=8)
    if _explains(patterns.bins_at(starts, places), score):
        return "change over time"
    tie = abs(float(interval_ranks @ score[:, 0])) / times.size
    if rate is not None and tie > least_correlation(times.size):
        # What is left within the rate's own bins travels with the intervals.
        local = patterns.without_means(score, np.arange(times.size) * 64 // times.size)
        if abs(float(interval_ranks @ local[:, 0])) / times.size < tie / 2:
            return "change with the rate of events"
    return None


def _is_serial_number(cells: NDArray[Any]) -> bool:
    """Such a column changes over time, but is no load."""
    numbers = numbers_in(cells)
    if numbers is None:
        return False
    distinct = np.unique(numbers)
    if distinct.size < numbers.size * _FEWEST_SERIAL_NUMBERS or (distinct % 1).any():
        return False
    in_order = standard_ranks(numbers) @ standard_ranks(np.arange(float(numbers.size)))
    is_in_order = distinct.size == numbers.size or in_order > 0.99 * numbers.size
    return bool(is_in_order and np.median(np.diff(distinct)) == 1)


def _explains(bins: Integers, score: Floats) -> bool:
    explained = score - patterns.without_means(score, bins)
    return bool(np.mean(explained**2) > _SHARE_EXPLAINED)
