"""The contract of a coupling, and the one that leaves groups independent."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass

from fgm._surrogates.merge import TimedEvents
from fgm._surrogates.setting import RunSetting
from fgm._surrogates.storable import require, storable


class Coupling(ABC):
    @abstractmethod
    def couple(self, blocks: Iterator[TimedEvents], setting: RunSetting) -> Iterator[TimedEvents]:
        """Both are in order of time. The groups that come out number `setting.keys`."""

    @abstractmethod
    def require_within(self, groups: int, keys: int, rows: int) -> None:
        """Refuses a stored model that does not lead from so many groups to so many keys."""


@storable("independent groups")
@dataclass(frozen=True)
class Independent(Coupling):
    def couple(self, blocks: Iterator[TimedEvents], setting: RunSetting) -> Iterator[TimedEvents]:
        return blocks

    def require_within(self, groups: int, keys: int, rows: int) -> None:
        require(groups == max(keys, 1), "each group has an id")
