"""Links that act together: each start goes to the bundle of events that suits it best."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from fgm._kernels import link_tally
from fgm._support.types import Floats, Integers
from fgm._surrogates.coupling.base import Coupling
from fgm._surrogates.coupling.deck import cut_into_deck
from fgm._surrogates.coupling.steering import Steering
from fgm._surrogates.merge import TimedEvents, no_events
from fgm._surrogates.setting import RunSetting
from fgm._surrogates.storable import require, require_array, storable

# A round's number of events differs from the log's by at most twice this share.
MOST_VARIATION = 0.04
_MOST_EVENTS = 2**31 // 4  # The kernels number each train's four places in the queues in 32 bits.
# A link that is busy for more of the time than this would put its contacts off, into the nights.
_MOST_BUSY = 0.5
_STARTS_IN_PIECE = 1 << 15


@storable("contacts")
@dataclass(frozen=True, eq=False)
class RealContacts:
    """The log's rows in order of time. A pair is two ids in the order in which they are written."""

    ticks: Floats
    pairs: Integers  # of each row
    senders: Integers  # the first node of each pair
    receivers: Integers
    directed: bool

    def __post_init__(self) -> None:
        require_array(self.ticks, "the ticks", "f", least=0, below=2.0**64)
        require(self.ticks.dtype == np.float64 and self.ticks.size, "the network has events")
        require(self.ticks.size < _MOST_EVENTS, f"the network has under {_MOST_EVENTS:,} events")
        require((np.diff(self.ticks) >= 0).all(), "the events are in order of time")
        require((self.ticks % 1 == 0).all(), "the ticks are whole")
        nodes = 2 * self.ticks.size
        require_array(self.senders, "the senders", "i", least=0, below=nodes)
        pairs = self.senders.size
        require_array(self.receivers, "the receivers", "i", size=pairs, least=0, below=nodes)
        require_array(self.pairs, "the pairs", "i", size=self.ticks.size, least=0, below=pairs)
        require(isinstance(self.directed, bool), "the links are directed or not")

    @cached_property
    def steering(self) -> Steering:
        senders = self.senders[self.pairs].astype(np.int64)
        receivers = self.receivers[self.pairs].astype(np.int64)
        return Steering(cut_into_deck(self.ticks, senders, receivers, directed=self.directed))


@storable("coupled links")
@dataclass(frozen=True, eq=False)
class CoupledLinks(Coupling):
    """Takes the starts of one group, and gives the events of all pairs."""

    contacts: RealContacts
    weights: Floats  # of the statistics, as a run begins
    variation: float  # the standard deviation of a round's events, as a share of the log's

    def __post_init__(self) -> None:
        require(isinstance(self.contacts, RealContacts), "the links have contacts")
        require_array(self.weights, "the weights", "f", size=link_tally.STATISTIC_COUNT)
        require(0 <= self.variation <= MOST_VARIATION, "the variation is a small share")

    def require_within(self, groups: int, keys: int, rows: int) -> None:
        contacts = self.contacts
        require(groups == 1 and contacts.senders.size == keys, "each pair has its ids")
        require(contacts.ticks.size == rows, "each row is a contact")

    def couple(self, blocks: Iterator[TimedEvents], setting: RunSetting) -> Iterator[TimedEvents]:
        if setting.options.is_exact:
            raise ValueError(
                "a model of a network cannot fit an exact n= into a given time, since contacts and "
                "replies keep their length; give duration= and mean_rate="
            )
        most = max(_MOST_BUSY / self.contacts.steering.deck.busiest_share, 1)
        if setting.peak > most:
            raise ValueError(
                f"the run would have up to {setting.peak:.3g} times the log's rate, but contacts "
                f"keep their length, so the busiest link has room for {most:.3g} times; speed= "
                "makes all of it faster"
            )
        return self._dealt(blocks, setting)

    def _dealt(self, blocks: Iterator[TimedEvents], setting: RunSetting) -> Iterator[TimedEvents]:
        dealer = self.contacts.steering.dealer(self.weights.astype(np.float64), setting.rng)
        # The starts go on drawing from `rng`. With its own, a longer run begins as a shorter one.
        rounds_rng = np.random.default_rng(setting.rng.integers(1 << 63))
        span = self.contacts.ticks[-1] + 1
        # The dealer counts in the log's ticks, and a faster run may have finer ones.
        fineness = setting.log_clock.grid.tick / setting.clock.grid.tick
        yield no_events()
        for block in blocks:
            starts = np.floor(block.ticks / fineness)
            while starts.size:
                if not dealer.starts_left:
                    dealer.new_round(self._copies(rounds_rng), round(starts[0] / span) * span)
                count = min(dealer.starts_left, _STARTS_IN_PIECE)
                yield self._timed(*dealer.deal(starts[:count]), fineness)
                starts = starts[count:]
        last = (setting.clock.end - 1) / fineness
        yield self._timed(*dealer.deal(np.empty(0), until=last), fineness)

    def _copies(self, rng: np.random.Generator) -> NDArray[np.uint8]:
        """A busy round has some bundles twice, and a quiet one lacks some."""
        count = self.contacts.steering.deck.bundle_count
        copies = np.ones(count, np.uint8)
        if self.variation:
            excess = self.variation * np.clip(rng.standard_normal(), -2, 2)
            copies[rng.random(count) < abs(excess)] = 2 if excess > 0 else 0
        return copies

    def _timed(self, ticks: Floats, events: NDArray[np.int32], fineness: float) -> TimedEvents:
        rows = self.contacts.steering.deck.event_rows[events]
        return TimedEvents(np.rint(ticks * fineness), self.contacts.pairs[rows], rows)
