"""The result of `compare`."""

from __future__ import annotations

import dataclasses
from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any

from fgm._compare import tables
from fgm._compare.verdicts import DIFFERING, Row
from fgm._support.public import public

if TYPE_CHECKING:
    import pandas

_HEADER = ["measure", "worst at", "data", "other", "spread", "off by", "verdict"]


@public
@dataclasses.dataclass(frozen=True, repr=False)
class Comparison(Mapping[str, Mapping[str, Any]]):
    """What `compare` found. It prints as a table, and maps each measure's name to its row.

    A row has ``verdict``, ``at`` (the worst point), ``data``, ``other`` (the median over the
    runs), their ``low`` and ``high``, and the ``difference`` or ``ratio`` of other to data.
    What does not apply is None.

    Attributes
    ----------
    differing : list of str
        The measures that are off by enough to matter, and by more than chance.
    groups : dict or None
        For logs with ids, figures without a verdict, such as the share of events that are
        ``identical`` to a real one.
    notes : tuple of str
        What was pooled, left out or read in another unit.

    See Also
    --------
    compare

    Examples
    --------
    >>> iets = fgm.generate(fgm.Exponential(1), 0.1, 5000, rng=1)
    >>> found = fgm.compare(iets, 2 * iets)
    >>> found["rate"]["verdict"], round(found["rate"]["ratio"], 2)
    ('too low', 0.5)
    """

    _heading: str
    _rows: dict[str, dict[str, Any]]
    # The defaults also serve the pickles of releases that had neither.
    groups: dict[str, Any] | None = None
    notes: tuple[str, ...] = ()

    @property
    def differing(self) -> list[str]:
        """The measures that are off by enough to matter, and by more than chance."""
        return [name for name, row in self.items() if row["verdict"] in DIFFERING]

    def to_pandas(self) -> pandas.DataFrame:
        """Return the rows as a DataFrame.

        Returns
        -------
        pandas.DataFrame
            A row for each measure, with NaN for what does not apply.

        Examples
        --------
        >>> iets = fgm.generate(fgm.Exponential(1), 0.1, 5000, rng=1)
        >>> fgm.compare(iets, 2 * iets).to_pandas().loc["memory", "verdict"]
        'close'
        """
        return tables.data_frame(list(self._rows.values()), list(self._rows), "measure")

    def __getitem__(self, name: str) -> Mapping[str, Any]:
        return dict(self._rows[name])

    def __iter__(self) -> Iterator[str]:
        return iter(self._rows)

    def __len__(self) -> int:
        return len(self._rows)

    def __repr__(self) -> str:
        parts = [f"{self._heading}\n{tables.text_table(self._cells())}"]
        if self.groups:
            parts.append(tables.text_table(list(self.groups.items())))
        if self.notes:
            parts.append("\n".join(self.notes))
        return "\n\n".join(parts)

    def _repr_html_(self) -> str:
        differing = [index for index, name in enumerate(self, 1) if name in self.differing]
        parts = [
            tables.html_lines([self._heading]),
            tables.html_table(self._cells(), has_header=True, bold=differing),
        ]
        if self.groups:
            parts.append(tables.html_table(list(self.groups.items()), has_header=False))
        return "".join([*parts, tables.html_lines(self.notes)])

    def _cells(self) -> list[list[str]]:
        return [_HEADER, *(_line(name, Row(**fields)) for name, fields in self._rows.items())]


def _line(name: str, row: Row) -> list[str]:
    is_ratio = row.ratio is not None

    def number(value: float | None) -> str:
        if value is None:
            return ""
        needs_more_digits = is_ratio and abs(value) < 0.1
        return f"{value:.4g}" if needs_more_digits or abs(value) >= 10 else f"{value:.3f}"

    spread = "" if row.low is None else f"{number(row.low)} to {number(row.high)}"
    off = "" if row.difference is None else f"{row.difference:+.3f}"
    if is_ratio:
        off = f"x {row.ratio:.3g}"
    return [name, row.at or "", number(row.data), number(row.other), spread, off, row.verdict]
