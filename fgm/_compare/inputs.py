"""From what the user passes to the data and the runs that are compared."""

import itertools
import os
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from fgm._compare.model_runs import LogSampler, draw_run, runs_like
from fgm._compare.series import FEWEST_INTERVALS, intervals_of
from fgm._compare.units import in_common_unit
from fgm._logs.arrays import as_log
from fgm._logs.events import Events
from fgm._logs.log import EventLog, events_of
from fgm._logs.read import with_columns
from fgm._logs.seconds import doubt_seconds
from fgm._measures.ticks import Ties, apply_ties
from fgm._networks.result import TemporalNetwork
from fgm._process.process import Process, model_of
from fgm._process.strata import require_no_negatives
from fgm._support.doubt import doubt
from fgm._support.types import Floats, Integers

FEWEST_RUNS = 5
# Fewer runs of a long log keep the wait short; chance matters less there.
_MOST_RUNS = 15
_VALUES_IN_ALL_RUNS = 3_000_000
_COST_OF_AN_EVENT_WITH_IDS = 10
# These say how a file is spelled, and a surrogate spells it in its own way.
_SPELLING = (
    *("time", "format", "unit", "tz", "sheet", "dayfirst", "decimal", "encoding"),
    *("sep", "header", "skiprows"),
)
_FEWEST_SORTED_VALUES = 20
_TAKEN_AS_INTERVALS = "plain arrays are taken as intervals; for event times, pass intervals=False"
_FAR_APART = 100


@dataclass(frozen=True)
class LogInput:
    """A log that has yet to be read.

    Attributes
    ----------
    name : str
        What messages call it.
    read : callable
        Takes ``carry`` and the options of `read_events`.
    shared, own : mapping
        The options that were given for both logs, and for this one alone.
    unit_argument : str
        How to set this log's unit, with {} for the unit.
    is_table : bool
        Whether it is a file or a frame, whose columns come along unless some are named.
    """

    name: str
    read: Callable[..., EventLog]
    shared: Mapping[str, Any]
    own: Mapping[str, Any]
    unit_argument: str
    can_read_again: bool = True
    is_table: bool = True

    def load(self, carry: Any, **defaults: Any) -> EventLog:
        return self.read(carry=carry, **{**defaults, **self.shared, **self.own})


class Subject(NamedTuple):
    """The data, or one run. Plain intervals have no log."""

    iets: Floats
    log: EventLog | None = None
    rows: Integers | None = None  # of the events that end the intervals

    @property
    def events(self) -> Events | None:
        return None if self.log is None else events_of(self.log)


@dataclass
class Inputs:
    """`runs` may be gone through only once, unless it is a list."""

    data: Subject
    first_run: Subject
    runs: Iterable[Subject]
    run_count: int
    compares_columns: bool = True
    columns_were_named: bool = False
    notes: list[str] = field(default_factory=list)

    @property
    def references(self) -> list[Subject]:
        """Those that set the points of the measures. Two single logs have an equal say."""
        return [self.data, self.first_run] if self.run_count == 1 else [self.data]


def prepare(
    real: Any,
    other: Any,
    rng: np.random.Generator,
    *,
    ties: Ties = "keep",
    carry: Any = None,
    real_options: Mapping[str, Any] | None = None,
    other_options: Mapping[str, Any] | None = None,
    **reading: Any,
) -> Inputs:
    """Takes the arguments of `compare`."""
    shared = {name: value for name, value in reading.items() if value is not None}
    real = _as_input(real, "real", shared, real_options)
    other = _as_input(other, "other", shared, other_options)
    if shared and not any(isinstance(each, LogInput) and each.shared for each in (real, other)):
        raise TypeError(f"{min(shared)}= is no option of compare, unless a log has yet to be read")
    return load_inputs(real, other, carry=carry, ties=ties, rng=rng)


def read_intervals(given: Any, *, ties: Ties = "keep", **reading: Any) -> Floats:
    """The pooled intervals of whatever `compare` takes as the data."""
    source = _as_input(given, "real", reading, None)
    if reading and not isinstance(source, LogInput):
        raise TypeError(f"{min(reading)}= is no option for plain intervals")
    return _data(source, ties).iets


