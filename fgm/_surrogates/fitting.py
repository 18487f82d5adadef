"""From a log to its model: chooses each part, and fits it."""

from dataclasses import replace

import numpy as np

from fgm._logs.events import Events
from fgm._logs.seconds import COUNTED_AS_SECONDS
from fgm._logs.wording import count_of
from fgm._surrogates import trains
from fgm._surrogates.clock import LogClock
from fgm._surrogates.clock_fit import fit_clock
from fgm._surrogates.coupling.base import Independent
from fgm._surrogates.fitted import FittedLog
from fgm._surrogates.grouped import GroupedLog
from fgm._surrogates.intervals.base import IntervalModel
from fgm._surrogates.intervals.repeats import RepeatedSequences
from fgm._surrogates.intervals.resampling import ResampledGroups
from fgm._surrogates.intervals.rounds import RearrangedGroups, largest_move
from fgm._surrogates.intervals.sequence_fit import IntervalFitter
from fgm._surrogates.intervals.sequences import FittedSequences
from fgm._surrogates.intervals.steady_groups import SteadyGroups
from fgm._surrogates.network_fit import fit_network, hint_at_links
from fgm._surrogates.options import FitOptions
from fgm._surrogates.rows import SourceRows
from fgm._surrogates.summary import with_summary
from fgm._surrogates.traces.fitting import RowFitter
from fgm._surrogates.traces.stretches import Stretches

# A dead time under this share of the median interval changes no measure, so `surrogate` keeps the
# values of its seeds instead.
_SURROGATES_DEAD_TIME = 0.01


def fit_events(events: Events, options: FitOptions) -> FittedLog:
    if not events.values.size:
        raise ValueError("the log has no events")
    if not options.for_surrogate and events.style.unit is not None:
        events = replace(events, style=replace(events.style, writes_unit=True))
    if options.links is not None:
        return fit_network(events, options)
    log = GroupedLog(events, options.ties)
    if not (log.iets.size or log.has_ids):
        raise ValueError("the log has no interval: that takes two events")
    if not (options.for_surrogate or log.ticks.any()):
        raise ValueError("a model needs events at two different times, but all are at one")
    rows = None
    if not options.for_surrogate and (events.columns or options.sessions or options.prefixes):
        rows = RowFitter(log, options)
        log = rows.drawn
    clock = fit_clock(
        log,
        options.rate,
        fold=options.fold,
        keeps_dead_time=options.is_empirical,
        least_dead_time=_SURROGATES_DEAD_TIME if options.for_surrogate else 0,
    )
    notes: list[str] = []
    intervals: IntervalModel
    if rows is not None and rows.takes_stretches:
        steady = _take_rate_out(log, clock, options, notes)
        length = clock.over_the_log().length
        intervals = Stretches.of(steady, length, vary=options.vary, has_trend=rows.has_trend)
    else:
        intervals = fit_intervals(log, clock, options, notes)
    notes += hint_at_links(events, options)
    if events.columns:
        notes.append("The carried cells are the log's real data, not anonymised.")
    fitted = FittedLog(
        clock=clock,
        intervals=intervals,
        coupling=Independent(),
        rows=SourceRows(dict(log.events.columns), events.numerals),
        keys=log.events.keys,
        row_count=log.events.values.size,
        lists_intervals=events.style.holds_intervals,
        varies=options.vary,
        repeats_its_load=not options.vary and options.match == "bursts",
        notes=tuple(notes),
    )
    if options.for_surrogate:
        return fitted
    fitted = with_summary(fitted, log, options)
    return fitted if rows is None else rows.with_rows(fitted)


