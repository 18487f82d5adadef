"""Cuts a network's events into the pieces that are dealt out anew.

A train is a link's events with no real pause between them, such as one contact, or a row and its
repeats. A bundle is trains that belong together, such as a mail to several people.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from fgm._support.types import Floats, Integers
from fgm._surrogates.coupling.bundles import bundle_numbers

Numbers = NDArray[np.int32]

# Sensors miss a few ticks of a contact, so a gap of up to this many ticks is no pause.
_LONGEST_FLICKER = 4
# Nor is the whole network's usual gap, which is their median. Where most events share a node with
# the one before, conversations come one at a time, and a burst of starts seldom fits the length of
# one. A higher quantile then keeps more of it whole.
_SHARES_IN_ONE_TALK = (0.4, 0.7)
_USUAL_QUANTILES = (0.5, 0.85)
_STEPS_IN_STAGE = 500  # Both are found stage by stage, since a network may grow or fade.
# A link that never pauses is cut into this many trains, or the log could be a single bundle.
_FEWEST_TRAINS_IN_SPAN = 20
# A lull lasts over this share of the log, and this many mean intervals between starts.
_LULL_OF_LOG = 0.01
_LULL_OF_STARTS = 50


@dataclass(frozen=True, eq=False)
class Deck:
    """Bundles are in order of time, trains in order of bundle, and events in order of train.

    So `train_events` need only have each train's first event, and then the number of events;
    `bundle_trains`, `node_links` and `queue_starts` are alike. A queue lists trains in their order.
    There is one for each link, then one for each node, and then one of all trains.
    """

    node_count: int
    node_links: Numbers  # those of which the node is the lower end
    link_ends: Numbers  # two columns, with the lower node first; the rows are sorted
    link_trains: Numbers  # as in the queues of the links, but in order of time
    event_rows: Integers  # in the log
    event_ticks: Floats
    event_senders: Numbers  # -1 where direction does not count
    train_events: Numbers
    train_links: Numbers
    train_bundles: Numbers
    train_firsts: Floats  # ticks
    train_lasts: Floats
    train_rests: Floats  # the fewest ticks between the link's previous train and this one
    bundle_trains: Numbers
    queue_starts: Numbers
    queue_trains: Numbers
    followers: Numbers  # of each train: the next in its link's queue and in its nodes'; or -1

    @property
    def bundle_count(self) -> int:
        return self.bundle_trains.size - 1

    @property
    def bundle_events(self) -> Numbers:
        """The first event of each bundle."""
        return self.train_events[self.bundle_trains[:-1]]

    @property
    def starts(self) -> Floats:
        """The first tick of each bundle."""
        return self.event_ticks[self.bundle_events]

    @property
    def span(self) -> float:
        """In ticks, with the first and the last."""
        return float(np.ptp(self.event_ticks) + 1)

    @property
    def follows_lull(self) -> NDArray[np.bool_]:
        """For each bundle, whether the whole network was long silent before it, as at night."""
        starts = self.starts
        shortest = np.ptp(starts) * max(_LULL_OF_LOG, _LULL_OF_STARTS / starts.size)
        return np.asarray(np.diff(starts, prepend=starts[0]) > shortest)

    @property
    def busiest_share(self) -> float:
        """That of the log's span in which the busiest link cannot begin another train."""
        ticks = self.train_lasts - self.train_firsts + self.train_rests
        return float(np.bincount(self.train_links, ticks).max() / self.span)

    @property
    def event_links(self) -> Numbers:
        return np.repeat(self.train_links, np.diff(self.train_events))


