"""Reads an edge list: two labels on each line."""

import re

from fgm._logs.detect.edges import EdgeRow, doubts_about_first, edge_rows, find_header
from fgm._logs.detect.opening import opened
from fgm._logs.formats.table import ColumnSelection, Table
from fgm._logs.groups import as_id
from fgm._logs.options import ReadOptions
from fgm._support.printable import printable


def read_edge_list(
    path: str, header: bool | None, columns: str | None, encoding: str | None
) -> tuple[list[tuple[str, str]], list[str]]:
    """The edges, with their labels as text, and notes on how the file was read."""
    notes: list[str] = []
    with opened(path, ReadOptions(encoding=encoding), notes, edge_rows) as (found, _):
        if isinstance(found, Table):
            header = bool(found.names)
            found = _table_rows(found)
        return _edges(found, header, columns, notes), list(map(printable, notes))


def _edges(
    rows: list[EdgeRow], header: bool | None, columns: str | None, notes: list[str]
) -> list[tuple[str, str]]:
    top, named = (0, None) if header is False else find_header(rows)
    if rows and (named or header):
        if rows[top][0]:
            notes.append(f"Took line {rows[top][0]} as the header, and the edges from below it.")
        rows = rows[top + 1 :]
    chosen = _positions(columns) if columns else named
    edges = [_edge(row, chosen) for row in rows]
    if not edges:
        raise ValueError("the file holds no edges")
    if header is None:
        notes += doubts_about_first(edges, rows[0][0], bool(named))
    return edges


def _edge(row: EdgeRow, chosen: tuple[int, int] | None) -> tuple[str, str]:
    (number, cells), (first, second) = row, chosen or (0, 1)
    if len(cells) <= max(first, second) or (chosen is None and len(cells) > 2):
        way_out = "; --columns I,J says which are the edge's ends" if len(cells) > 2 else ""
        shown = " | ".join(cells)[:80]
        raise ValueError(f"line {number} is not a pair of labels: {shown}{way_out}")
    pair = cells[first], cells[second]
    if not all(pair):
        raise ValueError(f"line {number} has a label that is empty: {pair}")
    return pair


def _positions(columns: str) -> tuple[int, int]:
    match = re.fullmatch(r"([1-9]\d*),([1-9]\d*)", columns)
    if not match:
        raise ValueError(f"--columns must be two positions from 1, such as 1,2; got {columns!r}")
    return int(match[1]) - 1, int(match[2]) - 1


def _table_rows(table: Table) -> list[EdgeRow]:
    """Return the rows of a table with types, after its names as a line 0."""
    columns = table.whole_columns()
    rows = [(0, list(map(table.name, columns)))] if table.names else []
    for piece in table.read(ColumnSelection([], columns)):
        for line, complaint in piece.malformed.items():
            raise ValueError(f"line {line}: {complaint}")
        for line, *cells in zip(piece.lines.tolist(), *piece.ids, strict=True):
            rows.append((line, [as_id(cell, is_guarded=False) for cell in cells]))
    return rows
