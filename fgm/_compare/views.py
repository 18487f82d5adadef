"""The two ways to look at the logs: with all ids pooled, and id by id or as a network."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from fgm._compare import chance
from fgm._compare.column_measures import ColumnMeasurer, measurer_for
from fgm._compare.group_measures import GroupedEvents, group_measures
from fgm._compare.inputs import Inputs, Subject
from fgm._compare.interval_measures import interval_measures
from fgm._compare.measure import Measures
from fgm._compare.network_measures import LINKS, ContactList, contacts_of, network_measures
from fgm._compare.series import IntervalSeries
from fgm._compare.verdicts import Values
from fgm._logs.events import Events
from fgm._logs.seconds import doubt_seconds
from fgm._logs.sequences import as_times, take_rows
from fgm._support import checks

# Counts of events, partners and triangles grow with the span, so spans must agree this well.
_LARGEST_RATIO_OF_SPANS = 1.1


@dataclass(frozen=True)
class LogView:
    """Some measures, the form of a log that they take, and how to find their chance."""

    measures: Measures
    of: Callable[[Subject], Any]
    margins: Callable[[Measures, Sequence[Any], int], Values]


def _remembering(convert: Callable[[Subject], Any], inputs: Inputs) -> Callable[[Subject], Any]:
    """The data and the first run are asked for several times."""
    known = {id(subject): convert(subject) for subject in (inputs.data, inputs.first_run)}
    return lambda subject: known[id(subject)] if id(subject) in known else convert(subject)


def pooled_view(inputs: Inputs, notes: list[str]) -> LogView:
    columns = _column_measurers(inputs, notes)

    def convert(subject: Subject) -> IntervalSeries:
        cells = subject.events.columns if subject.events else {}
        numbers = {name: each.numbers(cells[name])[subject.rows] for name, each in columns.items()}
        return IntervalSeries(subject.iets, numbers)

    series_of = _remembering(convert, inputs)
    references = list(map(series_of, inputs.references))
    length = min(inputs.data.iets.size, inputs.first_run.iets.size)
    measures = interval_measures(references, length)
    for column in columns.values():
        measures |= column.measures(references, length)
    return LogView(measures, series_of, chance.margins_by_blocks)


def _column_measurers(inputs: Inputs, notes: list[str]) -> dict[str, ColumnMeasurer]:
    data, other = inputs.data.events, inputs.first_run.events
    if data is None or other is None or not inputs.compares_columns:
        return {}
    measurers = {}
    skipped = []
    for name in data.columns:
        if name in other.columns:
            cells = [data.columns[name], other.columns[name]]
            if measurer := measurer_for(name, cells, was_named=inputs.columns_were_named):
                measurers[name] = measurer
            else:
                skipped.append(repr(name))
        elif inputs.columns_were_named:
            raise ValueError(f"carry= names the column {name!r}, which the runs do not have")
    if extra := [repr(name) for name in other.columns if name not in data.columns]:
        notes.append(
            f"Only the second log has {', '.join(extra)}. "
            "To compare a column that was renamed, give both its names in carry=."
        )
    if skipped:
        notes.append(
            f"Left out as free text, ids, counters or times: {', '.join(skipped)}. "
            "To compare such a column, name it in carry=."
        )
    return measurers


def _id_count(subject: Subject) -> int:
    keys = subject.events.keys if subject.events else ()
    if not keys:
        return 0
    return len(keys[0]) if isinstance(keys[0], tuple) else 1


def id_view(inputs: Inputs, links: str | None, notes: list[str]) -> LogView | None:
    """None unless both logs have ids."""
    counts = {_id_count(inputs.data), _id_count(inputs.first_run)}
    if links is not None:
        checks.choice("links", links, LINKS)
        if counts != {2}:
            raise ValueError("links= needs two id columns in both logs; name them with by=")
    if len(counts) > 1:
        notes.append("The ids are pooled, since the two sides do not have as many id columns.")
    if len(counts) > 1 or counts == {0}:
        return None
    notes.append("The rows from rate to queue pool all ids.")
    timed = _over_common_span(inputs, notes)
    for subject in (inputs.data, inputs.first_run):
        doubt_seconds(timed(subject).style)  # for the hourly counts, and five minutes to answer

    if counts == {2}:
        contacts = _remembering(lambda subject: contacts_of(timed(subject)), inputs)
        networks: list[ContactList] = list(map(contacts, inputs.references))
        if all(each.steps.size and each.steps[-1] > 0 for each in networks):
            directed = _is_directed(
                links, [contacts(inputs.data), contacts(inputs.first_run)], notes
            )
            measures = network_measures(networks, directed=directed)
            return LogView(measures, contacts, chance.margins_by_halves)
        notes.append("A log has too few events between two different ids to count as a network.")
    grouped = _remembering(lambda subject: GroupedEvents.of(timed(subject)), inputs)
    measures = group_measures(list(map(grouped, inputs.references)))
    return LogView(measures, grouped, chance.margins_by_halves)


def _is_directed(links: str | None, networks: Sequence[ContactList], notes: list[str]) -> bool:
    if links is not None:
        return links == "directed"
    if not any(network.goes_both_ways() for network in networks):
        return False
    notes.append(
        "Some pairs are written both ways, so the first id is taken for the sender; "
        'links="undirected" ignores that.'
    )
    return True


def _timed_events(subject: Subject) -> Events:
    events = subject.events
    assert events is not None  # It has ids.
    return replace(as_times(events), columns={})


def _over_common_span(inputs: Inputs, notes: list[str]) -> Callable[[Subject], Events]:
    """Of two single logs, the longer is cut to the span of the shorter."""
    spans = [GroupedEvents.of(_timed_events(each)).times[-1] for each in inputs.references]
    span = min(spans)
    if span == 0 or max(spans) <= _LARGEST_RATIO_OF_SPANS * span:
        return _timed_events
    notes.append(
        f"One log lasts {max(spans) / span:.3g} times as long as the other, so the rows for ids "
        f"look at the first {span:.6g} of each."
    )

    def cut(subject: Subject) -> Events:
        events = _timed_events(subject)
        return take_rows(events, np.flatnonzero(GroupedEvents.of(events).times <= span))

    return cut
