"""The measures of a log with ids: what each id does on its own."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import NDArray

from fgm._compare.measure import Measure, Measures, distance_measure
from fgm._kernels.moments import centred_sums
from fgm._logs.events import Events
from fgm._logs.sequences import as_times, owners_of
from fgm._measures import scales
from fgm._measures.ticks import divide_ticks
from fgm._support.types import Floats, Integers

_FEWEST_PAIRS = 3


@dataclass(frozen=True, eq=False)
class GroupedEvents:
    """Events in order of time, each with the number of its group.

    The times count steps of ``1 / steps_in_unit`` from the first event. Where the log has a tick
    they are whole, so that equal intervals are equal to the last digit.
    """

    steps: Floats
    steps_in_unit: int
    groups: Integers
    share_of_log: float = field(default=1, kw_only=True)

    @classmethod
    def of(cls, events: Events) -> "GroupedEvents":
        events = as_times(events)
        since = events.values - events.values[0]
        # A step between signed integers can pass their range, but never the unsigned one.
        steps = divide_ticks(since.view(np.uint64) if since.dtype.kind == "i" else since, 1)
        return GroupedEvents(steps, 10**events.style.decimals, owners_of(events))

    @cached_property
    def times(self) -> Floats:
        return self.steps / self.steps_in_unit

    def half(self, rows: NDArray[np.bool_]) -> Self:
        return replace(self, steps=self.steps[rows], groups=self.groups[rows], share_of_log=0.5)

    @cached_property
    def _steps_by_group(self) -> tuple[Floats, NDArray[np.bool_]]:
        """The steps through one group after another, and which of them stay within a group."""
        order = np.argsort(self.groups, kind="stable")
        return np.diff(self.steps[order]) / self.steps_in_unit, np.diff(self.groups[order]) == 0

    def gaps(self) -> Floats:
        steps, within = self._steps_by_group
        return steps[within]

    def memory(self) -> Floats:
        """Spearman's correlation of consecutive gaps, over the pairs of all groups."""
        steps, within = self._steps_by_group
        twice = within[:-1] & within[1:]
        return np.array([spearman(steps[:-1][twice], steps[1:][twice])])

    def counts(self) -> Floats:
        """The events of each group, scaled up to the whole log."""
        counts = np.bincount(self.groups)
        return counts[counts > 0] / self.share_of_log


def spearman(first: Floats, second: Floats) -> float:
    """NaN where it is undefined."""
    if first.size < _FEWEST_PAIRS:
        return np.nan
    xx, yy, xy = centred_sums(scales.mid_ranks(first), scales.mid_ranks(second))
    return float(xy / xx**0.5 / yy**0.5) if xx and yy else np.nan


def group_measures(references: Sequence[GroupedEvents]) -> Measures:
    return {
        "id_gaps": distance_measure(GroupedEvents.gaps, references),
        "id_memory": Measure(GroupedEvents.memory, ["lag 1"], "correlation", tolerance=0.05),
        "id_events": distance_measure(GroupedEvents.counts, references),
    }
