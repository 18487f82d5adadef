"""The front door: a log's synthetic stand-in, whole or in pieces."""

import datetime
import itertools
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any, Literal

import numpy as np

from fgm._fitting.fit import MATCHES
from fgm._fitting.rates import Period, require_seconds
from fgm._kernels.keys import as_generator
from fgm._logs.events import Events
from fgm._logs.log import EventLog, events_of, log_of
from fgm._logs.read import read_events, with_columns
from fgm._logs.sequences import Sequences, as_times, owners_of
from fgm._measures.instants import instants
from fgm._measures.ticks import Ties
from fgm._process.rate import Rate
from fgm._support import allocation, checks
from fgm._support.public import public
from fgm._support.types import Seed
from fgm._surrogates import conversions
from fgm._surrogates.imitator import Imitator
from fgm._surrogates.plan import Plan, Room
from fgm._surrogates.steady import steady_plan
from fgm._surrogates.varying import Varying

RATES = ("log", "day", "week")
METHODS = ("copula", "shuffle")
TIMESTAMPS = ("s", "ms")


class Surrogate:
    """Takes the arguments of `surrogate`; `options` are those for `fit`, with None for a default.

    Attributes
    ----------
    real : Sequences
    plan : Plan
        Its pieces have yet to go through `spelled`, in order.
    """

    def __init__(
        self,
        events: Events,
        room: Room,
        *,
        rate: Rate | Period | None,
        speed: float,
        timestamps: str | None,
        n: int | None,
        duration: float | datetime.timedelta | np.timedelta64 | None,
        method: str,
        ties: Ties,
        rng: Seed,
        **options: Any,
    ) -> None:
        speed, generator = checks.real("speed", speed, above=0), as_generator(rng)
        shuffles = checks.choice("method", method, METHODS) == "shuffle"
        if isinstance(rate, str):
            checks.choice("rate", rate, RATES)
        if timestamps is not None:
            checks.choice("timestamps", timestamps, TIMESTAMPS)
        n, span = _length(n, duration, speed)
        options = {name: value for name, value in options.items() if value is not None}
        checks.choice("match", options.get("match", "memory"), MATCHES)
        given = {
            name
            for name, value in {**options, "n": n, "duration": span}.items()
            if value is not None
        }
        if shuffles:
            _refuse(given, "--method shuffle keeps the log's own intervals")
        listed = events.style.holds_intervals
        if listed and (timestamps or rate is not None):
            events = as_times(events)
        if timestamps and not events.style.dated:
            require_seconds(float(events.values[-1]) / 10**events.style.decimals, "--timestamps")
        self.real = real = Sequences(events, ties)
        if not real.iets.size and events.owners is None:
            raise ValueError("the log has no interval: that takes two events")

        imitator = partial(Imitator, shuffles=shuffles, rng=generator, **options)
        if rate is None:
            plan = steady_plan(real, imitator(n=n, duration=span), generator, room)
        elif events.owners is None:
            family = options.get("distribution", "empirical") != "empirical"
            plan = Varying(real, rate, spread=family).single(imitator, n, span, generator, room)
        else:
            if options.get("distribution") == "empirical":
                given.remove("distribution")
            _refuse(given - {"match", "duration"}, "with --rate each group keeps its own intervals")
            match = options.get("match", "memory" if shuffles else "rank")
            plan = Varying(real, rate, spread=False).groups(match, span, generator, room)

        self.plan: Plan = plan
        self._spellings: list[Callable[[Events], Events]] = []
        if speed != 1:
            self._spellings.append(conversions.Faster(events, speed, plan.span))
        if timestamps:
            self._spellings.append(conversions.AsTimestamps(timestamps))
        elif listed and rate is not None:
            self._spellings.append(conversions.AsIntervals())
        if not events.style.dated and (timestamps or rate in RATES[1:]):
            plan.notes.append("Plain numbers count as seconds, unless --unit says otherwise.")
        if events.columns:
            plan.notes.append("The carried cells are the log's real data, not anonymised.")

    def spelled(self, piece: Events) -> Events:
        for spelling in self._spellings:
            piece = spelling(piece)
        return piece


def _length(n: Any, duration: Any, speed: float) -> tuple[int | None, float | None]:
    """The duration is the result's, so before `speed` it is that many times as long."""
    if n is not None and duration is not None:
        raise TypeError("give n or duration, not both")
    if isinstance(duration, datetime.timedelta | np.timedelta64):
        duration = float(instants(duration)[0])
    if duration is not None:
        duration = checks.real("duration", checks.real("duration", duration, at_least=0) * speed)
    return None if n is None else checks.whole("n", n), duration


