"""Sessions: the model draws when each starts, and a real one then supplies the turns."""

import math
from collections.abc import Hashable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from fgm._logs.events import Events
from fgm._logs.sequences import elapsed
from fgm._support.types import Floats, Integers
from fgm._surrogates.clock import ExactClock, RunClock
from fgm._surrogates.storable import require, require_array, storable
from fgm._surrogates.traces.cells import label_codes, numbers_in, object_array

_TURNS_AT_ONCE = 1 << 17
# A pause is exchanged for one of about its length: within this share of all pauses, by rank.
_LIKE_PAUSES = 0.01
# If so many of the ids have a session of the same name, each id numbers its own sessions.
_SHARE_WITH_ONE_NAME = 0.9
_LARGEST_WHOLE_FLOAT = 2**53


class Turns(NamedTuple):
    """Events of a run, each with its real row."""

    ticks: NDArray[Any]
    rows: Integers
    passes: Integers
    sessions: Integers  # numbered in the order in which they start

    def at(self, which: Any) -> "Turns":
        return Turns(*(values[which] for values in self))


@storable("sessions")
@dataclass(frozen=True, eq=False, kw_only=True)
class Sessions:
    """The log's sessions, in the order in which they start."""

    column: str
    rows: Integers  # the turns of one session after another
    sizes: Integers  # the number of each session's turns
    pauses: Floats  # before each of those turns; 0 for a session's first
    exchanges_pauses: bool
    first_id: int | None  # of a run's sessions; None where ids are text
    # The log's ids (`by=`), which stay with their turns.
    keys: tuple[Hashable, ...]
    owners: Integers | None

    def __post_init__(self) -> None:
        require_array(self.rows, "the turns", "i", least=0, below=np.size(self.rows))
        require_array(self.sizes, "the sessions' sizes", "i", least=1, below=self.rows.size + 1)
        require(self.sizes.size and self.sizes.sum() == self.rows.size, "each turn has a session")
        require_array(self.pauses, "the pauses", "f", size=self.rows.size, least=0)
        is_number = isinstance(self.first_id, int) and abs(self.first_id) <= _LARGEST_WHOLE_FLOAT
        require(self.first_id is None or is_number, "sessions have ids")
        if self.keys:
            size = self.rows.size
            require_array(self.owners, "the ids", "i", size=size, least=0, below=len(self.keys))

    @classmethod
    def of(cls, events: Events, column: str, *, exchanges_pauses: bool) -> Self:
        numbers = _session_numbers(events, column)
        rows = np.argsort(numbers, kind="stable")
        times = events.values[rows]
        is_later = np.diff(numbers[rows]) == 0
        pauses = np.zeros(rows.size)
        pauses[1:][is_later] = elapsed(times[:-1][is_later], times[1:][is_later], events.style)
        return cls(
            column=column,
            rows=rows,
            sizes=np.bincount(numbers),
            pauses=pauses,
            exchanges_pauses=exchanges_pauses,
            first_id=_first_free_id(events, column),
            keys=events.keys,
            owners=None if events.owners is None else events.owners.astype(np.intp),
        )

    @cached_property
    def starts(self) -> Integers:
        """Where each session begins in `rows`."""
        return np.cumsum(self.sizes) - self.sizes

    @cached_property
    def numbers(self) -> Integers:
        """The session of each of the log's rows."""
        numbers = np.empty(self.rows.size, dtype=np.intp)
        numbers[self.rows] = np.repeat(np.arange(self.sizes.size), self.sizes)
        return numbers

    def mean_turns(self, span: float | None) -> float:
        """Those of a session that fall within a run of this span, if it starts anywhere in it."""
        if not span:
            return self.rows.size / self.sizes.size
        ages = _since_first(self.pauses, self.sizes)
        return float(np.maximum(1 - ages / span, 0).sum() / self.sizes.size)

    def ids(self, numbers: Integers) -> NDArray[Any]:
        """Those of a run's sessions, by the order in which they start."""
        if self.first_id is None:
            return object_array(f"session-{number}" for number in (numbers + 1).tolist())
        return numbers + self.first_id

    def draw_pauses(self, turns: Integers, rng: np.random.Generator) -> Floats:
        """`turns` are places in `rows`."""
        pauses = self.pauses[turns]
        ascending, ranks = self._pauses_by_rank
        if self.exchanges_pauses and ascending.size:
            is_later = ranks[turns] >= 0
            reach = math.ceil(_LIKE_PAUSES * ascending.size)
            steps = np.floor(rng.random(np.count_nonzero(is_later)) * (2 * reach + 1)) - reach
            moved = (ranks[turns][is_later] + steps.astype(np.intp)) % (2 * ascending.size)
            # Reflection at both ends leaves every pause as likely as any other.
            pauses[is_later] = ascending[np.minimum(moved, 2 * ascending.size - 1 - moved)]
        return pauses

    @cached_property
    def _pauses_by_rank(self) -> tuple[Floats, Integers]:
        """The sorted pauses, and the rank of each turn's; -1 for a session's first."""
        later = np.delete(np.arange(self.rows.size), self.starts)
        later = later[np.argsort(self.pauses[later], kind="stable")]
        ranks = np.full(self.rows.size, -1, dtype=np.intp)
        ranks[later] = np.arange(later.size)
        return self.pauses[later], ranks


