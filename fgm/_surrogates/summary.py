"""Says in plain words what a fit found, what its runs keep, and what real data it holds."""

from dataclasses import replace

import numpy as np

from fgm._fitting.cycles import cycle_name
from fgm._logs.events import DATE_UNITS
from fgm._logs.wording import count_of
from fgm._measures.bursts import burstiness
from fgm._process.process import Process, model_of
from fgm._support import durations, zones
from fgm._surrogates.fitted import FittedLog
from fgm._surrogates.grouped import GroupedLog
from fgm._surrogates.intervals.reorder import SHORTEST_TREE
from fgm._surrogates.intervals.sequences import FittedSequences
from fgm._surrogates.options import FitOptions

_PERIODS_TO_TELL = 5  # A bursty log needs about so many to show a cycle.
_LIKE_POISSON = 0.1  # a burstiness that is hard to tell from 0 by eye


def with_summary(fitted: FittedLog, log: GroupedLog, options: FitOptions) -> FittedLog:
    lines = [
        _headline(log.whole),
        f"Rate: {_rate(fitted, log, options)}",
        f"Intervals: {_intervals(fitted, log, options)}",
        f"Runs: {_runs(fitted, log, options)}",
    ]
    if log.has_ids:
        lines.append("Ids: the log's own. They act independently, apart from the shared rate.")
    # A saved model must not forget what its fit warned of.
    lines += [note for note in fitted.notes if note.startswith("Note: ")]
    return replace(fitted, summary=tuple(lines), real_data=_real_data(fitted, log))


def _headline(log: GroupedLog) -> str:
    style = log.grid.style
    ids = f" of {count_of(log.counts.size, 'id')}" if log.has_ids else ""
    span = f"a span of {log.span:.6g}"
    if style.dated or style.unit:
        span = durations.in_words(log.span)
    if style.dated:
        first = log.grid.origin.view(f"datetime64[{DATE_UNITS[style.decimals]}]")[0]
        span += f" from {first.astype('datetime64[D]')}"
    return f"A model of {count_of(log.rows.size, 'event')}{ids} over {span}."


def _rate(fitted: FittedLog, log: GroupedLog, options: FitOptions) -> str:
    rate = fitted.clock.rate
    if rate is None:
        if options.rate is None:
            return "steady, as asked."
        if log.span < _PERIODS_TO_TELL * zones.DAY:
            return "steady. The log shows no daily cycle, though it is too short to rule one out."
        return "steady. The log shows no daily or weekly cycle."
    if not np.ptp(rate.levels):
        return "steady. The log shows no change of rate."
    extent = f"from {rate.levels.min():.2f} to {rate.levels.max():.2f} times the mean"
    if not rate.periodic:
        return f"the log's own course, {extent}. No run can be longer than the log."
    style = log.grid.style
    assumed = "" if style.dated or style.unit else " The times were taken for seconds."
    return f"{cycle_name(float(np.ptp(rate.edges)))}, {extent}.{assumed}"


def _intervals(fitted: FittedLog, log: GroupedLog, options: FitOptions) -> str:
    kept = {
        "bursts": "bursts at every time scale",
        "rank": "rank correlation of consecutive ones",
    }.get(options.match or "", "correlation of consecutive ones")
    if log.has_ids:
        if options.match == "bursts":
            kept += f" (for an id with under {SHORTEST_TREE} intervals, from one to the next)"
        return f"runs keep each id's distribution, and its {kept}."
    found = burstiness(log.iets) if log.iets.size > 1 else -1.0
    kind = "bursty" if found > 0 else "regular"
    if abs(found) < _LIKE_POISSON:
        kind = "spread like those of random events"
    law = "their distribution"
    if not options.is_empirical and (process := _process_of(fitted)):
        law = f"the fitted law, {model_of(process).marginal}"
    return f"{kind} (burstiness {found:.2f}). Runs keep {law}, and the {kept}."


def _runs(fitted: FittedLog, log: GroupedLog, options: FitOptions) -> str:
    if log.has_ids and fitted.clock.has_end:
        return "each id has its real number of events, about when it was active in the log."
    if not options.vary and (log.has_ids or options.match == "bursts"):
        return "rearrangements of this log, all equally busy: a null model."
    if log.has_ids:
        return "each id's number of events varies about its real one, as in another log."
    text = "they vary as other logs of the same source would."
    process = _process_of(fitted)
    if process is None or options.match != "bursts":
        return text
    hurst = process.copula.hurst
    if hurst == 0.5:
        return f"{text} The log shows no long memory (Hurst exponent H = 0.5)."
    return (
        f"{text} Busy and quiet times last: long memory, with the Hurst exponent H = {hurst:.2f}."
    )


def _process_of(fitted: FittedLog) -> Process | None:
    intervals = fitted.intervals
    return intervals.groups[0].process if isinstance(intervals, FittedSequences) else None


def _real_data(fitted: FittedLog, log: GroupedLog) -> tuple[str, ...]:
    held = []
    if count := fitted.intervals.real_intervals:
        held.append(f"{count_of(count, 'interval')}, in order, which give away the event times")
    else:
        held.append("no intervals, but the log's first time, its span and its number of events")
    if fitted.keys:
        held.append(f"{count_of(len(fitted.keys), 'id')}, each with its times")
    if fitted.rows.real_cells:
        held.append(f"every cell of {', '.join(map(repr, fitted.rows.real_cells))}")
    return tuple(held)
