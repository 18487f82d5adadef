"""The deck of a network, and the statistics that the kernels keep of it."""

import itertools

import numpy as np
import pytest

from fgm._kernels import link_tally
from fgm._kernels.link_player import Player
from fgm._surrogates.coupling.deck import cut_into_deck
from fgm._surrogates.coupling.steering import Steering


def deck_of(rows, *, directed):
    ticks, senders, receivers = np.transpose(sorted(rows))
    return cut_into_deck(ticks.astype(float), senders, receivers, directed=directed)


def bundles_of(deck):
    """The ticks of each train, for each bundle."""
    trains = np.split(deck.event_ticks.astype(int), deck.train_events[1:-1])
    spans = itertools.pairwise(deck.bundle_trains)
    return [[train.tolist() for train in trains[first:end]] for first, end in spans]


# These keep the usual gap of a small log at one tick, and its span long.
BACKGROUND = [(tick, 8, 9) for tick in (*range(2000, 2030), 9000)]


def test_a_contact_that_flickers_is_one_train():
    deck = deck_of([(tick, 0, 1) for tick in (0, 1, 1, 5, 10)] + BACKGROUND, directed=False)
    assert bundles_of(deck)[:2] == [[[0, 1, 1, 5]], [[10]]]


def test_a_message_to_several_is_one_bundle_and_messages_from_several_are_not():
    rows = [(0, 0, 1), (0, 0, 2), (50, 1, 0), (50, 2, 0), *BACKGROUND]
    assert bundles_of(deck_of(rows, directed=True))[:3] == [[[0], [0]], [[50]], [[50]]]


def test_three_who_talk_at_once_are_one_bundle():
    talk = [(0, 0, 1), (1, 0, 1), (2, 0, 1), (1, 1, 2), (2, 1, 2), (2, 0, 2)]
    in_turn = [(50, 0, 1), (51, 1, 2), (52, 0, 2)]
    bundles = bundles_of(deck_of(talk + in_turn + BACKGROUND, directed=False))
    assert bundles[:4] == [[[0, 1, 2], [1, 2], [2]], [[50]], [[51]], [[52]]]


def shapes_by_brute_force(rows, window):
    """Wedges and triangles, summed over windows, and averaged over where those begin."""
    wedges = triangles = 0
    for begin in range(-window, max(rows)[0] + 1):
        links = np.zeros((7, 7), int)
        for tick, one, other in rows:
            if begin <= tick < begin + window:
                links[one, other] = links[other, one] = 1
        degrees = links.sum(axis=0)
        wedges += (degrees * (degrees - 1)).sum() / 2
        triangles += np.trace(links @ links @ links) / 6
    return wedges / window, triangles / window


def statistics_of(deck, *, windows=(1, 2, 3, 4), lifetimes=(1, 2, 3), passes=False):
    edges = np.arange(float(link_tally.GAP_BIN_COUNT))
    rows, words = link_tally.TOSSES_SHAPE
    tosses = np.packbits(np.broadcast_to(passes, (rows, 64 * words)), axis=1, bitorder="little")
    tally = link_tally.Tally(
        deck.link_ends,
        deck.node_count,
        edges,
        edges,
        edges,
        np.array(windows, float),
        np.array(lifetimes, np.intp),
        tosses.view("<u8"),
    )
    return Player(deck, tally).replay(3)[0].sum(axis=0)


def cases_by_brute_force(deck, lifetime, passes):
    """For a deck in which each bundle is one event."""
    cases = 0
    for outbreak in range(passes.shape[1]):
        for number, ends in enumerate(deck.link_ends[deck.event_links].tolist()):
            if number % lifetime == 0:
                infected = {outbreak % deck.node_count}
            if passes[number, outbreak] and len(infected.intersection(ends)) == 1:
                infected.update(ends)
                cases += 1
    return cases


def test_the_tally_counts_the_cases_of_its_outbreaks():
    rng = np.random.default_rng(2)
    pairs = [(k % 4 * 3 + rng.integers(3), (k + 1) % 4 * 3 + rng.integers(3)) for k in range(90)]
    deck = deck_of([(100 * k, *pair) for k, pair in enumerate(pairs)], directed=False)
    assert deck.bundle_count == len(pairs)
    rows, words = link_tally.TOSSES_SHAPE
    passes = rng.random((rows, 64 * words)) < 0.3
    lifetimes = [7, 20, 90]
    sums = statistics_of(deck, lifetimes=lifetimes, passes=passes)
    wanted = [cases_by_brute_force(deck, lifetime, passes) for lifetime in lifetimes]
    assert sums[link_tally.CASE_SUMS].tolist() == wanted


def test_a_trains_followers_are_the_next_on_its_link_and_at_its_ends():
    rows = [(0, 0, 1), (50, 1, 2), (100, 0, 3), (150, 0, 1), *BACKGROUND]
    followers = deck_of(rows, directed=False).followers[:4].tolist()
    assert followers == [[3, 2, 1], [-1, 3, -1], [-1, 3, -1], [-1, -1, -1]]


def test_the_tally_counts_wedges_and_triangles_in_sliding_windows():
    rng = np.random.default_rng(1)
    ticks = rng.choice(600, 200, replace=False)
    rows = [(int(tick), *rng.choice(7, 2, replace=False).tolist()) for tick in ticks]
    deck = deck_of(rows, directed=False)
    windows = [2, 7, 20, 90]
    sums = statistics_of(deck, windows=windows)
    wedges, triangles = np.transpose([shapes_by_brute_force(rows, window) for window in windows])
    assert triangles[1] > 0
    assert sums[link_tally.TRIANGLE_SUMS] == pytest.approx(triangles)
    assert sums[link_tally.COUNTS.stop : link_tally.TRIANGLE_SUMS.start] == pytest.approx(wedges)


@pytest.mark.parametrize("seed", range(20))
def test_any_round_deals_each_event_as_often_as_asked_and_no_pair_twice_at_once(seed):
    rng = np.random.default_rng(seed)
    size, nodes, span = rng.integers(2, [400, 12, 3000])
    rows = {tuple(row) for row in rng.integers([span, nodes, nodes], size=(size, 3)).tolist()}
    deck = deck_of({(tick, *sorted(ends)) for tick, *ends in rows}, directed=bool(seed % 2))
    dealer = Steering(deck).dealer(rng.normal(0, 5, link_tally.STATISTIC_COUNT), rng)
    copies = rng.integers(3, size=deck.bundle_count).astype(np.uint8)
    dealer.new_round(copies)
    starts = np.sort(rng.integers(span, size=copies.size)).astype(float)
    ticks, events = dealer.deal(starts, until=np.inf)
    wanted = np.repeat(copies[deck.train_bundles], np.diff(deck.train_events))
    assert np.bincount(events, minlength=wanted.size).tolist() == wanted.tolist()
    assert (np.diff(ticks) >= 0).all()
    assert len(set(zip(ticks, deck.event_links[events], strict=True))) == ticks.size
    with pytest.raises(ValueError, match="fewer starts left"):
        dealer.deal(starts[:1])
