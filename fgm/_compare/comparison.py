"""The result of `compare`."""

import dataclasses
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from fgm._support.printable import aligned
from fgm._support.public import public

MATCHING = ("close", "within chance")
UNDEFINED = "undefined"


class Row(NamedTuple):
    """One measure at its worst point. `low` and `high` are the extremes over the surrogates."""

    verdict: str
    at: str | None = None
    data: float | None = None
    other: float | None = None
    low: float | None = None
    high: float | None = None
    difference: float | None = None
    ratio: float | None = None


def _number(value: float | None) -> str:
    return "" if value is None else f"{value:.3f}" if abs(value) < 10 else f"{value:.4g}"


@public
@dataclasses.dataclass(frozen=True, repr=False)
class Comparison(Mapping[str, Mapping[str, Any]]):
    """What `compare` found. It prints as a table, and maps each measure's name to its row.

    A row has ``verdict``, ``at`` (the worst point), ``data``, ``other`` (the median over the
    surrogates), their ``low`` and ``high``, and the ``difference`` or ``ratio`` of other to data.
    What does not apply is None.
    """

    _heading: str
    _rows: dict[str, dict[str, Any]]

    @property
    def differing(self) -> list[str]:
        """The measures that are off by enough to matter, and by more than chance."""
        return [name for name, row in self.items() if row["verdict"] not in (*MATCHING, UNDEFINED)]

    def __getitem__(self, name: str) -> Mapping[str, Any]:
        return dict(self._rows[name])

    def __iter__(self) -> Iterator[str]:
        return iter(self._rows)

    def __len__(self) -> int:
        return len(self._rows)

    def __repr__(self) -> str:
        lines = [["measure", "worst at", "data", "other", "spread", "off by", "verdict"]]
        for name, fields in self._rows.items():
            row = Row(**fields)
            spread = "" if row.low is None else f"{_number(row.low)} to {_number(row.high)}"
            off = "" if row.difference is None else f"{row.difference:+.3f}"
            off += "" if row.ratio is None else f"x {row.ratio:.3g}"
            numbers = _number(row.data), _number(row.other), spread, off
            lines.append([name, row.at or "", *numbers, row.verdict])
        return f"{self._heading}\n{aligned(lines)}"