def _as_input(
    given: Any, side: str, shared: Mapping[str, Any], own: Mapping[str, Any] | None
) -> Any:
    """A LogInput for whatever stands for a log. Models and plain intervals stay as they are."""
    if isinstance(given, Process | LogSampler):
        if own:
            raise TypeError(f"{side}_options= is for a log, but that is a model")
        return given
    if not isinstance(own, Mapping | None):
        raise TypeError(
            f"{side}_options= must be a dict of the options of read_events, got {own!r}"
        )
    if isinstance(given, EventLog | TemporalNetwork):
        shared = {}
    elif not (own or "intervals" in shared or _is_log(given, has_options=bool(shared))):
        return given
    is_path = isinstance(given, str | os.PathLike)
    return LogInput(
        name=os.fspath(given) if is_path else f"the {side} log",
        read=partial(as_log, given),
        shared=shared,
        own=own or {},
        unit_argument=f'{side}_options={{{{"unit": "{{}}"}}}}',
        can_read_again=not (is_path and given == "-"),
        is_table=is_path or hasattr(given, "columns"),
    )


def _is_log(given: Any, *, has_options: bool) -> bool:
    if isinstance(given, str | os.PathLike):
        return True
    if hasattr(given, "columns"):  # A frame whose columns have no names holds rows of intervals.
        return has_options or any(isinstance(name, str) for name in given.columns)
    return getattr(getattr(given, "dtype", None), "kind", None) == "M"


def load_inputs(
    real: Any, other: Any, *, carry: Any, ties: Ties, rng: np.random.Generator
) -> Inputs:
    """Each of `real` and `other` is a LogInput, plain intervals or a model."""
    if isinstance(real, Process | LogSampler):
        raise TypeError("the data come first and the model second, but iets is a model")
    if isinstance(carry, Iterable) and not isinstance(carry, str | Mapping):
        carry = list(carry)
    compares_columns = carry not in ([], {})
    notes: list[str] = []
    if isinstance(other, LogSampler):
        inputs = _against_log_model(real, other, carry, ties, rng, notes)
    elif isinstance(real, LogInput) and isinstance(other, LogInput):
        real_log, other_log = _read_both(real, other, carry, notes)
        run = _subject(other_log, other.name, ties)
        inputs = Inputs(_subject(real_log, real.name, ties), run, [run], 1)
    else:
        if carry:
            raise TypeError("carry= needs two logs, or a log and a LogModel")
        inputs = _of_intervals(real, other, ties, rng, notes)
    inputs.compares_columns = compares_columns
    inputs.columns_were_named = compares_columns and carry not in (None, "all")
    means = [each.iets.mean() for each in (inputs.data, inputs.first_run)]
    if min(means) > 0 and max(means) > _FAR_APART * min(means):
        notes.append("The mean intervals are far apart. Do both logs count in the same unit?")
    inputs.notes = notes
    return inputs


def _subject(log: EventLog, name: str, ties: Ties) -> Subject:
    iets = log.intervals()
    rows = np.arange(iets.size) + (not events_of(log).style.holds_intervals)
    kept = apply_ties(iets, ties)
    if kept.size < FEWEST_INTERVALS or not kept.any():
        raise ValueError(
            f"{name} has too few events to compare: that takes at least {FEWEST_INTERVALS} "
            "intervals, not all of them zero"
        )
    return Subject(intervals_of(name, kept)[0], log, rows if ties == "keep" else rows[iets != 0])


def _data(real: Any, ties: Ties) -> Subject:
    if isinstance(real, LogInput):
        return _subject(real.load(None), real.name, ties)
    rows = intervals_of("iets", real)
    if len(rows) > 1 or not rows.any():
        raise ValueError("iets must be one sequence of intervals, not all of them zero")
    return _plain(rows[0], "iets", ties)


def _plain(iets: Floats, name: str, ties: Ties) -> Subject:
    return Subject(intervals_of(name, apply_ties(iets, ties))[0])


