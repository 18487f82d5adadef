"""The burstiness and memory of one log."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any

from fgm._compare.description import Description
from fgm._fitting.rates import cycle_strengths
from fgm._fitting.resolution import find_resolution
from fgm._logs.arrays import as_log
from fgm._logs.log import EventLog, events_of
from fgm._logs.seconds import doubt_seconds
from fgm._measures import bursts, correlation
from fgm._measures.summary import summarise
from fgm._measures.ticks import Ties
from fgm._process import calibration
from fgm._support.public import public
from fgm._support.types import Floats

_MEASURES: dict[str, Callable[[Floats], float]] = {
    "burstiness": bursts.burstiness,
    "memory": correlation.memory_coefficient,
    "rank_memory": correlation.rank_memory,
    "local_variation": bursts.local_variation,
}


@public
def describe(log: Any, *, ties: Ties = "keep", **reading: Any) -> Description:
    """Measure the burstiness, the memory and the cycles of a log, as ``fgm describe`` does.

    Parameters
    ----------
    log : EventLog, array_like, TemporalNetwork, or whatever `read_events` takes
        An array holds event times, unless ``intervals=True``.
    ties : {"keep", "merge"}
        Events at the same time give intervals of zero, or count as one event.
    **reading
        Options of `read_events`, such as ``by=``, where `log` has yet to be read.

    Returns
    -------
    Description
        It has ``n_intervals``, their ``mean``, ``burstiness``, ``memory``, ``rank_memory``,
        ``local_variation``, the share of ``ties``, the ``copulas`` that reach this memory, the
        ``resolution`` of the times, and the strength of a ``daily_cycle`` and a ``weekly_cycle``.

    See Also
    --------
    compare : Hold a model or another log against it.

    Examples
    --------
    >>> found = fgm.describe(fgm.example_log())
    >>> round(found["burstiness"], 2), found["resolution"]
    (0.67, 1.0)
    """
    log = as_log(log, **reading)
    iets = log.intervals(ties)
    if iets.size == 0:
        raise ValueError("the log has no interval: that takes two events")
    pooled = _measure(iets)
    timing, notes = _describe_timing(log, iets)
    groups = [
        {"id": key, **_measure(group.intervals(ties))} for key, group in (log.groups or {}).items()
    ]
    return Description(pooled, timing, groups, (*_reasons(iets, pooled), *notes))


def _measure(iets: Floats) -> dict[str, Any]:
    summary, outline = summarise(iets)
    copulas = None
    if outline is not None and summary.memory is not None:
        copulas = calibration.reaching(outline, [summary.memory])
    return summary._asdict() | {"copulas": copulas}


def _reasons(iets: Floats, values: dict[str, Any]) -> Iterator[str]:
    """A measure's own function tells why it is undefined."""
    for name, measure in _MEASURES.items():
        if values[name] is None:
            try:
                measure(iets)
            except ValueError as error:
                yield f"No {name}: {error}."


def _describe_timing(log: EventLog, iets: Floats) -> tuple[dict[str, Any], list[str]]:
    """What is told of the whole log only: its tick and its cycles."""
    tick = find_resolution(iets)
    notes = [f"Resolution: the intervals are multiples of {tick:.6g}."] if tick else []
    if events_of(log).style.holds_intervals:
        return {"resolution": tick, "daily_cycle": None, "weekly_cycle": None}, notes
    doubt_seconds(events_of(log).style)  # A day is 86,400 of the log's numbers.
    cycles, remarks = cycle_strengths(log)
    return {"resolution": tick, **cycles}, notes + remarks
