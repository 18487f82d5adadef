"""Fits a process to the intervals of a log, or to those of each of its groups."""

import math
from collections.abc import Hashable, Sequence

import numpy as np

from fgm._distributions.empirical import Empirical
from fgm._fitting.families import fit_distribution, takes_resolution
from fgm._fitting.fit import fit_with_notes
from fgm._fitting.resolution import coarseness, find_resolution
from fgm._process.process import Process, model_of
from fgm._process.strata import require_no_negatives
from fgm._support.doubt import doubt
from fgm._support.types import Floats
from fgm._surrogates.intervals.sequences import GroupSequence
from fgm._surrogates.options import FitOptions

# With fewer intervals than this, a group's measured memory is mostly noise.
SHORTEST_GROUP = 20
_WORTH_A_RANK_CHECK = 1000  # For fewer, the check takes about as long as the fit.
_FINE_GRID = 1e-3  # in `coarseness`: below this, rounding to the tick would change nothing


class IntervalFitter:
    """With `needs_positions`, runs must know which real interval each drawn one is like."""

    def __init__(self, options: FitOptions, *, needs_positions: bool) -> None:
        self._options = options
        self._needs_positions = needs_positions
        self._tick: float | None = None
        self._doubts: list[str] = []
        self.notes: list[str] = []

    def find_tick(self, iets: Floats) -> None:
        """For a family, which is then fitted as the law of the intervals before rounding."""
        if not self._options.is_empirical and takes_resolution(self._options.distribution):
            self._tick = find_resolution(iets)
        if self._tick:
            self.notes.append(
                f"Resolution: the intervals are multiples of {self._tick:.12g}, and are fitted as "
                "those of rounded times."
            )

    def fit_one(self, iets: Floats) -> GroupSequence:
        group = self._regular(iets) if self._lacks_memory(iets) else self._with_memory(iets)
        model = group.process or "the log's intervals, shuffled to its M"
        self.notes.append(f"Model: {model}.")
        for text in self._doubts:
            self.notes.append(f"Note: {text}.")
            doubt(text)
        return group

    def fit_groups(self, keys: Sequence[Hashable], groups: list[Floats]) -> list[GroupSequence]:
        fitted = {}
        failures = []
        long = [number for number, iets in enumerate(groups) if iets.size >= SHORTEST_GROUP]
        for number in long:
            try:
                is_large = groups[number].size > _WORTH_A_RANK_CHECK
                fitted[number] = self._with_memory(groups[number], check_ranks=is_large)
            except ValueError as error:
                if not self._lacks_memory(groups[number]):
                    failures.append(f"{keys[number]!r}: {error}")
        if failures and not fitted:
            raise ValueError(f"no group could be fitted; {failures[0]}")
        self.notes.append(f"Fitted {len(fitted)} of {len(groups)} groups.")
        if len(fitted) < len(groups):
            self.notes.append(
                f"The rest keep their own interval values but no memory: {len(groups) - len(long)} "
                f"have under {SHORTEST_GROUP} intervals, and {len(long) - len(fitted)} could not "
                + (f"be fitted (such as {failures[0]})." if failures else "be fitted.")
                + ' With rate="log" they borrow memory from groups like them.'
            )
        if self._doubts:
            count = len(self._doubts)
            self.notes.append(f"Notes on the fits: {count}, such as: {self._doubts[0]}.")
            if count > len(fitted) / 2:  # Among many groups, chance alone raises a few.
                doubt(f"the fits of most groups are in doubt, such as: {self._doubts[0]}")
        return [fitted.get(k) or self._without_memory(iets) for k, iets in enumerate(groups)]

    def _lacks_memory(self, iets: Floats) -> bool:
        """Whether the intervals are too regular to have a correlation."""
        if self._options.match == "bursts":
            return False
        return iets.size < 3 or not (np.ptp(iets[1:]) and np.ptp(iets[:-1]))

    def _with_memory(self, iets: Floats, *, check_ranks: bool = True) -> GroupSequence:
        options = self._options
        if options.shuffles:
            if self._lacks_memory(iets):
                raise ValueError("the intervals are too regular to have a memory")
            return _reordering(iets, keeps_memory=True)
        process, doubts = fit_with_notes(
            iets, **options.for_fit(), resolution=self._tick, check_ranks=check_ranks
        )
        self._doubts += doubts
        return self._drawing(process, iets, keeps_memory=True)

    def _regular(self, iets: Floats) -> GroupSequence:
        if self._options.shuffles or self._options.is_empirical:
            return self._without_memory(iets)
        law, doubts = fit_distribution(iets, self._options.distribution, self._tick)
        self._doubts += doubts
        return self._drawing(Process(law, 0), iets, keeps_memory=True)

    def _without_memory(self, iets: Floats) -> GroupSequence:
        if self._options.shuffles or not iets.any():
            return _reordering(iets, keeps_memory=False)
        process = Process(Empirical(iets), 0)
        return GroupSequence(
            process, keeps_memory=False, count=iets.size, mean=float(iets.mean()), iets=iets
        )

    def _drawing(self, process: Process, iets: Floats, *, keeps_memory: bool) -> GroupSequence:
        require_no_negatives(model_of(process).marginal)
        tick = self._tick or 0
        if tick and iets.all() and coarseness(iets, tick) <= _FINE_GRID:
            tick = 0
        options = self._options
        mean = float(iets.mean())
        if not (options.is_empirical or tick):
            exact = float(np.asarray(process.distribution.mean()))
            mean = exact if math.isfinite(exact) else mean
        holds_iets = self._needs_positions or options.is_empirical or options.match == "bursts"
        return GroupSequence(
            process,
            keeps_memory,
            count=iets.size,
            mean=mean,
            iets=iets if holds_iets else None,
            tick=tick,
            merges=bool(tick and iets.all()),
        )


def _reordering(iets: Floats, *, keeps_memory: bool) -> GroupSequence:
    mean = float(iets.mean()) if iets.size else 0.0
    return GroupSequence(None, keeps_memory, count=iets.size, mean=mean, iets=iets)
