"""Reads a log so that it can be held against another: with its columns, its ids and its unit."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

from fgm._compare.units import in_common_unit
from fgm._logs.log import EventLog, events_of
from fgm._logs.read import with_columns
from fgm._logs.seconds import doubt_seconds

# These say how a file is spelled, and a surrogate spells it in its own way.
_SPELLING = (
    *("time", "format", "unit", "tz", "sheet", "dayfirst", "decimal", "encoding"),
    *("sep", "header", "skiprows"),
)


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
    can_read_again : bool
        False for standard input or a pipe.
    is_table : bool
        Whether it is a file or a frame, and so may have more columns than were asked for.
    """

    name: str
    read: Callable[..., EventLog]
    shared: Mapping[str, Any]
    own: Mapping[str, Any]
    unit_argument: str
    can_read_again: bool = True
    is_table: bool = True

    def load(self, carry: Any = None) -> EventLog:
        return self.read(carry=carry or None, **{**self.shared, **self.own})

    def load_with_all_columns(self) -> EventLog:
        """Or without, where that fails: nobody has asked for them."""
        if not self.is_table:
            return self.load()
        if self.can_read_again:
            with suppress(ValueError):
                return self.load("all")
            return self.load()
        return self.load("all")


def read_both(
    real: LogInput, other: LogInput, carry: Any, notes: list[str]
) -> tuple[EventLog, EventLog]:
    """Unless `carry` names some columns, both logs get those that the other may have too."""
    if carry is not None:
        real_log = real.load(carry)
    else:
        # A synthetic log has few columns or none, so the real one can wait to see if it needs its.
        real_log = real.load() if real.can_read_again else real.load_with_all_columns()
    # The other log has a renamed column under its new name.
    other_log = _read_other(
        other, list(carry.values()) if isinstance(carry, Mapping) else carry, notes
    )
    if carry is None:
        real_log = _with_columns_like(real_log, other_log)
        other_log = other_log if other.is_table else _with_columns_like(other_log, real_log)

    other_log = _in_unit_of(real_log, other_log, other, notes)
    real_log = _in_unit_of(other_log, real_log, real, notes)
    _doubt_mixed_units(real_log, other_log)
    return real_log, other_log


def _read_other(other: LogInput, carry: Any, notes: list[str]) -> EventLog:
    def load(source: LogInput) -> EventLog:
        return source.load_with_all_columns() if carry is None else source.load(carry)

    try:
        return load(other)
    except ValueError:
        spelling = [name for name in _SPELLING if name in other.shared and name not in other.own]
        if not (spelling and other.can_read_again):
            raise
    shared = {name: value for name, value in other.shared.items() if name not in spelling}
    log = load(replace(other, shared=shared))
    arguments = ", ".join(f"{name}=" for name in spelling)
    notes.append(f"{arguments} did not fit {other.name}, so it is read without.")
    return log


def read_like(real: LogInput, example: EventLog, carry: Any, notes: list[str]) -> EventLog:
    """With the ids, the columns and the unit of a model's run, as far as the log has them."""
    run = events_of(example)

    def load(source: LogInput) -> EventLog:
        return (
            source.load_with_all_columns() if carry is None and run.columns else source.load(carry)
        )

    log = None
    names = run.style.id_names
    if names and all(names) and real.is_table and real.can_read_again:
        with suppress(ValueError):
            log = load(replace(real, shared={"by": list(names), **real.shared}))
    if log is None:
        log = load(real)
    if carry is None and not real.is_table:
        log = _with_columns_like(log, example)
    log = _in_unit_of(example, log, real, notes)
    _doubt_mixed_units(log, example)
    return log


def _with_columns_like(log: EventLog, example: EventLog) -> EventLog:
    """A log that was read without its columns fetches them, if the other log has some."""
    if events_of(example).columns and not events_of(log).columns:
        with suppress(ValueError, OSError):
            return with_columns(log, "all")
    return log


def _in_unit_of(reference: EventLog, log: EventLog, source: LogInput, notes: list[str]) -> EventLog:
    if "unit" in source.own:
        return log
    log, remarks = in_common_unit(log, reference, source.name, source.unit_argument)
    notes += remarks
    return log


def _doubt_mixed_units(*logs: EventLog) -> None:
    """Beside dates or a known unit, plain numbers are taken for seconds."""
    styles = [events_of(log).style for log in logs]
    if any(style.dated or style.unit for style in styles):
        for style in styles:
            doubt_seconds(style)
