"""The statistics of the log that a run keeps up with, and the weights that make it do so."""

from collections.abc import Callable
from functools import cache

import numpy as np
from numpy.typing import NDArray

from fgm._kernels import link_tally
from fgm._kernels.keys import draw_key
from fgm._kernels.link_dealer import Dealer
from fgm._kernels.link_player import Player
from fgm._support.types import Floats
from fgm._surrogates.coupling.deck import Deck, Numbers

# A beat is the mean time between the events of one node.
_WINDOWS_IN_BEATS = (0.02, 0.2, 2, 20)

# Moving events at random speeds an infection up, so test outbreaks hold a run to the log's pace.
# Their chance is low enough for a long contact to count for more than a brief one. One set lasts a
# whole round, and two more begin anew every so often, since an outbreak that is over tells nothing.
_INFECTION_CHANCE = 0.1
_LIFETIMES_IN_BEATS = (6, 40)

# The pace of each statistic is measured in up to so many spans of the log.
_MOST_SPANS = 1024
_LEAST_BUNDLES_IN_SPAN = 50

# A bundle's score rises by 1 for each leeway that it is late: this share of the log's bundles.
_LEEWAY = 0.002
_LEAST_LEEWAY = 8
# In a long log, more than both of these would only spread the candidates beyond the cache.
_AMPLE_LEEWAY = 256
_AMPLE_LEEWAY_IN_BEATS = 2
_FAR_IN_LEEWAYS = 10  # That far from its place, the score is doubled. No bundle comes earlier.

# The weights settle within about 1 / gain starts. A higher gain would add noise to the scores.
_GAIN = 0.002
_TRIANGLE_BOOST = 5  # Few candidates close a triangle, so its weight must move further.
# By lifetime. Brief outbreaks come again and again, but a whole round's must be caught at once.
_CASE_BOOSTS = (0.2, 0.2, 20)
# Rare statistics would otherwise get so high a gain that one event upsets them.
_LEAST_VARIANCE = 0.02
_LEAST_MEMORY_VARIANCE = 0.001
# A statistic that cannot be met must not take over the score. So weights are bounded, at so many
# points for a typical event, and those of the counts also leak away.
_MOST_POINTS = 20
_MOST_POINTS_OF_COUNT = 8
_LEAK_OF_COUNT = 2e-5

# The score that a bundle loses for each tick in which it would repeat a real event. That is only
# looked up where chance alone would repeat more than this share of the events.
_COST_OF_COPY = 6.0
_NEGLIGIBLE_COPYING = 0.05

# Fitting deals about so many bundles, but for no more rounds than this.
_FITTING_BUNDLES = 50_000
_MOST_FITTING_ROUNDS = 24
_PARTS_OF_ROUND = 16


