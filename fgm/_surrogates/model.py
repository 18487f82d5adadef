"""A fitted model of a log, which draws runs."""

from __future__ import annotations

import io
import os
import textwrap
from collections.abc import Iterator
from typing import Any, Literal, final

import numpy as np

from fgm._kernels.keys import as_generator, draw_key
from fgm._logs.log import EventLog, log_of
from fgm._process.rate import Rate
from fgm._support import allocation, checks
from fgm._support.durations import Duration
from fgm._support.progress import progress_line
from fgm._support.public import public
from fgm._support.threads import run_tasks
from fgm._support.types import Seed
from fgm._surrogates import storage
from fgm._surrogates.fitted import FittedLog
from fgm._surrogates.options import SampleOptions
from fgm._surrogates.output import joined
from fgm._surrogates.run import CapacityCheck, Run

_BYTES_FOR_EVENT = 48  # while the pieces of a run are joined
_BYTES_FOR_CELL = 16
_LINE_WIDTH = 88


@public
@final
class LogModel:
    """A model of an event log, as `fit_log` and `load_model` give it. Immutable.

    Printing it says what the fit found, what its runs keep, and which real data it holds. It can
    be pickled, and threads may share it. A seed gives the same run within one release of fgm.

    See Also
    --------
    fit_log : Makes one.
    surrogate : One rearrangement of a log, in one call.

    Examples
    --------
    >>> model = fgm.fit_log(fgm.example_log())
    >>> print(model)
    A model of 5,196 events over 27.6 days from 2024-03-04.
    Rate: a daily cycle, from 0.03 to 2.89 times the mean.
    Intervals: bursty (burstiness 0.67). Runs keep their distribution, and the bursts at
      every time scale.
    Runs: they vary as other logs of the same source would. The log shows no long memory
      (Hurst exponent H = 0.5).
    Real data held: 5,195 intervals, in order, which give away the event times.
    """

    __slots__ = ("_fitted",)
    _fitted: FittedLog

    def __init__(self) -> None:
        raise TypeError("a LogModel comes from fit_log or load_model")

    def sample(
        self,
        *,
        n: int | None = None,
        duration: Duration | None = None,
        start: Any = None,
        rng: Seed = None,
        speed: float = 1,
        mean_rate: float | None = None,
        rate: Rate | None = None,
        timestamps: Literal["s", "ms"] | None = None,
        prefix_hits: float | None = None,
        tool: Literal["aiperf", "guidellm", "vllm", "sglang"] | None = None,
        workers: int = 1,
    ) -> EventLog:
        """Draws one run, which starts at a random moment in the life of the log's source.

        With no length given, it lasts as long as the log. A model without ids that was fitted with
        ``vary=False`` then gives the log's number of events instead, from its first one on.

        Parameters
        ----------
        n : int, optional
            The number of events, of all ids together. With `duration`, the model is made denser
            or sparser so that exactly these fill that time.
        duration : number, timedelta or str, optional
            Such as ``"90s"``, ``"2h"`` or ``"30d"``. A number counts as the log's intervals do,
            which is in seconds for dates.
        start : date, str or number, optional
            When the run begins, such as ``"2025-01-06 09:00"``; by default when the log did. A
            cycle follows the calendar. A date without a zone is on the log's own clock.
        rng : optional
            Whatever `numpy.random.default_rng` takes.
        speed : float
            Time passes this many times as fast, a cycle included.
        mean_rate : float, optional
            The events a second that this run has on average, before `rate`. A cycle keeps its
            period.
        rate : Rate, optional
            A ramp or a spike, which multiplies the model's own rate. Its edges are dates, or count
            from the run's start. One that repeats after whole days follows the calendar.
        timestamps : {"s", "ms"}, optional
            In place of the log's times, a column ``timestamp`` that counts from the run's start.
        prefix_hits : float, optional
            For requests to a language model that have no block ids: adds a column ``hash_ids``,
            with an id for each 512 tokens of input, of which this share has come before.
        tool : {"aiperf", "guidellm", "vllm", "sglang"}, optional
            Gives the columns and the unit of time that this load tester reads. The last of the
            result's ``notes`` is its command, for a result saved as ``trace.jsonl``.
        workers : int
            Threads that share the ids; -1 uses every processor. The result does not depend on it.

        Returns
        -------
        EventLog
            With the log's ids, carried columns and kind of timestamps. A short run may be empty.

        See Also
        --------
        samples : Several runs.
        chunks : A run that is too long to hold.

        Examples
        --------
        >>> model = fgm.fit_log(fgm.example_log())
        >>> model.sample(n=1000, duration="2d", start="2025-01-06", rng=1)
        <EventLog: 1,000 events from 2025-01-06T06:18:57.400 to 2025-01-07T23:50:16.100>
        """
        options = SampleOptions(
            n=n,
            duration=duration,
            start=start,
            speed=speed,
            mean_rate=mean_rate,
            rate=rate,
            timestamps=timestamps,
            prefix_hits=prefix_hits,
            tool=tool,
            workers=workers,
        )
        return self._whole_run(options, as_generator(rng))

    def samples(
        self, count: int, *, rng: Seed = None, first: int = 0, workers: int = 1, **options: Any
    ) -> list[EventLog]:
        """Draws several independent runs.

        Parameters
        ----------
        count : int
            How many. With the same `rng`, fewer runs are the first of more.
        rng : optional
            Whatever `numpy.random.default_rng` takes.
        first : int
            The number of the first run, so that an ensemble can be made in parts.
        workers : int
            Threads that share the runs; -1 uses every processor. The result does not depend on it.
        **options
            Those of `sample`.

        Returns
        -------
        list of EventLog

        Examples
        --------
        >>> model = fgm.fit_log(fgm.example_log())
        >>> [len(run) for run in model.samples(3, duration="7d", rng=1)]
        [1359, 1157, 1253]
        """
        count = checks.whole("count", count)
        first = checks.whole("first", first)
        workers = checks.thread_count(workers)
        checked = sample_options(options)
        key = draw_key(rng)
        finished = []
        with progress_line("drawing") as show:

            def draw(number: int) -> EventLog:
                run = self._whole_run(checked, generator_of_run(key, number), of=count)
                finished.append(number)
                show(len(finished) / count)
                return run

            return run_tasks(draw, range(first, first + count), workers)

    def chunks(self, *, rng: Seed = None, **options: Any) -> Iterator[EventLog]:
        """Draws one run in pieces, so that memory does not grow with its length.

        Parameters
        ----------
        rng : optional
            Whatever `numpy.random.default_rng` takes.
        **options
            Those of `sample`.

        Returns
        -------
        iterator of EventLog
            In order of time, and none empty. Together they are what `sample` gives.

        Examples
        --------
        >>> model = fgm.fit_log(fgm.example_log())
        >>> [len(piece) for piece in model.chunks(n=300_000, rng=1)]
        [131072, 131072, 37856]
        """
        run = Run(self._fitted, sample_options(options), as_generator(rng))
        return (
            log_of(joined([piece]), run.notes) for piece, _ in run.pieces() if piece.values.size
        )

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes the model to a file, for `load_model`. A failure leaves an older file as it was.

        The file holds real data, as printing the model says.

        Parameters
        ----------
        path : str or path-like
            Any name; the manual ends it in ``.fgm``.

        Examples
        --------
        >>> fgm.fit_log(fgm.example_log()).save("messages.fgm")
        >>> len(fgm.load_model("messages.fgm").sample(n=10, rng=1))
        10
        """
        storage.save(self._fitted, path)

    def _whole_run(self, options: SampleOptions, rng: np.random.Generator, of: int = 1) -> EventLog:
        run = Run(self._fitted, options, rng, memory_check(self._fitted, of))
        pieces = []
        with progress_line("drawing", wanted=of == 1) as show:
            for piece, share in run.pieces():
                pieces.append(piece)
                show(share)
        command = run.finishing.command("trace.jsonl")
        return log_of(joined(pieces), (*run.notes, command) if command else run.notes)

    def __repr__(self) -> str:
        fitted = self._fitted
        lines = [*fitted.summary, f"Real data held: {'; '.join(fitted.real_data)}."]
        return "\n".join(textwrap.fill(line, _LINE_WIDTH, subsequent_indent="  ") for line in lines)

    def __getstate__(self) -> bytes:
        buffer = io.BytesIO()
        storage.write_model(self._fitted, buffer)
        return buffer.getvalue()

    def __setstate__(self, state: bytes) -> None:
        self._fitted = storage.read_model(io.BytesIO(state))

    def __deepcopy__(self, memo: object) -> LogModel:
        return self


def log_model_of(fitted: FittedLog) -> LogModel:
    model = LogModel.__new__(LogModel)
    model._fitted = fitted  # noqa: SLF001
    return model


def fitted_of(model: LogModel) -> FittedLog:
    """The one way into a model for the rest of the package."""
    return model._fitted  # noqa: SLF001


def sample_options(options: dict[str, Any]) -> SampleOptions:
    known = LogModel.sample.__kwdefaults__ or {}
    if unknown := options.keys() - known.keys():
        raise TypeError(f"{min(unknown)} is no option of sample")
    return SampleOptions(**options)


def generator_of_run(key: int, number: int) -> np.random.Generator:
    return np.random.default_rng(np.random.SeedSequence(key, spawn_key=(number,)))


def memory_check(fitted: FittedLog, runs: int = 1) -> CapacityCheck:
    bytes_each = _BYTES_FOR_EVENT + _BYTES_FOR_CELL * len(fitted.rows.real_cells)
    hint = "ask for fewer, or take them in pieces, from LogModel.chunks or from the commands"
    return lambda count: allocation.require_room(count * runs, bytes_each, "events", hint)
