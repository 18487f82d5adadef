"""Gives synthetic events their carried cells."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fgm._logs.events import Events
from fgm._surrogates.merge import TimedEvents
from fgm._surrogates.setting import RunSetting
from fgm._surrogates.storable import require, storable


class RowModel(ABC):
    @property
    @abstractmethod
    def real_cells(self) -> Mapping[str, NDArray[Any]]:
        """The log's cells that it holds, by column."""

    @property
    def populations(self) -> Mapping[str, NDArray[Any]]:
        """Cells like all that a run may have, which settle the types in a binary file."""
        return self.real_cells

    @property
    def adds_events(self) -> bool:
        """Whether a drawn event becomes several, as the start of a session does."""
        return False

    def events_for_each_drawn(self, span: float | None) -> float:
        """How many on average, in a run of this span or in an endless one."""
        return 1.0

    @abstractmethod
    def attach(self, blocks: Iterator[TimedEvents], setting: RunSetting) -> Iterator[Events]:
        """At least one piece, since there is at least one block, if only an empty one."""

    @abstractmethod
    def require_within(self, rows: int) -> None:
        """Refuses a stored model that lacks some of so many source rows."""


@storable("source rows")
@dataclass(frozen=True, eq=False)
class SourceRows(RowModel):
    """Each event gets the cells of the real row that it stands for."""

    columns: Mapping[str, NDArray[Any]]
    numerals: frozenset[str]

    @property
    def real_cells(self) -> Mapping[str, NDArray[Any]]:
        return self.columns

    def attach(self, blocks: Iterator[TimedEvents], setting: RunSetting) -> Iterator[Events]:
        for block in blocks:
            columns = {name: cells[block.sources] for name, cells in self.columns.items()}
            yield setting.piece(block, columns, self.numerals)

    def require_within(self, rows: int) -> None:
        for cells in self.columns.values():
            require(isinstance(cells, np.ndarray) and len(cells) == rows, "columns are whole")