def cut_into_deck(ticks: Floats, senders: Integers, receivers: Integers, *, directed: bool) -> Deck:
    """Takes the log's rows in order of time, with nodes numbered from 0."""
    node_count = int(max(senders.max(), receivers.max())) + 1
    pairs = np.minimum(senders, receivers).astype(np.int64) * node_count
    pairs += np.maximum(senders, receivers)
    pairs, links = np.unique(pairs, return_inverse=True)
    link_ends = np.column_stack(np.divmod(pairs, node_count))

    # At first, events and trains are in order of link.
    rows = np.argsort(links, kind="stable")
    gaps = np.diff(ticks[rows], prepend=0)
    gaps[np.diff(links[rows], prepend=-1) != 0] = np.inf
    pauses = _shortest_pauses(ticks, links, link_ends)[rows]
    begins_train = _cut_long_trains(gaps >= pauses, ticks[rows])
    first_rows = rows[begins_train]
    last_rows = rows[np.append(begins_train[1:], True)]
    bundles = bundle_numbers(
        link_ends[links[first_rows]],
        ticks[first_rows],
        ticks[last_rows],
        senders[first_rows] if directed else None,
    )

    order = np.lexsort((ticks[first_rows], bundles))
    link_trains = np.argsort(order)
    event_trains = link_trains[np.cumsum(begins_train) - 1]
    rows = rows[np.argsort(event_trains, kind="stable")]
    train_links = links[first_rows[order]]
    gaps_before = _gaps_before(ticks[first_rows], ticks[last_rows], links[first_rows])
    rests = np.minimum(gaps_before, pauses[begins_train])
    queue_starts, queue_trains, followers = _queues(train_links, link_ends, node_count)
    return Deck(
        node_count=node_count,
        node_links=_starts(link_ends[:, 0], node_count),
        link_ends=link_ends.astype(np.int32),
        link_trains=link_trains.astype(np.int32),
        event_rows=rows,
        event_ticks=ticks[rows],
        event_senders=(senders[rows] if directed else np.full(rows.size, -1)).astype(np.int32),
        train_events=_starts(event_trains, order.size),
        train_links=train_links.astype(np.int32),
        train_bundles=bundles[order].astype(np.int32),
        train_firsts=ticks[first_rows[order]],
        train_lasts=ticks[last_rows[order]],
        train_rests=rests[order],
        bundle_trains=_starts(bundles, int(bundles.max()) + 1),
        queue_starts=queue_starts,
        queue_trains=queue_trains,
        followers=followers,
    )


def _shortest_pauses(ticks: Floats, links: Integers, link_ends: Integers) -> Floats:
    """For each row, in ticks.

    A gap below the whole network's usual one at that time would seldom find a start to end at.
    """
    pauses = np.full(ticks.size, _LONGEST_FLICKER + 1.0)
    steps = np.diff(ticks)
    moves = np.flatnonzero(steps)
    if not moves.size:
        return pauses
    # Tied rows go in order of link, so that the order of the file does not count.
    ends = link_ends[links[np.lexsort((links, ticks))]]
    shares_node = (ends[moves + 1, :, None] == ends[moves, None, :]).any(axis=(1, 2))
    for stage in np.array_split(np.arange(moves.size), max(moves.size // _STEPS_IN_STAGE, 1)):
        quantile = np.interp(shares_node[stage].mean(), _SHARES_IN_ONE_TALK, _USUAL_QUANTILES)
        usual = np.quantile(steps[moves[stage]], quantile) // 1
        first = moves[stage[0]] + 1
        end = np.searchsorted(ticks, ticks[moves[stage[-1]] + 1], "right")
        pauses[first:end] = max(usual, _LONGEST_FLICKER) + 1
    return pauses


def _cut_long_trains(begins: NDArray[np.bool_], ticks: Floats) -> NDArray[np.bool_]:
    elapsed = ticks - ticks[begins][np.cumsum(begins) - 1]
    longest = max(np.ptp(ticks) // _FEWEST_TRAINS_IN_SPAN, 1)
    return np.asarray(begins | (np.diff(elapsed // longest, prepend=0) > 0))


def _gaps_before(firsts: Floats, lasts: Floats, links: Integers) -> Floats:
    """For trains in order of link. A link's first comes after its last, as if the log repeated."""
    gaps = firsts - np.roll(lasts, 1)
    openers = np.flatnonzero(np.diff(links, prepend=-1))
    closers = np.append(openers[1:], links.size) - 1
    span = lasts.max() + 1 - firsts.min()
    gaps[openers] = firsts[openers] + span - lasts[closers]
    return np.asarray(gaps)


def _queues(
    train_links: Integers, link_ends: Integers, node_count: int
) -> tuple[Numbers, Numbers, Numbers]:
    """The fields `queue_starts`, `queue_trains` and `followers` of a deck."""
    link_count = len(link_ends)
    whole_queue = link_count + node_count
    queues = np.column_stack(
        [train_links, link_count + link_ends[train_links], np.full(train_links.size, whole_queue)]
    )
    order = np.argsort(queues.ravel(), kind="stable")
    trains = (order // queues.shape[1]).astype(np.int32)
    followers = np.full(queues.shape, -1, np.int32)
    goes_on = np.diff(queues.flat[order]) == 0
    followers.flat[order[:-1][goes_on]] = trains[1:][goes_on]
    return _starts(queues.ravel(), whole_queue + 1), trains, followers[:, :-1].copy()


def _starts(owners: Integers, count: int) -> Numbers:
    """Where each owner's items begin once they are sorted by owner, and where the last end."""
    return np.append(0, np.cumsum(np.bincount(owners, minlength=count))).astype(np.int32)
