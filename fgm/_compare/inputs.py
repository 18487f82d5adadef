"""From what the user passes to the data and the runs that are compared."""

import itertools
import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from fgm._compare.model_runs import LogSampler, draw_run, runs_like
from fgm._compare.reading import LogInput, read_both, read_like
from fgm._compare.series import FEWEST_INTERVALS, intervals_of
from fgm._logs.arrays import as_log
from fgm._logs.events import Events
from fgm._logs.log import EventLog, events_of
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
_FEWEST_SORTED_VALUES = 20
_TAKEN_AS_INTERVALS = "plain arrays are taken as intervals; for event times, pass intervals=False"
_FAR_APART = 100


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
    elif (_is_list_of_logs(given) and side == "other") or not (
        own or "intervals" in shared or _is_log(given, has_options=bool(shared))
    ):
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


def _is_list_of_logs(given: Any) -> bool:
    is_list = isinstance(given, list | tuple) and len(given) > 0
    return is_list and all(isinstance(each, EventLog | TemporalNetwork) for each in given)


def load_inputs(
    real: Any, other: Any, *, carry: Any, ties: Ties, rng: np.random.Generator
) -> Inputs:
    """Each is a LogInput or plain intervals. `other` may also be a model, or a list of logs."""
    if isinstance(real, Process | LogSampler):
        raise TypeError("the data come first and the model second, but iets is a model")
    if isinstance(carry, Iterable) and not isinstance(carry, str | Mapping):
        carry = list(carry)
    compares_columns = carry not in ([], {})
    notes: list[str] = []
    if isinstance(other, LogSampler):
        inputs = _against_log_model(real, other, carry, ties, rng, notes)
    elif isinstance(real, LogInput) and isinstance(other, LogInput):
        real_log, other_log = read_both(real, other, carry, notes)
        run = _subject(other_log, other.name, ties)
        inputs = Inputs(_subject(real_log, real.name, ties), run, [run], 1)
    elif isinstance(real, LogInput) and _is_list_of_logs(other):
        inputs = _against_logs(real, other, carry, ties, notes)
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
        return _subject(real.load(), real.name, ties)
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
        runs = [_subject(other.load(), other.name, ties)]
    elif _is_list_of_logs(other):
        runs = [_subject(as_log(run), "a run", ties) for run in other]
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
        data = _subject(read_like(real, example, carry, notes), real.name, ties)
    else:
        data = _data(real, ties)
        if _looks_like_times(data):
            doubt(f"the array never falls, and {_TAKEN_AS_INTERVALS}")
    has_ids = data.events is not None and data.events.keys
    count = _run_count(data.iets.size * (_COST_OF_AN_EVENT_WITH_IDS if has_ids else 1))
    drawn = runs_like(data.iets, data.events, model, example, count, rng, notes)
    return _with_runs(data, (_subject(run, "a run of the model", ties) for run in drawn), count)


def _against_logs(
    real: LogInput, others: Sequence[Any], carry: Any, ties: Ties, notes: list[str]
) -> Inputs:
    logs = list(map(as_log, others))
    kinds = {(len(events_of(log).style.id_names), *events_of(log).columns) for log in logs}
    if len(kinds) > 1:
        raise ValueError("the runs in other must all have the same id columns and carried columns")
    runs = [_subject(log, "a run", ties) for log in logs]
    data = _subject(read_like(real, logs[0], carry, notes), real.name, ties)
    return Inputs(data, runs[0], runs, len(runs))