def fit_intervals(
    log: GroupedLog, clock: LogClock, options: FitOptions, notes: list[str]
) -> IntervalModel:
    """Chooses the way to draw them. What it finds is added to `notes`."""
    if log.has_ids and (clock.rate is not None or not options.for_surrogate):
        return _fit_stacked_groups(log, clock, options, notes)
    if clock.rate is not None:
        return _fit_under_a_rate(log, clock, options, notes)
    sequences = _fit_sequences(log, options, notes)
    # Lists of intervals have no common start or end, so no group is silent before or after.
    if log.has_ids and options.for_a_duration and not log.events.style.holds_intervals:
        notes.append(
            "Each group keeps its number of events for each length of the log, and starts anywhere."
        )
        return RepeatedSequences(sequences, clock.span)
    return sequences


def _fit_sequences(log: GroupedLog, options: FitOptions, notes: list[str]) -> FittedSequences:
    has_cells = bool(log.events.columns)
    fitter = IntervalFitter(options, needs_positions=has_cells)
    fitter.find_tick(log.iets)
    if log.has_ids:
        groups = fitter.fit_groups(log.events.keys, log.intervals_by_group())
    else:
        groups = [fitter.fit_one(log.iets)]
    notes += fitter.notes
    on_the_grid = options.is_empirical or groups[0].tick
    return FittedSequences(
        tuple(groups),
        starts=log.since_start(log.times[log.firsts]),
        start_step=log.grid.tick if on_the_grid else 0,
        rows=log.rows if has_cells else None,
        gaps=None,
    )


def _fit_under_a_rate(
    log: GroupedLog, clock: LogClock, options: FitOptions, notes: list[str]
) -> FittedSequences:
    steady = _take_rate_out(log, clock, options, notes)
    needs_positions = bool(log.events.columns) or steady.gaps is not None
    fitter = IntervalFitter(options, needs_positions=needs_positions)
    group = fitter.fit_one(steady.sizes[1:])
    notes += fitter.notes
    return FittedSequences(
        (group,),
        starts=steady.readings[:1].copy(),
        start_step=0,
        rows=log.rows if needs_positions else None,
        gaps=steady.gaps,
        fills=float(steady.lengths.sum()) if clock.has_end and not options.vary else None,
    )


def _fit_stacked_groups(
    log: GroupedLog, clock: LogClock, options: FitOptions, notes: list[str]
) -> IntervalModel:
    refused = ("copula", "lags") if options.is_empirical else ("copula", "distribution", "lags")
    where = "under a rate" if options.for_surrogate else "in a model with ids"
    options.refuse(refused, f"{where} each group draws on its own real intervals")
    steady = _take_rate_out(log, clock, options, notes)
    over_the_log = clock.over_the_log()
    groups = SteadyGroups(log.counts, steady.readings, steady.gaps, log.rows, over_the_log.length)
    match = options.match or ("memory" if options.shuffles else "rank")
    notes.append(
        f"Each of {count_of(log.counts.size, 'group')} draws on its own intervals, in a new order. "
        "Short ones borrow their memory from groups of like length."
    )
    if options.vary and not clock.has_end:
        return ResampledGroups(groups, match).prepared()
    move = largest_move(over_the_log.end) if clock.has_end else None
    return RearrangedGroups(groups, match, move, retunes=options.for_surrogate).prepared()


def _take_rate_out(
    log: GroupedLog, clock: LogClock, options: FitOptions, notes: list[str]
) -> trains.SteadyEvents:
    over_the_log = clock.over_the_log()
    if clock.rate is None:
        return trains.take_out(over_the_log, log.ticks, log.groups, 0)
    longest = None  # A family stands for the times before rounding, of which none stays real.
    if options.is_empirical:
        longest = trains.longest_real(over_the_log, log.ticks, log.groups)
    notes.append(f"Rate: {clock.rate}.")
    style = log.grid.style
    if clock.rate.periodic and isinstance(options.rate, str) and not (style.dated or style.unit):
        notes.append(COUNTED_AS_SECONDS)
    if clock.rate.periodic and not np.ptp(clock.rate.levels):
        notes.append("The rate is flat: the periods agree by no more than chance.")
    elif longest:
        notes.append(f"Intervals up to {longest * log.grid.tick:.6g} keep their real length.")
    return trains.take_out(over_the_log, log.ticks, log.groups, longest)
