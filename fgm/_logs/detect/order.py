"""What the order of the rows says about a column: the evidence on which parts are joined."""

from __future__ import annotations

import math
from collections import Counter

import numpy as np

from fgm._logs.parse import dates, patterns
from fgm._logs.parse.kinds import column_kind
from fgm._logs.parse.numerals import parse_numbers
from fgm._logs.parse.shapes import Cells
from fgm._logs.spec import ReadSpec
from fgm._support.types import Floats

TELLING_BITS = 7  # Chance gives such evidence to one column in 128.
STRONG_BITS = 12  # are needed by a lone number, of which a table has many to choose from

_FEWEST_CHANGES = 2  # With fewer, a shuffled file looks sorted too.
_SORTED = 0.8  # of the steps go one way in a file that is sorted, if only within each id


class Order:
    """How the time, as far as it is known, moves from each row of the sample to the next."""

    def __init__(self, steps: Floats) -> None:
        self.steps = steps  # 0 between tied rows, and NaN beside a row that cannot be read
        self.rises = int(np.count_nonzero(steps > 0))
        self.falls = int(np.count_nonzero(steps < 0))
        self.changes = self.rises + self.falls
        self.disorder = min(self.rises, self.falls)  # the steps that go against the others
        self.is_sorted = self.disorder <= (1 - _SORTED) * self.changes

    @property
    def is_regular(self) -> bool:
        """Whether there is one row for each step of a clock, so that the time lacks nothing."""
        is_even = (self.steps == self.steps[:1]).sum() > 0.9 * len(self.steps)
        return bool(is_even and self.changes > 2 and self.steps[0] != 0)

    def refined(self, steps: Floats) -> Order:
        """Return the order once the steps of a column break the ties."""
        return Order(np.where(self.steps == 0, steps, self.steps))

    def evidence_of(self, steps: Floats, *, either_way: bool = False) -> tuple[int, bool]:
        """Return how many ties a column puts in order, and whether it breaks the file's order."""
        within = Order(steps[self.steps == 0])
        leading = within if either_way or self.rises == self.falls else self
        agreeing = within.rises if leading.rises >= leading.falls else within.falls
        disagreeing = within.changes - agreeing
        # A clock that is put back, or rows that come a little late, break it here and there.
        if 3 * disagreeing > agreeing:
            return 0, self.is_sorted and self.changes >= _FEWEST_CHANGES
        return agreeing - 2 * disagreeing, False

    def starts_again(self, steps: Floats) -> bool:
        """Whether a column ever falls back as the time moves on, as an hour does and no sum."""
        return bool(np.count_nonzero(steps * self.steps < 0))

    def repeats(self, values: Floats) -> bool:
        """Whether a column starts with one value at every time, as a list of shops would."""
        firsts = Counter(values[1:][self.steps != 0].tolist())
        return firsts.total() > 1 and max(firsts.values()) >= 0.8 * firsts.total()


def numbers_in(cells: list[str]) -> Floats:
    """Return cells as floats, with either decimal mark; NaN where they are none."""
    try:
        numbers = np.array(cells, float)
    except ValueError:
        readings = (parse_numbers(Cells.of(cells), mark).floats() for mark in ".,")
        numbers = min(readings, key=lambda reading: np.isnan(reading).sum())
    return np.where(np.abs(numbers) < 1e100, numbers, np.nan)


def seconds_in(texts: list[str]) -> Floats:
    """Return times of day as seconds, or dates as seconds since the first; NaN for the rest."""
    cells = Cells.of(texts)
    readings = []
    try:
        if column_kind(texts) == "clock":
            return dates.parse_clocks(cells, patterns.TIMES_OF_DAY, needs_seconds=False).floats()
        is_open = any(block.text("first") for block in cells.matching(patterns.DATES))
        for day_order in ("dmy", "mdy") if is_open else ("dmy",):
            values = dates.parse_dates(cells, patterns.DATES, ReadSpec(day_order=day_order), [])
            readings.append(values.floats(origin=values.numbers[values.faulty.argmin()]))
    except ValueError:  # The whole column is refused for the same cause, once it is read.
        return np.full(len(texts), np.nan)
    if len(readings) == 1:
        return readings[0]
    return min(readings, key=lambda times: (np.isnan(times).sum(), Order(np.diff(times)).disorder))


def packed_clock_evidence(numbers: Floats, width: int) -> float:
    """Return in bits how unlikely plain numbers are to pass for a clock of so many digits.

    It is -1 if they do not pass. Two digits of a plain number stay below 60 six times in ten.
    """
    clocks = numbers[~np.isnan(numbers)] // 10 ** max(width - 6, 0)
    pairs = [clocks // 100**place % 100 for place in range(1 if width == 4 else 2)]
    is_clock = (clocks >= 0) & (clocks <= 24 * 100 ** len(pairs)) & (np.max(pairs, axis=0) < 60)
    if not is_clock.size or is_clock.mean() < 0.99:
        return -1
    # Only digits that come round again tell, and only if they come near 60.
    telling = (
        pair
        for place, pair in enumerate(pairs, 1)
        if np.ptp(clocks // 100**place) > 0 and pair.max() >= 40
    )
    return -math.log2(0.6) * sum(len(np.unique(pair)) for pair in telling)
