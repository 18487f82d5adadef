"""The contract of a way to draw intervals. A new way subclasses `EndlessModel`."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from enum import Enum, auto
from typing import Any, ClassVar, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fgm._kernels.keys import draw_key
from fgm._support.types import Floats, Integers
from fgm._surrogates.clock import RunClock


class DrawnBlock(NamedTuple):
    """The events of all groups over one stretch of the steady clock, in any order."""

    readings: NDArray[Any]
    groups: Integers
    sources: Integers  # the real row that each event stands for
    reached: Any  # No later block has a reading below this. It is infinite for the last.
    # Where an event follows the one before it by a real interval: that, in the log's ticks.
    # Else NaN. None stands for all NaN.
    gaps: Floats | None = None
    iets: Floats | None = None  # the interval before each event as drawn; NaN for a group's first


class Start(Enum):
    """How a run of one sequence begins."""

    AT_RANDOM = auto()
    WITH_EVENT = auto()
    WITH_EVENT_IF_FAIR = auto()  # but at random where events would otherwise be too many


@dataclass(frozen=True)
class Extent:
    """How much to draw. With neither a length nor a number, as many events as the log has."""

    length: float | None = None  # on the steady clock
    events: int | None = None
    start: Start = Start.WITH_EVENT
    workers: int = 1


@dataclass(frozen=True)
class Timelines:
    """The events of one run, ready to be drawn."""

    blocks: Callable[[RunClock], Iterator[DrawnBlock]]
    length: float  # Every reading that is wanted is at most this.
    # Where blocks add up `RunClock.steps`: the first few intervals, which show their tick.
    first_iets: Floats | None = None
    notes: tuple[str, ...] = ()


class IntervalModel(ABC):
    is_endless: ClassVar[bool] = False  # If so, a run's default is the log's span, not its count.

    @property
    def has_one_run(self) -> bool:
        """Whether it can only follow the log from start to end, with the log's number of events."""
        return False

    @property
    @abstractmethod
    def events_per_reading(self) -> float:
        """The mean rate of all groups together, on the steady clock."""

    def length_of(self, events: float) -> float:
        """The reading by which a run has so many events, on average."""
        return events / self.events_per_reading

    @property
    @abstractmethod
    def real_intervals(self) -> int:
        """How many of the log's own intervals it holds."""

    @abstractmethod
    def require_within(self, groups: int, rows: int) -> None:
        """Refuses a stored model that would draw other groups or rows than the log has."""

    @abstractmethod
    def draw(self, extent: Extent, rng: np.random.Generator) -> Timelines: ...


class EndlessModel(IntervalModel):
    """Draws block after block, for as long as it is asked."""

    is_endless = True

    @property
    @abstractmethod
    def log_length(self) -> float:
        """That of the log, on the steady clock."""

    @abstractmethod
    def blocks(self, until: float, rng: np.random.Generator, workers: int) -> Iterator[DrawnBlock]:
        """Every event from reading 0 to `until`, which may be infinite; later ones do no harm."""

    def draw(self, extent: Extent, rng: np.random.Generator) -> Timelines:
        if extent.events is None:
            until = self.log_length if extent.length is None else extent.length
            return Timelines(lambda _: self.blocks(until, rng, extent.workers), until)
        seed = draw_key(rng)

        def endless() -> Iterator[DrawnBlock]:
            return self.blocks(math.inf, np.random.default_rng(seed), extent.workers)

        # A first pass finds how far the events reach, so that none need be kept.
        last = _reading_of_event(endless(), extent.events)
        return Timelines(lambda _: _up_to(endless(), last), last)


def _reading_of_event(blocks: Iterator[DrawnBlock], number: int) -> float:
    """That of the event with this number, counted from 1 in order of time."""
    waiting = np.empty(0)
    for block in blocks if number else ():
        readings = np.append(waiting, block.readings)
        is_final = readings < block.reached
        count = int(np.count_nonzero(is_final))
        if count >= number:
            return float(np.partition(readings, number - 1)[number - 1])
        number -= count
        waiting = readings[~is_final]
    return 0.0


def _up_to(blocks: Iterator[DrawnBlock], last: float) -> Iterator[DrawnBlock]:
    for block in blocks:
        kept = block.readings <= last
        is_last = block.reached > last
        yield DrawnBlock(
            block.readings[kept],
            block.groups[kept],
            block.sources[kept],
            math.inf if is_last else block.reached,
            None if block.gaps is None else block.gaps[kept],
        )
        if is_last:
            return