def _session_numbers(events: Events, column: str) -> Integers:
    """In order of first appearance. A row with an empty cell is a session of its own."""
    codes = label_codes(events.columns[column])
    is_named = codes >= 0
    if events.owners is not None and len(events.keys) > 2 and is_named.any():
        pairs = codes.astype(np.int64) * len(events.keys) + events.owners
        ids_with_name = np.bincount(np.unique(pairs[is_named]) // len(events.keys))
        if ids_with_name.max() >= _SHARE_WITH_ONE_NAME * len(events.keys):
            codes = pairs
    codes = np.where(is_named, codes, -1 - np.arange(codes.size))
    _, firsts, which = np.unique(codes, return_index=True, return_inverse=True)
    return np.argsort(np.argsort(firsts))[which]


def _first_free_id(events: Events, column: str) -> int | None:
    cells = events.columns[column]
    numbers = numbers_in(cells)
    is_text = column not in events.numerals and any(isinstance(c, str) for c in cells.tolist())
    if numbers is None or is_text:
        return None
    largest = np.nanmax(np.append(numbers, 0))
    return int(largest) + 1 if largest < _LARGEST_WHOLE_FLOAT / 2 else 1


def _since_first(steps: NDArray[Any], sizes: Integers) -> NDArray[Any]:
    """The running sums of `steps` within each run of these sizes, whose first step is 0."""
    running = np.cumsum(steps)
    return np.asarray(running - np.repeat(running[np.cumsum(sizes) - sizes], sizes))


class OpenSessions:
    """Holds the turns that a run's sessions have yet to take."""

    def __init__(
        self, sessions: Sessions, clock: RunClock, end: float, rng: np.random.Generator
    ) -> None:
        """Turns from the tick `end` on are left out."""
        self._sessions = sessions
        self._clock = clock
        self._end = end
        self._rng = rng
        self._started = 0
        nothing = np.empty(0, dtype=np.intp)
        self._waiting = Turns(nothing, nothing, nothing, nothing)

    def start(self, ticks: NDArray[Any], real: Integers, passes: Integers) -> Iterator[Turns]:
        """Starts these real sessions, and yields in order the turns that are then due."""
        batches = np.cumsum(self._sessions.sizes[real]) // _TURNS_AT_ONCE
        for batch in np.split(np.arange(real.size), np.flatnonzero(np.diff(batches)) + 1):
            if not batch.size:
                continue
            new = self._turns_of(ticks[batch], real[batch], passes[batch])
            turns = Turns(*map(np.append, self._waiting, new.at(new.ticks < self._end)))
            turns = turns.at(np.argsort(turns.ticks, kind="stable"))
            due = np.searchsorted(turns.ticks, ticks[batch[-1]], side="right")
            self._waiting = turns.at(slice(due, None))
            yield turns.at(slice(due))

    def rest(self) -> Turns:
        """The turns after the last start."""
        return self._waiting

    def _turns_of(self, ticks: NDArray[Any], real: Integers, passes: Integers) -> Turns:
        sizes = self._sessions.sizes[real]
        firsts = np.cumsum(sizes) - sizes
        turns = np.repeat(self._sessions.starts[real] - firsts, sizes) + np.arange(sizes.sum())
        pauses = self._sessions.draw_pauses(turns, self._rng)
        if isinstance(self._clock, ExactClock):
            steps = self._clock.steps(pauses)
        else:
            steps = np.rint(pauses / self._clock.grid.tick)
        numbers = self._started + np.arange(real.size)
        self._started += real.size
        return Turns(
            ticks=np.repeat(ticks, sizes) + _since_first(steps, sizes),
            rows=self._sessions.rows[turns],
            passes=np.repeat(passes, sizes),
            sessions=np.repeat(numbers, sizes),
        )
