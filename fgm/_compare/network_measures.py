"""The measures of a temporal network. None of them looks at a node's name.

A beat is the mean time between the events of one node.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fgm._compare.group_measures import GroupedEvents
from fgm._compare.measure import Measure, Measures, distance_measure
from fgm._kernels import network_counts
from fgm._logs.events import Events
from fgm._support.types import Floats, Integers

LINKS = ("undirected", "directed")
SHARES_OF_SPAN = (0.1, 0.25, 0.5, 1.0)
INFECTION_CHANCE = 0.1
_WINDOW_BEATS = (0.02, 0.2, 2, 20)
_INFECTIOUS_BEATS = (0.5, 3, 20)
_OUTBREAKS = 4096
_WORDS_OF_CHANCES = 4096
_SECONDS_TO_ANSWER = 300
# Is added to wedges and triangles, so that a ratio of small counts does not decide.
_COUNT_OFFSET = 30


@dataclass(frozen=True, eq=False)
class ContactList(GroupedEvents):
    """The groups are the unordered pairs of two different nodes. Nodes are numbered from 0."""

    pairs: Integers  # for each event, its sender and its receiver
    ends: Integers  # for each link, its nodes, with the one of lower degree first
    nodes: int

    def half(self, rows: NDArray[np.bool_]) -> Self:
        return replace(super().half(rows), pairs=self.pairs[rows])

    @property
    def is_forward(self) -> NDArray[np.bool_]:
        return np.asarray(self.pairs[:, 0] < self.pairs[:, 1])

    @cached_property
    def sorted_pairs(self) -> Integers:
        return np.sort(self.pairs, axis=1)

    def goes_both_ways(self) -> bool:
        """Whether any pair is written in both orders."""
        return bool(np.isin(self.groups[self.is_forward], self.groups[~self.is_forward]).any())

    @cached_property
    def _degrees(self) -> Integers:
        active = np.bincount(self.groups, minlength=len(self.ends)) > 0
        return np.bincount(self.ends[active].ravel(), minlength=self.nodes)

    def degrees(self) -> Floats:
        return self._degrees[self._degrees > 0].astype(np.float64)

    def handovers(self) -> Floats:
        """A node's gaps between events with two different partners."""
        order = np.argsort(self.pairs.ravel(), kind="stable")
        events = order // 2
        same_node = np.diff(self.pairs.ravel()[order]) == 0
        other_link = np.diff(self.groups[events]) != 0
        gaps: Floats = np.diff(self.steps[events])[same_node & other_link]
        return gaps / self.steps_in_unit

    def share_answered(self, seconds: ArrayLike = (_SECONDS_TO_ANSWER,)) -> Floats:
        """Of the messages, those that the receiver answers later, within each of these times."""
        # Complex numbers sort by their real part first: here by link, and then by time.
        keys = self.groups + 1j * self.steps
        waits = []
        for is_sent in (self.is_forward, ~self.is_forward):
            sent = np.sort(keys[is_sent])
            answers = np.append(np.sort(keys[~is_sent]), np.inf)
            steps = answers[answers.searchsorted(sent, "right")] - sent
            waits.append(steps.imag[steps.real == 0] / self.steps_in_unit)
        answered = np.sort(np.concatenate(waits)).searchsorted(np.asarray(seconds), "right")
        return np.asarray(answered / (self.steps.size or np.nan))

    def share_to_several(self) -> Floats:
        """Of the messages, those whose sender writes to someone else at the same time."""
        if not self.steps.size:
            return np.array([np.nan])
        order = np.argsort(self.pairs[:, 0], kind="stable")
        senders, receivers = self.pairs[order].T
        is_new = (np.diff(senders) != 0) | (np.diff(self.steps[order]) != 0)
        starts = np.flatnonzero(np.append(True, is_new))
        has_several = np.minimum.reduceat(receivers, starts) < np.maximum.reduceat(
            receivers, starts
        )
        return np.array([np.diff(starts, append=order.size)[has_several].sum() / order.size])

    def motifs(self, widths: Sequence[float]) -> Floats:
        """A row of wedges and a row of triangles, with a column for each width of the windows."""
        counts = [
            network_counts.wedges_and_triangles(
                self.times, self.groups, self.ends, self.nodes, width
            )
            for width in widths
        ]
        return np.transpose(counts)


