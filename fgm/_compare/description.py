"""The result of `describe`."""

from __future__ import annotations

import copy
import dataclasses
from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any

from fgm._compare import tables
from fgm._support.public import public

if TYPE_CHECKING:
    import pandas

_POOLED = "(pooled)"
_MOST_IDS_SHOWN = 20


@public
@dataclasses.dataclass(frozen=True, repr=False)
class Description(Mapping[str, Any]):
    """What `describe` found. It prints as a table, and maps each measure's name to its value.

    An undefined measure is None. For a log with ids, the measures are those of all ids pooled,
    and ``"groups"`` holds a dict of measures for each id.

    Attributes
    ----------
    notes : tuple of str
        Why a measure is undefined, and the log's tick and cycles in words.

    See Also
    --------
    describe

    Examples
    --------
    >>> found = fgm.describe([0, 1, 3, 7, 15])
    >>> found["n_intervals"], found["mean"]
    (4, 3.75)
    """

    _pooled: dict[str, Any]
    _timing: dict[str, Any]
    _groups: list[dict[str, Any]]
    notes: tuple[str, ...]

    def to_pandas(self) -> pandas.DataFrame:
        """Return the measures as a DataFrame.

        Returns
        -------
        pandas.DataFrame
            A column for each measure. The first row is the whole log, and each id has one more.

        Examples
        --------
        >>> table = fgm.describe(fgm.example_log(), by="sender").to_pandas()
        >>> len(table), table.index[0]
        (41, '(pooled)')
        """
        rows = [self._pooled | self._timing]
        rows += [{name: group[name] for name in self._pooled} for group in self._groups]
        return tables.data_frame(rows, [_POOLED, *(group["id"] for group in self._groups)], "id")

    def _fields(self) -> dict[str, Any]:
        return self._pooled | self._timing | ({"groups": self._groups} if self._groups else {})

    def __getitem__(self, name: str) -> Any:
        return copy.copy(self._fields()[name])

    def __iter__(self) -> Iterator[str]:
        return iter(self._fields())

    def __len__(self) -> int:
        return len(self._fields())

    def __repr__(self) -> str:
        table = tables.text_table(cells_of(self, _MOST_IDS_SHOWN))
        return "\n\n".join(filter(None, [table, "\n".join(self._footnotes())]))

    def _repr_html_(self) -> str:
        table = tables.html_table(cells_of(self, _MOST_IDS_SHOWN), has_header=bool(self._groups))
        return table + tables.html_lines(self._footnotes())

    def _footnotes(self) -> list[str]:
        hidden = len(self._groups) - _MOST_IDS_SHOWN
        more = [f"to_pandas() also has the other {hidden:,} ids."] if hidden > 0 else []
        return [*more, *self.notes]


def cells_of(description: Description, most_ids: int | None = None) -> list[list[Any]]:
    """A row for each measure; or with ids, a header and a row for each id."""
    groups = description.get("groups")
    if groups is None:
        return [list(item) for item in description.items()]
    names = list(groups[0])[1:]
    rows = [["id", *names], [_POOLED, *(description[name] for name in names)]]
    for group in groups[:most_ids]:
        key = group["id"]
        label = " ".join(key) if isinstance(key, tuple) else key
        rows.append([label, *(group[name] for name in names)])
    return rows
