"""The events of many groups with the rate taken out, as stacked arrays."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fgm._fitting.fit import MATCHES
from fgm._support.types import Floats, Integers
from fgm._surrogates.intervals.base import EndlessModel
from fgm._surrogates.storable import require, require_array, storable
from fgm._surrogates.trains import SteadyEvents


@storable("steady groups")
@dataclass(frozen=True, eq=False)
class SteadyGroups:
    """The events of one group after another. An event's place in the arrays is its position."""

    counts: Integers  # of each group's events
    readings: Floats
    gaps: Floats | None  # as in DrawnBlock
    rows: Integers
    length: float  # of the log, on the steady clock

    def __post_init__(self) -> None:
        require(0 < self.length < math.inf, "the log has a length")
        require_array(self.readings, "the readings", "f", least=0, below=self.length)
        size = self.readings.size
        require_array(self.counts, "the counts", "i", least=1, below=size + 1)
        require(size and self.counts.sum() == size, "the counts add up")
        require_array(self.rows, "the rows", "i", size=size, least=0)
        if self.gaps is not None:
            require_array(np.fmax(self.gaps, 0), "the gaps", "f", size=size)

    @cached_property
    def firsts(self) -> Integers:
        """The position of each group's first event."""
        return np.asarray(np.cumsum(self.counts) - self.counts, np.intp)

    @cached_property
    def groups(self) -> Integers:
        """The group of each event."""
        return np.repeat(np.arange(self.counts.size), self.counts)

    def steady_events(self) -> SteadyEvents:
        return SteadyEvents.of(self.readings, self.firsts, self.gaps)

    def require_within(self, groups: int, rows: int) -> None:
        require(self.counts.size == groups and self.rows.max() < rows, "the groups and rows exist")

    def gaps_at(self, positions: Integers, readings: Floats) -> Floats | None:
        """For new readings of these events. A train that a round's end has cut starts anew."""
        if self.gaps is None:
            return None
        gaps = self.gaps[positions]
        gaps[1:][readings[1:] < readings[:-1]] = np.nan
        return gaps


@dataclass(frozen=True, eq=False)
class GroupsModel(EndlessModel):
    """What the models share in which each group draws on its own real intervals."""

    log: SteadyGroups
    match: str

    def __post_init__(self) -> None:
        require(isinstance(self.log, SteadyGroups) and self.match in MATCHES, "groups are groups")

    @property
    def log_length(self) -> float:
        return self.log.length

    @property
    def events_per_reading(self) -> float:
        return self.log.readings.size / self.log.length

    @property
    def real_intervals(self) -> int:
        return self.log.readings.size - self.log.counts.size

    def require_within(self, groups: int, rows: int) -> None:
        self.log.require_within(groups, rows)