def _run_count(cost: int) -> int:
    return min(max(_VALUES_IN_ALL_RUNS // cost, FEWEST_RUNS), _MOST_RUNS)


def _with_runs(data: Subject, runs: Iterator[Subject], count: int) -> Inputs:
    first = next(runs)
    return Inputs(data, first, itertools.chain([first], runs), count)


def _of_intervals(
    real: Any, other: Any, ties: Ties, rng: np.random.Generator, notes: list[str]
) -> Inputs:
    """At least one of the two is a Process or plain intervals."""
    data = _data(real, ties)
    if isinstance(other, Process):
        require_no_negatives(model_of(other).marginal)
        count = _run_count(data.iets.size)
        drawn = (other.sample(data.iets.size, rng=rng) for _ in range(count))
        return _with_runs(data, (Subject(apply_ties(run, ties)) for run in drawn), count)
    if isinstance(other, LogInput):
        runs = [_subject(other.load(None), other.name, ties)]
    else:
        runs = [_plain(row, "other", ties) for row in intervals_of("other", other)]
    rising = [_looks_like_times(each) for each in (data, runs[0])]
    if all(rising):
        doubt(f"both arrays never fall, and {_TAKEN_AS_INTERVALS}")
    elif any(rising):
        notes.append(f"One array never falls, and {_TAKEN_AS_INTERVALS}.")
    return Inputs(data, runs[0], runs, len(runs))


def _looks_like_times(subject: Subject) -> bool:
    steps = np.diff(subject.iets)
    is_rising = steps.min() >= 0 and np.count_nonzero(steps) >= _FEWEST_SORTED_VALUES
    return subject.log is None and bool(is_rising)


def _against_log_model(
    real: Any, model: LogSampler, carry: Any, ties: Ties, rng: np.random.Generator, notes: list[str]
) -> Inputs:
    example = draw_run(model, rng)
    if isinstance(real, LogInput):
        data = _subject(_read_like(real, example, carry, notes), real.name, ties)
    else:
        data = _data(real, ties)
        if _looks_like_times(data):
            doubt(f"the array never falls, and {_TAKEN_AS_INTERVALS}")
    has_ids = data.events is not None and data.events.keys
    count = _run_count(data.iets.size * (_COST_OF_AN_EVENT_WITH_IDS if has_ids else 1))
    drawn = runs_like(data.iets, data.events, model, example, count, rng, notes)
    return _with_runs(data, (_subject(run, "a run of the model", ties) for run in drawn), count)


def _read_like(real: LogInput, example: EventLog, carry: Any, notes: list[str]) -> EventLog:
    """With the ids, the columns and the unit that the model has, as far as the log has them."""
    made = events_of(example)
    if carry is None and made.columns:
        carry = "all"
    carry = carry or None
    attempts: list[tuple[Any, dict[str, Any]]] = [(carry, {})]
    if made.keys and made.style.id_names and all(made.style.id_names):
        attempts.insert(0, (carry, {"by": list(made.style.id_names)}))
    if carry == "all":
        attempts.append((None, {}))
    log = _first_that_reads(real, attempts if real.can_read_again else attempts[:1])
    if "unit" not in real.own:
        log, remarks = in_common_unit(log, example, real.name, real.unit_argument)
        notes += remarks
    _doubt_mixed_units(log, example)
    return log


def _first_that_reads(source: LogInput, attempts: list[tuple[Any, dict[str, Any]]]) -> EventLog:
    for carry, defaults in attempts[:-1]:
        try:
            return source.load(carry, **defaults)
        except (ValueError, TypeError):
            continue
    carry, defaults = attempts[-1]
    return source.load(carry, **defaults)


def _read_both(
    real: LogInput, other: LogInput, carry: Any, notes: list[str]
) -> tuple[EventLog, EventLog]:
    # The other log has a renamed column under its new name.
    other_carry = list(carry.values()) if isinstance(carry, Mapping) else carry
    real_log = _read(real, carry)
    try:
        other_log = _read(other, other_carry)
    except ValueError:
        spelling = [name for name in _SPELLING if name in other.shared and name not in other.own]
        if not (spelling and other.can_read_again):
            raise
        shared = {name: value for name, value in other.shared.items() if name not in spelling}
        other_log = _read(replace(other, shared=shared), other_carry)
        arguments = ", ".join(f"{name}=" for name in spelling)
        notes.append(f"{arguments} did not fit {other.name}, so it is read without.")
    if carry is None:
        real_log = real_log if real.is_table else _with_columns_like(real_log, other_log)
        other_log = other_log if other.is_table else _with_columns_like(other_log, real_log)

    # A unit shrinks or stretches a log that already counts seconds, so only one of them can gain.
    remarks: list[str] = []
    if "unit" not in other.own:
        other_log, remarks = in_common_unit(other_log, real_log, other.name, other.unit_argument)
    if "unit" not in real.own and not remarks:
        real_log, remarks = in_common_unit(real_log, other_log, real.name, real.unit_argument)
    notes += remarks
    _doubt_mixed_units(real_log, other_log)
    return real_log, other_log


def _read(source: LogInput, carry: Any) -> EventLog:
    """With all its columns, unless some are named or they cannot be had."""
    if carry is not None or not source.is_table:
        return source.load(carry or None)
    return _first_that_reads(source, [("all", {}), (None, {})][: 1 + source.can_read_again])


def _with_columns_like(log: EventLog, example: EventLog) -> EventLog:
    """A log that was read without its columns fetches them, if the other log has some."""
    if events_of(example).columns and not events_of(log).columns:
        with suppress(ValueError, OSError):
            return with_columns(log, "all")
    return log


def _doubt_mixed_units(*logs: EventLog) -> None:
    """Beside dates or a known unit, plain numbers are taken for seconds."""
    styles = [events_of(log).style for log in logs]
    if any(style.dated or style.unit for style in styles):
        for style in styles:
            doubt_seconds(style)
