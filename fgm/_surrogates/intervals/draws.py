"""A finite run of one group's intervals, handed out a piece at a time."""

import itertools
from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from fgm._process.process import Process
from fgm._support.types import Floats

PIECE = 1 << 17
_FIRST_FEW = 64


class SeededProcess(NamedTuple):
    """With a `tick`, times go down to a multiple of it; with `merges`, equal ones count as one."""

    process: Process
    seed: int
    tick: float = 0
    merges: bool = False

    def chunks(self, size: int) -> Iterator[Floats]:
        stream = self.process.stream(self.seed)
        behind = 0.0
        while True:
            iets = stream.take(size)
            if self.tick:
                times = behind + np.cumsum(iets / self.tick)
                steps = np.diff(np.floor(times), prepend=0)
                behind = times[-1] % 1
                # Three times 0.1 is not the float 0.3, but 3 / 10 is.
                above, below = map(float, Fraction(repr(self.tick)).as_integer_ratio())
                iets = (steps[steps != 0] if self.merges else steps) * above / below
            yield iets

    def first_event_after(self, moment: float, chunk: int) -> tuple[int, float, float]:
        """The intervals until then, the wait for that event, and the interval that it ends."""
        passed = 0
        for iets in self.chunks(chunk):
            ends = np.cumsum(iets)
            place = int(np.searchsorted(ends, moment))
            if place < iets.size:
                return passed + place + 1, float(ends[place] - moment), float(iets[place])
            passed += iets.size
            moment -= float(ends[-1]) if iets.size else 0
        raise AssertionError("a stream has no end")


class IntervalRun:
    """Given intervals; or those of a process after the first `skip`, by `count` or by `length`.

    It goes through the run once when it is made. No more than about `chunk` intervals are held.

    Attributes
    ----------
    size, span
        The number of intervals, and their sum.
    left : int
        The number not yet taken.
    first_few : array
        These show what tick the intervals lie on.
    """

    def __init__(
        self,
        source: SeededProcess | Floats,
        chunk: int,
        *,
        count: int | None = None,
        length: float | None = None,
        skip: int = 0,
    ) -> None:
        self._source = source
        self._chunk = max(chunk, 1)
        self._skip = skip
        self._ready: Floats = np.empty(0)
        self.size = 0
        total = np.longdouble(0)
        for iets in self._open():
            if length is not None:
                ends = (total + np.cumsum(iets, dtype=np.longdouble)).astype(np.float64)
                taken = iets[: np.searchsorted(ends, length)]
            else:
                taken = iets if count is None else iets[: count - self.size]
            if not self.size:
                self._ready = taken
            self.size += taken.size
            with np.errstate(over="ignore"):
                total += taken.sum(dtype=np.longdouble)
            if taken.size < iets.size or self.size == count:
                break
        self.span = float(total)
        self.left = self.size
        self.first_few = self._ready[:_FIRST_FEW]
        if self._ready.size < self.size:
            self._chunks = self._open()
            self._ready = self._ready[:0]

    def _open(self) -> Iterator[Floats]:
        if not isinstance(self._source, SeededProcess):
            return iter([self._source])
        chunks = self._source.chunks(self._chunk)
        skip = self._skip
        while (iets := next(chunks)).size <= skip and skip:
            skip -= iets.size
        return itertools.chain([iets[skip:]], chunks)

    def take(self, n: int) -> Floats:
        """The next `n` intervals, or as many as are left."""
        n = min(n, self.left)
        parts = [self._ready]
        have = self._ready.size
        while have < n:
            parts.append(next(self._chunks))
            have += parts[-1].size
        joined = np.concatenate(parts) if len(parts) > 1 else self._ready
        self._ready = joined[n:]
        self.left -= n
        return joined[:n]
