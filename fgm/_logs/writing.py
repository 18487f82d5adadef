"""A log's rows as a table, spelled like those of its source."""

import itertools
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from fgm._logs.events import DATE_UNITS, Events, Style
from fgm._logs.names import meaning_of
from fgm._logs.units import from_seconds
from fgm._support.files import FilePath
from fgm._support.spreadsheet import guard, guard_formula
from fgm._support.tables.column import Column, Piece
from fgm._support.tables.formats import Format, format_of
from fgm._support.tables.typed import as_frame
from fgm._support.tables.writing import check_names, write_table

if TYPE_CHECKING:
    import pandas

_DAY = 86400
_ROWS_THE_READER_JUDGES_BY = 500


def write_events(
    path: FilePath,
    pieces: Iterable[Events],
    populations: Mapping[str, NDArray[Any]] | None = None,
    *,
    form: Format | None = None,
) -> None:
    """Write pieces that share their style, keys and columns; "-" is standard output.

    There must be a piece, if only an empty one. Where there are several, `populations` gives the
    real cells that each carried column draws from, which settle its type in a binary file.
    By default the name of the file decides the `form`.
    """
    form = form or format_of(path)
    is_binary = form.kind in ("npy", "parquet")
    rest = (_in_written_unit(piece, fixed_type=is_binary) for piece in pieces)
    first = next(rest)
    table = _LogLayout(first, delimited=form.is_delimited, populations=populations or {})
    write_table(
        path,
        map(table.columns, itertools.chain([first], rest)),
        separator="," if table.header else "\t",
        header=table.header,
        comment=_comment(first),
        form=form,
    )


def events_frame(events: Events) -> "pandas.DataFrame":
    """Return the columns that a Parquet file would get."""
    events = _in_written_unit(events, fixed_type=False)
    columns = _LogLayout(events, delimited=False, populations={}).columns(events)
    check_names(columns)
    return as_frame(columns)


def _in_written_unit(events: Events, *, fixed_type: bool) -> Events:
    """Turn seconds back into the source's unit, if the style asks for that."""
    style = events.style
    if not style.writes_unit or style.unit is None or style.dated:
        return events
    values, decimals = from_seconds(
        events.values, style.decimals, style.unit, fixed_type=fixed_type
    )
    return replace(events, values=values, style=replace(style, decimals=decimals))


class _LogLayout:
    """The names and order of a log's columns: the ids around the time, then what is carried."""

    def __init__(
        self, first: Events, *, delimited: bool, populations: Mapping[str, NDArray[Any]]
    ) -> None:
        style = first.style
        self._delimited, self._populations = delimited, populations
        ids = [key if isinstance(key, tuple) else (key,) for key in first.keys]
        self._labels = [np.array(list(map(str, texts)), object) for texts in zip(*ids, strict=True)]
        given = style.id_names or [""] * len(self._labels)
        self._id_names = [
            name or ("id" if len(given) == 1 else f"id_{number}")
            for number, name in enumerate(given, 1)
        ]
        self._time_names = _time_names(style, delimited)
        own = self.columns(replace(first, values=first.values[:0], columns={}))
        if clash := next((column.name for column in own if column.name in first.columns), None):
            raise ValueError(f"two columns would be called {clash!r}; carry it as {clash}=NAME")
        self.header = None
        if style.time_names or first.columns:
            self.header = [*(guard(each.name) for each in own), *map(guard_formula, first.columns)]

    def columns(self, events: Events) -> Piece:
        owners = np.empty(0, np.intp) if events.owners is None else events.owners
        ids = list(map(Column, self._id_names, itertools.repeat(owners), self._labels))
        carried = [
            Column(
                name,
                cells,
                numerals=name in events.numerals,
                utc=name in events.utc_columns,
                population=self._populations.get(name),
            )
            for name, cells in events.columns.items()
        ]
        before = events.style.ids_before_time
        return [*ids[:before], *self._times(events.values, events.style), *ids[before:], *carried]

    def _times(self, values: NDArray[Any], style: Style) -> list[Column]:
        name, *clock_name = self._time_names
        if not style.dated:
            if self._delimited and style.holds_intervals and _are_integers(values):
                values = values.astype(np.int64)
            return [Column(name, values, decimals=style.decimals)]
        dates = values.view(f"datetime64[{DATE_UNITS[style.decimals]}]")
        if clock_name:
            texts = np.datetime_as_string(dates, timezone="UTC" if style.zoned else "naive")
            clocks = np.array([text.partition("T")[2] for text in texts.tolist()], object)
            return [Column(name, dates.astype("datetime64[D]")), Column(clock_name[0], clocks)]
        if self._delimited and style.days_only and not style.decimals and not (values % _DAY).any():
            return [Column(name, dates.astype("datetime64[D]"))]
        return [Column(name, dates, utc=style.zoned)]


def _time_names(style: Style, delimited: bool) -> list[str]:
    """Only delimited text has room for a comment that corrects a misleading name."""
    # A name that is a number would be read back as data.
    names = [f"column {name}" if name.isdigit() else name for name in style.time_names]
    if len(names) == 2 and delimited and style.dated:
        return names
    if len(names) == 1 and (delimited or style.holds_intervals == _names_intervals(style)):
        return names
    return ["interval" if style.holds_intervals else "time"]


def _names_intervals(style: Style) -> bool:
    return bool(style.time_names) and meaning_of(style.time_names[0]) == "interval"


def _are_integers(values: NDArray[Any]) -> bool:
    return bool(((values == np.rint(values)) & (values < 2.0**63)).all())


def _comment(first: Events) -> str | None:
    """Return what the rows are, if reading them back could not tell."""
    style = first.style
    if style.holds_intervals:
        return None if _names_intervals(style) else "intervals"
    steps = np.diff(first.values[:_ROWS_THE_READER_JUDGES_BY])
    like_a_count = steps.size and ((steps == 0).all() or (steps == 1).all())
    return "times" if not style.dated and (_names_intervals(style) or like_a_count) else None