def contacts_of(events: Events) -> ContactList:
    """For a log with two ids. Loops are left out."""
    grouped = GroupedEvents.of(events)
    keys = np.array(events.keys, object).reshape(-1, 2)
    is_link = (keys[:, 0] != keys[:, 1]) & (np.bincount(grouped.groups, minlength=len(keys)) > 0)
    names = {name: number for number, name in enumerate(sorted(set(keys[is_link].flat), key=str))}
    nodes = len(names)
    numbered = np.array([names.get(name, -1) for name in keys.flat], np.intp).reshape(-1, 2)

    rows = np.flatnonzero(is_link[grouped.groups])
    pairs = numbered[grouped.groups[rows]]
    codes, links = np.unique(pairs.min(axis=1) * nodes + pairs.max(axis=1), return_inverse=True)
    ends = np.column_stack(np.divmod(codes, max(nodes, 1)))
    degrees = np.bincount(ends.ravel(), minlength=nodes)
    is_reversed = degrees[ends[:, 0]] > degrees[ends[:, 1]]
    ends[is_reversed] = ends[is_reversed, ::-1]

    # Simultaneous events go in a random order, whichever one the file has.
    steps = grouped.steps[rows]
    by_link = np.lexsort((links, steps))
    shuffled = by_link[np.random.default_rng(0).permutation(rows.size)]
    order = shuffled[np.argsort(steps[shuffled], kind="stable")]
    return ContactList(steps[order], grouped.steps_in_unit, links[order], pairs[order], ends, nodes)


class Outbreaks:
    """Every network gets the same random numbers, so equal networks get equal values."""

    def __init__(self) -> None:
        rng = np.random.default_rng(0)
        self._places = np.sort(rng.random(_OUTBREAKS))
        bits = rng.random(64 * _WORDS_OF_CHANCES) < INFECTION_CHANCE
        self._chances = np.packbits(bits).view(np.uint64)

    def _spread(self, net: ContactList, events: Integers, cases: Integers, period: float) -> Floats:
        """The mean number of nodes ever infected: at the start, and after each contact."""
        new = network_counts.infections(
            net.times, net.sorted_pairs, net.nodes, events, cases, period, self._chances
        )
        return np.asarray(1 + np.append(0, np.cumsum(new)) / _OUTBREAKS)

    def share_infected(self, net: ContactList, moments: Floats) -> Floats:
        """Without recovery, from a random node at the start."""
        if not net.steps.size:
            return np.full(moments.size, np.nan)
        cases = (self._places * net.nodes).astype(np.intp)
        infected = self._spread(net, np.zeros(_OUTBREAKS, np.intp), cases, np.inf)
        return np.asarray(infected[net.times.searchsorted(moments, "right")] / net.nodes)

    def final_sizes(self, net: ContactList, periods: Floats) -> Floats:
        """With recovery, from one end of a random contact."""
        if not net.steps.size:
            return np.full(periods.size, np.nan)
        places = (self._places * net.pairs.size).astype(np.intp)
        cases = net.sorted_pairs.ravel()[places]
        # The outbreak starts before all the contacts of that moment.
        events = net.steps.searchsorted(net.steps[places // 2])
        return np.array([self._spread(net, events, cases, period)[-1] for period in periods])


def beat_of(networks: Sequence[ContactList]) -> float:
    return float(np.mean([each.times[-1] * each.nodes / each.pairs.size for each in networks]))


def network_measures(references: Sequence[ContactList], *, directed: bool) -> Measures:
    """The references set the time scales, whatever their order. Each must span some time."""
    span = min(float(each.times[-1]) for each in references)
    beat = beat_of(references)
    widths = [*(beat * beats for beats in _WINDOW_BEATS), np.inf]
    windows = [*(f"window {width:.3g}" for width in widths[:-1]), "whole log"]
    periods = beat * np.array(_INFECTIOUS_BEATS)
    outbreaks = Outbreaks()

    measures = {
        "link_gaps": distance_measure(ContactList.gaps, references),
        "handovers": distance_measure(ContactList.handovers, references),
        "link_memory": Measure(ContactList.memory, ["lag 1"], "correlation", tolerance=0.05),
        "degrees": distance_measure(ContactList.degrees, references),
        "weights": distance_measure(ContactList.counts, references),
        "si": Measure(
            lambda net: outbreaks.share_infected(net, span * np.array(SHARES_OF_SPAN)),
            [f"{share:.0%} of span" for share in SHARES_OF_SPAN],
            "difference",
            tolerance=0.05,
        ),
        "wedges": Measure(
            lambda net: net.motifs(widths)[0], windows, "ratio", 1.25, offset=_COUNT_OFFSET
        ),
        "triangles": Measure(
            lambda net: net.motifs(widths)[1], windows, "ratio", 1.25, offset=_COUNT_OFFSET
        ),
        "sir": Measure(
            lambda net: outbreaks.final_sizes(net, periods),
            [f"period {period:.3g}" for period in periods],
            "ratio",
            tolerance=1.25,
        ),
    }
    if directed:
        measures["answered"] = Measure(
            ContactList.share_answered, ["in 5 minutes"], "difference", tolerance=0.05
        )
        measures["to_several"] = Measure(
            ContactList.share_to_several, ["at once"], "difference", tolerance=0.05
        )
    return measures
