"""Runs of a LogModel that can be held against a log."""

import datetime
from collections.abc import Iterator
from typing import Any, Protocol, runtime_checkable

import numpy as np

from fgm._compare.series import FEWEST_INTERVALS
from fgm._logs.events import Events, Style
from fgm._logs.log import EventLog, events_of
from fgm._support.types import Floats, Seed

_ATTEMPTS = 20
_SLIGHTLY_LONGER = 1.1
# However far the model's rate is off, a run has about the data's events within this factor.
_LARGEST_RATIO_OF_LENGTHS = 10


@runtime_checkable
class LogSampler(Protocol):
    """A LogModel, which lies above this package."""

    def sample(self, *, duration: Any = None, start: Any = None, rng: Seed = None) -> EventLog: ...
    def samples(self, count: int) -> list[EventLog]: ...


def draw_run(model: LogSampler, rng: np.random.Generator, **options: Any) -> EventLog:
    """A short run of a bursty model may fall into one long gap, and is then drawn again."""
    for _ in range(_ATTEMPTS):
        run = model.sample(rng=rng, **options)
        if len(run) > FEWEST_INTERVALS and np.count_nonzero(run.intervals()) >= FEWEST_INTERVALS:
            return run
    raise ValueError("the model's runs have too few events to compare")


def runs_like(
    iets: Floats,
    events: Events | None,
    model: LogSampler,
    example: EventLog,
    count: int,
    rng: np.random.Generator,
    notes: list[str],
) -> Iterator[EventLog]:
    """Runs over the data's own stretch of time. `example` has the length of the fitted log."""
    equal_events = iets.size * float(example.intervals().mean())
    shortest = equal_events / _LARGEST_RATIO_OF_LENGTHS
    longest = equal_events * _LARGEST_RATIO_OF_LENGTHS
    options: dict[str, Any] = {"duration": min(max(float(iets.sum()), shortest), longest)}
    if events is not None:
        options["start"] = _start_of(events, events_of(example).style)
    try:
        yield draw_run(model, rng, **options)
    except ValueError:  # A model that keeps its log's own course cannot outlast it.
        if options.pop("duration") > _SLIGHTLY_LONGER * example.intervals().sum():
            notes.append("The runs last as long as the log that the model was fitted to.")
        yield draw_run(model, rng, **options)
    for _ in range(count - 1):
        yield draw_run(model, rng, **options)


def _start_of(data: Events, run: Style) -> datetime.datetime | float | None:
    """The data's first time, so that a cycle is in step. None if the model has another calendar."""
    style = data.style
    if style.holds_intervals or run.holds_intervals:
        return None
    if (style.dated, style.zoned) != (run.dated, run.zoned):
        return None
    first = data.values[0].item() / 10**style.decimals
    if not style.dated:
        return float(first)
    epoch = datetime.datetime(1970, 1, 1, tzinfo=datetime.UTC if style.zoned else None)
    return epoch + datetime.timedelta(seconds=first)