class Steering:
    """Everything here follows from the deck, so a model's file holds none of it.

    Attributes
    ----------
    paces : array
        For each span of the log, what a bundle adds to each statistic on average.
    gains, leaks, limits : array
        How the weight of each statistic moves.
    infection_chances : array
        For each train, that it passes an infection on.
    leeway, far : float
        In bundles.
    horizons : array
        For each start, the first train that is not yet on offer.
    cost_of_copy : float
    """

    def __init__(self, deck: Deck) -> None:
        self.deck = deck
        gaps = _link_gaps(deck)
        self._gap_edges = _bin_edges(gaps, link_tally.GAP_BIN_COUNT)
        self._gap_ranks = _centred_ranks(gaps, self._gap_edges)
        self._handover_edges = _bin_edges(_handovers(deck), link_tally.HANDOVER_BIN_COUNT)
        beat = deck.span * deck.node_count / (2 * deck.event_ticks.size)
        self._windows = beat * np.array(_WINDOWS_IN_BEATS)

        bundles = deck.bundle_count
        bundles_in_beat = bundles * deck.node_count / (2 * deck.event_ticks.size)
        lifetimes = [*np.multiply(_LIFETIMES_IN_BEATS, bundles_in_beat), bundles]
        self._lifetimes = np.ceil(lifetimes).astype(np.intp)
        self.infection_chances = 1 - (1 - _INFECTION_CHANCE) ** np.diff(deck.train_events)

        spans = int(np.clip(bundles // _LEAST_BUNDLES_IN_SPAN, 1, _MOST_SPANS))
        sums, squares = self._player().replay(spans)
        self.paces = sums / np.bincount(np.arange(bundles) * spans // bundles)[:, None]

        floors = np.full(squares.size, _LEAST_VARIANCE)
        floors[link_tally.MEMORY_SUM] = _LEAST_MEMORY_VARIANCE
        variances = np.maximum(squares / bundles, floors)
        self.gains = _GAIN / variances
        self.gains[link_tally.TRIANGLE_SUMS] *= _TRIANGLE_BOOST
        self.gains[link_tally.CASE_SUMS] *= _CASE_BOOSTS
        self.limits = _MOST_POINTS / np.sqrt(variances)
        self.limits[link_tally.COUNTS] = _MOST_POINTS_OF_COUNT
        self.leaks = np.zeros(squares.size)
        self.leaks[link_tally.COUNTS] = _LEAK_OF_COUNT

        ample = max(_AMPLE_LEEWAY, _AMPLE_LEEWAY_IN_BEATS * bundles_in_beat)
        self.leeway = float(np.clip(_LEEWAY * bundles, _LEAST_LEEWAY, ample))
        self.far = _FAR_IN_LEEWAYS * self.leeway
        self.horizons = _horizons(deck, int(self.far))
        self.cost_of_copy = _COST_OF_COPY if _chance_of_copy(gaps) > _NEGLIGIBLE_COPYING else 0.0

    def _player(self) -> Player:
        tally = link_tally.Tally(
            self.deck.link_ends,
            self.deck.node_count,
            self._gap_edges,
            self._gap_ranks,
            self._handover_edges,
            self._windows,
            self._lifetimes,
            _tosses(),
        )
        return Player(self.deck, tally)

    def dealer(self, weights: Floats, rng: np.random.Generator) -> Dealer:
        """It changes `weights` as it goes."""
        return Dealer(self.deck, self._player(), self, weights, draw_key(rng))

    def fit_weights(self, progress: Callable[[float], None]) -> Floats:
        """Deals the bundles to their own starts, and returns the mean weights of the last round."""
        starts = self.deck.starts
        rounds = min(_FITTING_BUNDLES // starts.size + 1, _MOST_FITTING_ROUNDS)
        weights = np.zeros(link_tally.STATISTIC_COUNT)
        rng = np.random.default_rng(0)  # A log always gives the same model.
        seen = []
        for _ in range(rounds):
            dealer = self.dealer(weights, rng)
            dealer.new_round(np.ones(starts.size, np.uint8))
            for part in np.array_split(starts, _PARTS_OF_ROUND):
                dealer.deal(part)
                seen.append(weights.copy())
                progress(len(seen) / (rounds * _PARTS_OF_ROUND))
        return np.asarray(np.mean(seen[-_PARTS_OF_ROUND:], axis=0))


@cache
def _tosses() -> NDArray[np.uint64]:
    rows, words = link_tally.TOSSES_SHAPE
    passes = np.random.default_rng(0).random((rows, 64 * words)) < _INFECTION_CHANCE
    return np.packbits(passes, axis=1).view(np.uint64)


def _horizons(deck: Deck, most_early: int) -> Numbers:
    """No bundle crosses a lull, such as a night, or people would appear on their days off."""
    follows_lull = deck.follows_lull
    lulls = np.append(np.flatnonzero(follows_lull), deck.bundle_count)
    ends = np.minimum(np.arange(deck.bundle_count) + 1 + most_early, lulls[np.cumsum(follows_lull)])
    return np.asarray(deck.bundle_trains[ends])


def _link_gaps(deck: Deck) -> Floats:
    links = deck.event_links
    order = np.lexsort((deck.event_ticks, links))
    return np.asarray(np.diff(deck.event_ticks[order])[np.diff(links[order]) == 0])


def _handovers(deck: Deck) -> Floats:
    ends = deck.link_ends[deck.event_links]
    nodes = ends.ravel()
    partners = ends[:, ::-1].ravel()
    ticks = np.repeat(deck.event_ticks, 2)
    order = np.lexsort((ticks, nodes))
    is_handover = (np.diff(nodes[order]) == 0) & (np.diff(partners[order]) != 0)
    return np.asarray(np.diff(ticks[order])[is_handover])


def _bin_edges(gaps: Floats, bins: int) -> Floats:
    """The upper ends of bins: 0 and 1 tick, and then equal shares of the longer gaps."""
    edges = np.full(bins, np.inf)
    edges[:2] = 0, 1
    longer = np.sort(gaps)
    for place in range(2, bins - 1):
        longer = longer[np.searchsorted(longer, edges[place - 1], "right") :]
        if longer.size:
            edges[place] = longer[(longer.size - 1) // (bins - place)]
    return edges


def _centred_ranks(gaps: Floats, edges: Floats) -> Floats:
    """That of the middle of each bin."""
    counts = np.bincount(np.searchsorted(edges, gaps), minlength=edges.size)
    return np.asarray((np.cumsum(counts) - counts / 2) / max(gaps.size, 1) - 0.5)


def _chance_of_copy(gaps: Floats) -> float:
    """Roughly that of an event which moves to a random tick within its link's usual gap."""
    distinct = gaps[gaps > 0]
    return 1 / float(np.median(distinct)) if distinct.size else 0.0