def _refuse(names: set[str], reason: str) -> None:
    if names:
        name = min(names)
        raise ValueError(f"{reason}, so takes no {'-n' if name == 'n' else f'--{name}'}")


@public
def surrogate(
    log: Any,
    *,
    match: str | None = None,
    rate: Rate | Period | None = None,
    carry: str | Iterable[str] | Mapping[str, str] | None = None,
    speed: float = 1.0,
    timestamps: Literal["s", "ms"] | None = None,
    n: int | None = None,
    duration: float | datetime.timedelta | np.timedelta64 | None = None,
    method: str = "copula",
    distribution: Any = None,
    copula: str | None = None,
    lags: int | None = None,
    ties: Ties = "keep",
    rng: Seed = None,
    **reading: Any,
) -> EventLog:
    """A synthetic log like a real one, with its ids and its kind of timestamps.

    Parameters
    ----------
    log : EventLog, or whatever `read_events` takes
        With groups, each gets its own sequence.
    match, distribution, copula, lags : optional
        As in `fit`. Groups under a rate keep their own intervals, so they take `match` alone,
        and its default is "rank".
    rate : {"log", "day", "week"}, a period, or the log's Rate, optional
        Keep the log's own course in time, or its cycle.
    carry : names, a mapping from old names to new, or "all", optional
        Each event gets these cells of a real row that followed a like interval. They are real
        data, not anonymised. The default is the columns that the log was read with.
    speed : float
        Time passes this many times as fast, a cycle included.
    timestamps : {"s", "ms"}, optional
        In place of the log's times, a column ``timestamp`` that counts from 0.
    n, duration : optional
        The number of intervals, or the span of time, for each group. The default is the log's.
    method : {"copula", "shuffle"}
        Draw from a fitted model, or reorder the very same intervals.
    ties : {"keep", "merge"}
        Events at the same time give intervals of zero, or count as one event.
    rng : optional
        Whatever `numpy.random.default_rng` takes.
    **reading
        Options of `read_events`, such as ``by=``, where `log` has yet to be read.

    Returns
    -------
    EventLog
        Its ``notes`` name the model.

    Examples
    --------
    >>> import pandas
    >>> times = fgm.Process(fgm.Exponential(60), 0.2).events(86_400, rng=1)
    >>> frame = pandas.DataFrame({"time": times, "size": range(times.size)})
    >>> trace = fgm.surrogate(frame, carry="size", speed=4, timestamps="ms", rng=2)
    >>> list(trace.to_pandas()), len(trace) == times.size
    (['timestamp', 'size'], True)
    """
    if not isinstance(log, EventLog):
        log = read_events(log, carry=carry, **reading)
    elif reading:
        raise TypeError(f"{min(reading)} is no option of surrogate for a log that is already read")
    elif carry is not None:
        log = with_columns(log, carry)
    bytes_each = 48 + 16 * len(events_of(log).columns)

    def room(count: float) -> None:
        way_out = "ask for fewer, or use the command fgm surrogate, which writes them in pieces"
        allocation.require_room(count, bytes_each, "events", way_out)

    made = Surrogate(
        events_of(log),
        room,
        rate=rate,
        speed=speed,
        timestamps=timestamps,
        n=n,
        duration=duration,
        method=method,
        ties=ties,
        rng=rng,
        distribution=distribution,
        match=match,
        copula=copula,
        lags=lags,
    )
    pieces = [made.spelled(piece) for piece, _ in made.plan.pieces]
    events = joined(pieces)
    if not (events.values.size or events.style.holds_intervals):
        raise ValueError(f"no event fell within duration = {duration}, and a log needs one")
    return log_of(events, tuple(made.plan.notes))


def joined(pieces: list[Events]) -> Events:
    """One record, without the keys of groups that got no event."""
    first = pieces[0]
    columns = {
        name: np.concatenate([each.columns[name] for each in pieces]) for name in first.columns
    }
    whole = replace(first, values=np.concatenate([each.values for each in pieces]), columns=columns)
    if first.owners is None:
        return whole
    owners = np.concatenate([owners_of(each) for each in pieces])
    present = np.bincount(owners, minlength=len(first.keys)) > 0
    keys = tuple(itertools.compress(first.keys, present))
    return replace(whole, keys=keys, owners=(np.cumsum(present) - 1)[owners])
