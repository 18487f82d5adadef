"""Reads an edge list: two labels on each line."""

import csv
import re

from fgm._reading.source import as_utf8_lines, read_bytes

Row = tuple[int, list[str]]

_COLUMN_PAIRS = {
    ("source", "target"),
    ("src", "dst"),
    ("src", "dest"),
    ("source", "destination"),
    ("from", "to"),
    ("sender", "receiver"),
    ("sender", "recipient"),
    ("i", "j"),
    ("u", "v"),
    ("node1", "node2"),
    ("nodea", "nodeb"),
    ("id1", "id2"),
}
_BLANK_OR_COMMENT = re.compile(r'[\s,;"]*$|\s*"?[#%]')
_NETWORKX_DATA = re.compile(r"\s\{.*\}\s*$")


def read_edge_list(
    path: str, header: bool | None, columns: str | None, encoding: str | None
) -> tuple[list[tuple[str, str]], list[str]]:
    """The edges, with their labels as text, and notes on how the file was read."""
    notes: list[str] = []
    rows = _rows(as_utf8_lines(read_bytes(path), encoding, notes).decode())
    first, second = _positions(columns)
    for number, cells in rows:
        if len(cells) <= max(first, second) or (columns is None and len(cells) > 2):
            way_out = "; --columns I,J says which are the edge's ends" if len(cells) > 2 else ""
            shown = " | ".join(cells)[:80]
            raise ValueError(f"line {number} of {path} is not a pair of labels: {shown}{way_out}")
    ends = [(number, (cells[first], cells[second])) for number, cells in rows]
    if ends and (_names_columns([pair for _, pair in ends]) if header is None else header):
        notes.append(f"Took line {ends.pop(0)[0]} as the header.")
    if not ends:
        raise ValueError(f"{path} holds no edges")
    for number, pair in ends:
        if any(label.split() != [label] for label in pair):
            raise ValueError(
                f"line {number} of {path} has a label that is empty or holds a space, "
                f"which a contact list cannot: {pair}"
            )
    return [pair for _, pair in ends], notes


def _positions(columns: str | None) -> tuple[int, int]:
    match = re.fullmatch(r"([1-9]\d*),([1-9]\d*)", columns or "1,2")
    if not match:
        raise ValueError(f"--columns must be two positions from 1, such as 1,2; got {columns!r}")
    return int(match[1]) - 1, int(match[2]) - 1


def _rows(text: str) -> list[Row]:
    lines = [
        (number, _NETWORKX_DATA.sub("", line))
        for number, line in enumerate(text.split("\n"), 1)
        if not _BLANK_OR_COMMENT.match(line) and not re.fullmatch(r'"?sep=."?\s*', line)
    ]
    separator = next((mark for mark in "\t;,|" if lines and mark in lines[-1][1]), " ")
    rows = []
    for number, line in lines:
        if separator in "\t ":
            line = " ".join(line.partition(" #")[0].split())
        delimiter = " " if separator == "\t" else separator
        try:
            cells = next(
                csv.reader([line], delimiter=delimiter, skipinitialspace=True, strict=True)
            )
        except csv.Error as error:
            raise ValueError(f"line {number} cannot be split into labels: {error}") from None
        cells = [cell.strip() for cell in cells]
        while cells and not cells[-1]:
            cells.pop()
        rows.append((number, cells))
    return rows


def _names_columns(pairs: list[tuple[str, str]]) -> bool:
    top, *rest = pairs
    labels = {label for pair in rest for label in pair}
    if labels.intersection(top):
        return False
    words = tuple(re.sub(r"[\W_]|(?<=[a-z])_?(node_?)?id$", "", label.lower()) for label in top)
    if words in _COLUMN_PAIRS:
        return True
    if labels and all(map(str.isdigit, labels)) and not any(map(str.isdigit, top)):
        raise ValueError(
            f"the first row, {' '.join(top)}, may be an edge or the columns' names: "
            "pass --header or --no-header"
        )
    return False
