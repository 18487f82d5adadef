"""From a log of pairs to a model whose links act together."""

from dataclasses import replace

import numpy as np

from fgm._logs.events import Events
from fgm._logs.pairs import looks_like_network, pair_ends
from fgm._logs.sequences import owners_of, take_rows
from fgm._logs.wording import count_of
from fgm._support.doubt import doubt
from fgm._support.progress import progress_line
from fgm._surrogates import trains
from fgm._surrogates.clock import LogClock
from fgm._surrogates.clock_fit import fit_clock
from fgm._surrogates.coupling.deck import Deck
from fgm._surrogates.coupling.links import MOST_VARIATION, CoupledLinks, RealContacts
from fgm._surrogates.fitted import FittedLog
from fgm._surrogates.grouped import GroupedLog
from fgm._surrogates.intervals.starts import NetworkStarts
from fgm._surrogates.intervals.steady_groups import SteadyGroups
from fgm._surrogates.options import FitOptions
from fgm._surrogates.rows import SourceRows
from fgm._surrogates.summary import with_summary
from fgm._surrogates.traces.fitting import rows_as_drawn

_PARTS_FOR_VARIATION = 8


def hint_at_links(events: Events, options: FitOptions) -> list[str]:
    """For a fit without `links`: a warning, or a note where `surrogate` has no such option."""
    if not looks_like_network(events):
        return []
    problem = (
        "two columns of by= hold the same ids, so the log looks like a network, but each pair is "
        "modelled alone: replies, triangles and messages to several are lost"
    )
    remedy = 'links="directed" or links="undirected"'
    if options.for_surrogate:
        return [f"The {problem}. fit_log (the command fgm fit) keeps them, with {remedy}."]
    doubt(f"the {problem}. Give {remedy} to keep them")
    return []


def fit_network(events: Events, options: FitOptions) -> FittedLog:
    """The starts of the bundles are drawn as one sequence, and the coupling gives them links."""
    ids, ends = pair_ends(events, "links=")
    refused = ("copula", "lags") if options.is_empirical else ("copula", "distribution", "lags")
    options.refuse(refused, "with links= a model draws on the log's own intervals")
    directed = options.links == "directed"
    if options.ties == "merge":
        events = _without_repeats(events, ends if directed else np.sort(ends, axis=1))
    pooled = GroupedLog(replace(events, keys=(), owners=None), "keep")
    if not pooled.ticks.any():
        raise ValueError("a model needs events at two different times, but all are at one")

    with progress_line("fitting") as show:
        contacts = RealContacts(
            pooled.ticks, owners_of(events), ends[:, 0].copy(), ends[:, 1].copy(), directed
        )
        deck = contacts.steering.deck
        clock = _fit_clock_of_starts(pooled, deck, options)
        starts = _fit_starts(deck, clock, options.match or "bursts")
        weights = contacts.steering.fit_weights(show)
    variation = _variation(starts.log) if options.vary else 0.0

    notes = [] if clock.rate is None else [f"Rate: {clock.rate}."]
    notes.append("The pairs who meet are the real ones, so this is no anonymisation.")
    if events.columns:
        notes.append("The carried cells are the log's real data, not anonymised.")
    fitted = FittedLog(
        clock=clock,
        intervals=starts,
        coupling=CoupledLinks(contacts, weights, variation),
        rows=rows_as_drawn(events) if events.columns else SourceRows({}, frozenset()),
        keys=events.keys,
        row_count=events.values.size,
        lists_intervals=False,
        varies=options.vary,
        repeats_its_load=False,
        notes=tuple(notes),
    )
    headline, rate, *_ = (fitted := with_summary(fitted, pooled, options)).summary
    summary = headline, rate, *_links_in_words(deck, len(ids), directed), _runs(starts, variation)
    real_data = [f"all {count_of(events.values.size, 'event')}, each with its time and its two ids"]
    if events.columns:
        real_data.append(f"every cell of {', '.join(map(repr, events.columns))}")
    return replace(fitted, summary=summary, real_data=tuple(real_data))


def _without_repeats(events: Events, ends: np.ndarray) -> Events:
    """Keeps the first of the rows that have the same ends and time."""
    moments = np.unique(events.values, return_inverse=True)[1]
    rows = np.c_[moments, ends[owners_of(events)]]
    return take_rows(events, np.sort(np.unique(rows, axis=0, return_index=True)[1]))


def _fit_clock_of_starts(pooled: GroupedLog, deck: Deck, options: FitOptions) -> LogClock:
    """A mail to a hundred people is one start, and must not pass for a peak of the rate."""
    rows = np.sort(deck.event_rows[deck.bundle_events])
    if pooled.ticks[rows[-1]] < pooled.ticks[-1]:
        rows = np.append(rows, pooled.ticks.size - 1)  # so that the span is the log's
    starts = GroupedLog(take_rows(pooled.events, rows), "keep")
    starts.grid = pooled.grid
    return fit_clock(starts, options.rate, fold=options.fold, keeps_dead_time=False)


def _fit_starts(deck: Deck, clock: LogClock, match: str) -> NetworkStarts:
    ticks = deck.starts
    one_group = np.zeros(ticks.size, np.intp)
    over_the_log = clock.over_the_log()
    longest = 0 if clock.rate is None else trains.longest_real(over_the_log, ticks, one_group)
    steady = trains.take_out(over_the_log, ticks, one_group, longest)
    log = SteadyGroups(
        counts=np.array([ticks.size]),
        readings=steady.readings,
        gaps=steady.gaps,
        rows=deck.event_rows[deck.bundle_events],
        length=over_the_log.length,
    )
    return NetworkStarts(
        log, np.flatnonzero(deck.follows_lull), clock, match, events=deck.event_rows.size
    )


def _variation(starts: SteadyGroups) -> float:
    """The standard error of the log's count, as a share, from the steps between its parts."""
    counts = np.histogram(starts.readings, _PARTS_FOR_VARIATION, (0, starts.length))[0]
    variance_of_part = np.mean(np.diff(counts) ** 2) / 2
    variance = max(_PARTS_FOR_VARIATION * variance_of_part, counts.sum())  # at least Poisson's
    return min(float(np.sqrt(variance) / counts.sum()), MOST_VARIATION)


def _links_in_words(deck: Deck, nodes: int, directed: bool) -> tuple[str, str]:
    kept = "their intervals, the times between partners, wedges, triangles"
    if directed:
        kept += ", replies, messages to several"
    kept += ", and the speed at which an infection spreads"
    return (
        f"Links: {len(deck.link_ends):,} among {count_of(nodes, 'node')}, "
        f"{'directed' if directed else 'undirected'}. They act together. Runs keep {kept}.",
        "Pairs: those who meet are the real ones, as often as in the log and at about the same "
        "stage of it. No new pair ever meets.",
    )


def _runs(starts: NetworkStarts, variation: float) -> str:
    text = "the log's events at new times"
    if variation:
        text += f", some left out or doubled, so that their number varies by about {variation:.0%}"
    if starts.has_one_run:
        return f"Runs: {text}."
    stretch = "length of the log"
    if starts.clock.rate is not None and not starts.keeps_the_span:
        stretch = "stretch with as much of the cycle's activity as the log"
    return f"Runs: each {stretch} has {text}."
