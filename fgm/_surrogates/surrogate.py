"""One rearrangement of a log, in one call: a fit, and a run of it."""

from __future__ import annotations

from typing import Any, Literal

from fgm._fitting.rates import Period
from fgm._kernels.keys import as_generator
from fgm._logs.arrays import as_log
from fgm._logs.events import Events
from fgm._logs.log import EventLog, events_of, log_of
from fgm._logs.options import Carry
from fgm._logs.seconds import named_unit
from fgm._logs.sequences import Sequences
from fgm._measures.ticks import Ties
from fgm._process.rate import Rate
from fgm._support import checks
from fgm._support.doubt import doubt
from fgm._support.durations import Duration
from fgm._support.public import public
from fgm._support.types import Seed
from fgm._surrogates import likeness
from fgm._surrogates.fitted import FittedLog
from fgm._surrogates.fitting import fit_events
from fgm._surrogates.model import memory_check
from fgm._surrogates.options import FitOptions, SampleOptions
from fgm._surrogates.output import joined
from fgm._surrogates.run import CapacityCheck, Run
from fgm._surrogates.traces.doubts import doubt_carried_cells


@public
def surrogate(
    log: Any,
    *,
    match: str | None = None,
    rate: Rate | Period | None = None,
    fold: bool = False,
    carry: Carry | None = None,
    speed: float = 1.0,
    timestamps: Literal["s", "ms"] | None = None,
    n: int | None = None,
    duration: Duration | None = None,
    method: str = "copula",
    distribution: Any = None,
    copula: str | None = None,
    lags: int | None = None,
    ties: Ties = "keep",
    rng: Seed = None,
    **reading: Any,
) -> EventLog:
    """A synthetic log like a real one, with its ids and its kind of timestamps.

    It rearranges this one log, as a null model should. For other runs of the log's source, for
    longer runs, or for many, use `fit_log`.

    Parameters
    ----------
    log : EventLog, file, DataFrame, array of times, or TemporalNetwork
        With ids (``by=``), each gets its own sequence.
    match, distribution, copula, lags : optional
        As in `fit`. Groups under a rate draw on their own intervals, so they take `match`
        alone, and its default is "rank".
    rate : {"log", "day", "week"}, a period, or the log's Rate, optional
        Keep the log's own course in time, or its cycle.
    fold : bool
        Take the cycle as it stands in the log, even if that is too short to confirm it.
    carry : names, a mapping from old names to new, or "all", optional
        Each event gets these cells of a real row that followed a like interval. They are real
        data, not anonymised. The default is the columns that the log was read with.
    speed : float
        Time passes this many times as fast, a cycle included.
    timestamps : {"s", "ms"}, optional
        In place of the log's times, a column ``timestamp`` that counts from 0.
    n : int, optional
        The number of intervals of each group. The default is the log's.
    duration : number, timedelta or str, optional
        Or the span of time, such as ``"2h"``. Each group keeps its rate over the log's whole span.
    method : {"copula", "shuffle"}
        Draw from a fitted model, or reorder the log's intervals. A rate then stretches them.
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

    Warns
    -----
    FgmWarning
        Where `compare` finds the result far from the log.

    See Also
    --------
    fit_log : A model that is fitted once, and whose runs vary.
    surrogate_test : A p-value from many surrogates.

    Examples
    --------
    >>> fgm.surrogate(fgm.example_log(), match="bursts", rate="day", rng=1)
    <EventLog: 5,196 events from 2024-03-04T07:10:09 to 2024-03-31T21:37:44>
    """
    fitting, sampling = surrogate_options(
        match=match,
        rate=rate,
        fold=fold,
        speed=speed,
        timestamps=timestamps,
        n=n,
        duration=duration,
        method=method,
        distribution=distribution,
        copula=copula,
        lags=lags,
        ties=ties,
    )
    events = events_of(as_log(log, carry=carry, **reading))
    fitted = fit_events(events, fitting)
    run = surrogate_run(events, fitted, sampling, rng, memory_check(fitted))
    first = likeness.FirstEvents()
    made = joined([run.spelled(first.add(piece)) for piece, _ in run.plain_pieces()])
    if rate is not None and events.keys and not (made.values.size or made.style.holds_intervals):
        raise ValueError(f"no event fell within duration = {duration}, and a log needs one")
    if made.values.size:
        real = Sequences(events, ties)
        likeness.doubt_if_far(likeness.compare_largest(real, first.sequences()), real, fitting)
    return log_of(made, run.notes)


def surrogate_options(
    *, n: Any, duration: Any, speed: float, timestamps: str | None, **for_fitting: Any
) -> tuple[FitOptions, SampleOptions]:
    if n is not None and duration is not None:
        raise TypeError("give n or duration, not both")
    fitting = FitOptions(**for_fitting, for_surrogate=True, for_a_duration=duration is not None)
    for name, value in {"duration": duration, "n": n}.items():
        if value is not None and fitting.shuffles:
            raise ValueError(
                f'method="shuffle" keeps the log\'s own intervals, so takes no {name}='
            )
    sampling = SampleOptions(
        n=None if n is None else checks.whole("n", n) + 1,
        duration=duration,
        speed=speed,
        timestamps=timestamps,
        for_surrogate=True,
    )
    return fitting, sampling


def surrogate_run(
    events: Events,
    fitted: FittedLog,
    sampling: SampleOptions,
    rng: Seed,
    check_capacity: CapacityCheck,
) -> Run:
    if sampling.n is not None and fitted.keys and fitted.clock.rate is not None:
        raise ValueError("under a rate each group has its own number of events, so takes no n=")
    run = Run(fitted, sampling, as_generator(rng), check_capacity)
    doubt_carried_cells(events, fitted.clock.rate)
    style = events.style
    if style.unit not in (None, "s") and not sampling.timestamps:
        text = (
            f"the surrogate counts seconds, though the log counts {style.unit}; the runs of a "
            "model from fit_log (the command fgm fit) keep the log's unit"
        )
        run.remarks.append(f"Note: {text}.")
        if named_unit(style):  # Its column's name then says otherwise.
            doubt(text)
    return run
