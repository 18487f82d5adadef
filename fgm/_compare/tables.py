"""Results as tables: for a terminal, a notebook and pandas."""

import html
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from fgm._support.extras import needs_extra
from fgm._support.printable import aligned, printable

if TYPE_CHECKING:
    import pandas

Cells = Sequence[Sequence[object]]


def _cell(value: object) -> str:
    if isinstance(value, list):
        return ",".join(map(_cell, value)) or "none"
    if isinstance(value, float):
        return f"{value:.6g}"
    return "undefined" if value is None else printable(str(value))


def text_table(rows: Cells) -> str:
    return aligned([list(map(_cell, row)) for row in rows])


def html_table(rows: Cells, *, has_header: bool, bold: Sequence[int] = ()) -> str:
    """`bold` lists the rows to set off."""
    lines = []
    for index, row in enumerate(rows):
        tag = "th" if has_header and index == 0 else "td"
        style = "text-align: left" + ("; font-weight: bold" if index in bold else "")
        cells = (f'<{tag} style="{style}">{html.escape(_cell(value))}</{tag}>' for value in row)
        lines.append(f"<tr>{''.join(cells)}</tr>")
    return f"<table>{''.join(lines)}</table>"


def html_lines(lines: Sequence[str]) -> str:
    return f"<p>{'<br>'.join(map(html.escape, lines))}</p>" if lines else ""


def data_frame(
    rows: Sequence[dict[str, Any]], labels: Sequence[Any], title: str
) -> "pandas.DataFrame":
    with needs_extra("io", "to_pandas"):
        import pandas
    index = pandas.Index(labels, name=title, tupleize_cols=False)
    # None becomes NaN, so that the columns of numbers are of floats.
    cells = [
        {key: float("nan") if cell is None else cell for key, cell in row.items()} for row in rows
    ]
    return pandas.DataFrame(cells, index=index)
