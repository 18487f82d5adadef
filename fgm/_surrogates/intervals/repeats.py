"""Groups with processes of their own over any length, each as active as it was in the log."""

import itertools
import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from fgm._surrogates.intervals.base import DrawnBlock, EndlessModel
from fgm._surrogates.intervals.draws import IntervalRun, SeededProcess
from fgm._surrogates.intervals.rounds import rounds_in_block
from fgm._surrogates.intervals.sequences import FittedSequences
from fgm._surrogates.intervals.source_rows import position_finder


@dataclass(frozen=True, eq=False)
class RepeatedSequences(EndlessModel):
    """In each round, a length of the log, every group has its real number of events.

    It starts anywhere in the round, and what passes the round's end comes at its start.
    """

    sequences: FittedSequences
    length: float

    @property
    def log_length(self) -> float:
        return self.length

    @property
    def events_per_reading(self) -> float:
        return sum(group.count + 1 for group in self.sequences.groups) / self.length

    @property
    def real_intervals(self) -> int:
        return self.sequences.real_intervals

    def require_within(self, groups: int, rows: int) -> None:
        self.sequences.require_within(groups, rows)

    def blocks(self, until: float, rng: np.random.Generator, workers: int) -> Iterator[DrawnBlock]:
        groups, rows = self.sequences.groups, self.sequences.rows
        counts = np.array([group.count + 1 for group in groups])
        firsts = np.cumsum(counts) - counts
        rounds = rounds_in_block(int(counts.sum()), until / self.length)
        for first_round in itertools.count(0, rounds):
            readings, positions = [], []
            sources = self.sequences.sources(rng)[0]
            for group, source, first in zip(groups, sources, firsts, strict=True):
                count = rounds * group.count
                iets = np.zeros(count)  # of a group whose events are all at one time
                if isinstance(source, SeededProcess):
                    iets = IntervalRun(source, count, count=count).take(count)
                turns = rng.uniform(0, self.length, (rounds, 1))
                offsets = np.c_[turns, iets.reshape(rounds, -1)].cumsum(axis=1) % self.length
                begins = (first_round + np.arange(rounds))[:, None] * self.length
                readings.append((begins + offsets).ravel())
                if rows is not None:
                    found = position_finder(group.real_iets, source, 0, rng)(iets) + 1
                    starts = np.zeros(rounds, np.intp)
                    positions.append(first + np.c_[starts, found.reshape(rounds, -1)].ravel())
            owners = np.repeat(np.arange(counts.size), rounds * counts)
            source_rows = np.zeros_like(owners) if rows is None else rows[np.concatenate(positions)]
            reached = (first_round + rounds) * self.length
            is_last = reached >= until
            yield DrawnBlock(
                np.concatenate(readings), owners, source_rows, math.inf if is_last else reached
            )
            if is_last:
                return
