"""Brings two logs to one unit of time, where only one of them counts in the unit given.

A surrogate of a log in milliseconds is written in seconds, under the same column name.
"""

import math
from dataclasses import replace

import numpy as np

from fgm._logs.events import Events
from fgm._logs.log import EventLog, events_of, log_of
from fgm._logs.units import UNITS
from fgm._logs.wording import WARNING
from fgm._support.doubt import doubt

# Two logs whose mean intervals agree within this factor are surely in one unit.
_SURE_FACTOR = 3


def in_common_unit(
    log: EventLog, reference: EventLog, name: str, argument: str
) -> tuple[EventLog, list[str]]:
    """`log` in the other of the two units if that fits `reference` better, and a note if so.

    `argument` is how the user would settle the unit of this log, with {} for the unit.
    """
    style, unit = events_of(log).style, events_of(reference).style.unit
    if style.dated or unit is None or style.unit not in (None, unit) or UNITS[unit] == UNITS["s"]:
        return log, []
    factor, decimals = UNITS[unit]
    seconds_in_unit = factor / 10**decimals
    to_seconds = style.unit is not None
    change = math.log(seconds_in_unit) * (-1 if to_seconds else 1)
    misfit = _log_ratio(log, reference)
    if not abs(misfit + change) < abs(misfit):
        return log, []

    if to_seconds:
        events = _undo_unit(events_of(log), factor, decimals)
        finding = f"{name} already counts seconds, not {unit}"
    else:
        events = _apply_unit(events_of(log), unit)
        finding = f"{name} counts {unit} as the other log does"
    if abs(misfit + change) > math.log(_SURE_FACTOR):
        choices = " or ".join(argument.format(each) for each in ("s", unit))
        doubt(f"it seems that {finding}, and it is read so; {choices} settles it")
    # The notes of the first reading would now contradict the result.
    notes = tuple(note for note in log.notes if note.startswith(WARNING))
    return log_of(events, notes, log.skipped), [f"By its numbers, {finding}, so it is read so."]


def _log_ratio(log: EventLog, reference: EventLog) -> float:
    """Of the first times, if both count from long before the logs; else of the mean intervals."""
    starts, spans, means = [], [], []
    for each in (log, reference):
        events = events_of(each)
        iets = each.intervals()
        start = 0 if events.style.holds_intervals else events.values[0] / 10**events.style.decimals
        starts.append(float(start))
        spans.append(float(iets.sum()))
        means.append(spans[-1] / max(iets.size, 1))
    if all(start > 10 * span for start, span in zip(starts, spans, strict=True)):
        return math.log(starts[0] / starts[1])
    return math.log(means[0] / means[1]) if all(0 < mean < math.inf for mean in means) else 0.0


def _undo_unit(events: Events, factor: int, decimals: int) -> Events:
    style = replace(events.style, unit="s")
    if events.values.dtype.kind == "f":
        return replace(events, values=events.values * 10**decimals / factor, style=style)
    style = replace(style, decimals=style.decimals - decimals)
    return replace(events, values=events.values // factor, style=style)


def _apply_unit(events: Events, unit: str) -> Events:
    factor, decimals = UNITS[unit]
    style = replace(events.style, unit=unit, decimals=events.style.decimals + decimals)
    values = events.values if factor == 1 else events.values.astype(np.float64) * factor
    if values.dtype.kind == "f":
        return replace(events, values=values / 10**style.decimals, style=replace(style, decimals=0))
    return replace(events, values=values, style=style)
