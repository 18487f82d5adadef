"""The ids of a prompt's blocks, by which a server's prefix cache hits or misses."""

from collections import deque
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from fgm._logs.events import Events
from fgm._support import checks
from fgm._support.types import Integers
from fgm._surrogates.storable import require, require_array, storable
from fgm._surrogates.traces import requests
from fgm._surrogates.traces.cells import lists_in, object_array

# So many prompts fit in a small cache, which then hits about as often as an endless one.
_RECENT_PROMPTS = 16
# Its multiples spread the choices evenly, and take no random numbers from the run's times.
_GOLDEN_RATIO = (1 + 5**0.5) / 2


@storable("block ids")
@dataclass(frozen=True, eq=False)
class BlockIds:
    """The ids of all rows, numbered from 0 in order of first appearance."""

    column: str
    ids: Integers  # of one row after another
    counts: Integers  # of each row

    def __post_init__(self) -> None:
        require_array(self.ids, "the block ids", "i", least=0, below=np.size(self.ids))
        require_array(self.counts, "the numbers of blocks", "i", least=0, below=self.ids.size + 1)
        require(0 < self.ids.size == self.counts.sum(), "each block id has a row")

    @classmethod
    def of(cls, name: str, cells: NDArray[Any]) -> Self:
        lists = id_lists(cells)
        if lists is None:
            raise ValueError(
                f'prefixes="{name}" needs a list of block ids in each row, such as [0, 1, 2], '
                f"but the column begins with {cells[:1].tolist()[0]!r:.60}"
            )
        numbers: dict[int | str, int] = {}
        ids = [numbers.setdefault(block, len(numbers)) for blocks in lists for block in blocks]
        counts = np.array(list(map(len, lists)), dtype=np.intp)
        return cls(name, np.array(ids, dtype=np.intp), counts)

    @cached_property
    def distinct(self) -> int:
        return int(self.ids.max(initial=-1)) + 1

    @property
    def hit_rate(self) -> float:
        """The share of blocks that an endless cache would have seen before."""
        return 1 - self.distinct / self.ids.size

    @cached_property
    def _starts(self) -> Integers:
        return np.cumsum(self.counts) - self.counts

    def cells(self, rows: Integers, passes: Integers) -> NDArray[np.object_]:
        """The lists of these rows. Each pass has ids of its own, or all of it would be cached."""
        counts = self.counts[rows]
        ends = np.cumsum(counts)
        starts = ends - counts
        places = np.repeat(self._starts[rows] - starts, counts) + np.arange(counts.sum())
        ids = (self.ids[places] + np.repeat(passes * self.distinct, counts)).tolist()
        return object_array(
            ids[start:end] for start, end in zip(starts.tolist(), ends.tolist(), strict=True)
        )


def id_lists(cells: NDArray[Any]) -> list[list[Any]] | None:
    """The cells as lists of integers or texts, if that is what they are."""
    lists = lists_in(cells)
    if lists is None or not {type(item) for items in lists for item in items} <= {int, str}:
        return None
    return lists


class PrefixMaker:
    """Adds `hash_ids` to pieces of a trace that has none, so that a chosen share of blocks hit.

    Each prompt begins as a recent one did, for as many blocks as keep the hit rate on course.
    Only full blocks are shared: the load testers refuse an id that stands for two lengths.
    """

    def __init__(
        self, hit_rate: float, real: Mapping[str, NDArray[Any]], prefixes: str | None
    ) -> None:
        self._hit_rate = checks.real("prefix_hits", hit_rate, at_least=0)
        if self._hit_rate >= 1:
            raise ValueError(f"prefix_hits= is a share of the blocks, below 1, got {hit_rate}")
        if present := [prefixes] if prefixes else requests.columns_for("hash_ids", real):
            raise ValueError(
                f"prefix_hits= is for a trace without block ids, but the model has {present[0]!r}"
            )
        self._column = requests.length_column("input_length", real, "prefix_hits=")
        highest = _highest_hit_rate(requests.token_counts(self._column, real[self._column]))
        if self._hit_rate > highest:
            raise ValueError(
                f"prefix_hits={hit_rate} is out of reach: only full blocks of "
                f"{requests.USUAL_BLOCK} tokens can be shared, so these prompts allow "
                f"at most {np.floor(100 * highest) / 100:g}"
            )
        self._choice = 0.0
        self._recent: deque[list[int]] = deque([[]], maxlen=_RECENT_PROMPTS)
        self._longest: list[int] = []
        self._blocks = 0
        self._hits = 0

    @property
    def reached(self) -> float:
        """The hit rate so far."""
        return self._hits / max(self._blocks, 1)

    def __call__(self, piece: Events) -> Events:
        lengths = requests.token_counts(self._column, piece.columns[self._column])
        lists = object_array(map(self._next_prompt, lengths.tolist()))
        return replace(piece, columns={**piece.columns, "hash_ids": lists})

    def _next_prompt(self, length: int) -> list[int]:
        full, rest = divmod(length, requests.USUAL_BLOCK)
        count = full + bool(rest)
        first_new_id = self._blocks - self._hits
        self._blocks += count
        owed = round(self._hit_rate * self._blocks) - self._hits
        wanted = max(min(owed, full), 0)
        long_enough = [prompt for prompt in self._recent if len(prompt) >= wanted]
        self._choice = (self._choice + _GOLDEN_RATIO) % 1
        earlier = (
            long_enough[int(self._choice * len(long_enough))] if long_enough else self._longest
        )
        shared = earlier[:wanted]
        self._hits += len(shared)
        ids = [*shared, *range(first_new_id, first_new_id + count - len(shared))]
        self._recent.append(ids[:full])
        if full > len(self._longest):
            self._longest = ids[:full]
        return ids


def _highest_hit_rate(lengths: Integers) -> float:
    """If every prompt began as the longest does."""
    full = lengths // requests.USUAL_BLOCK
    blocks = int(requests.block_counts(lengths, requests.USUAL_BLOCK).sum())
    return float((full.sum() - full.max()) / max(blocks, 1))
