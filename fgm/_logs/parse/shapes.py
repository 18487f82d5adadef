"""Cells grouped by shape: their text with every digit replaced by 0.

A column has few shapes. Each is matched against a strict pattern once, and the digits of all its
cells are then read by position. That is as fast as pandas' own parsers, and unlike them it takes
neither "2024" nor "now" for a timestamp, nor a time without a zone for UTC. Only the digits are
kept, two to a byte, so that a whole column can be held until it is clear how to read it.
"""

import mmap
import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

CELL_BYTES = 96  # a cell that fills these has been cut short, and is no value
TO_SHAPE = bytes.maketrans(b"123456789", b"000000000")

_BLOCK_ROWS = 2**16
_ROOM_BYTES = 2**22
_TO_ASCII = {
    **{0xFEE0 + code: chr(code) for code in range(0x21, 0x7F)},  # full-width forms
    **dict.fromkeys(map(ord, "\xa0\u2009\u202f\u3000"), " "),
    **dict.fromkeys(map(ord, "\u2212\u2013\u5e74\u6708"), "-"),  # dashes; the CJK year and month
    **dict.fromkeys(map(ord, "\u200b\u200e\u200f"), ""),  # marks of no width
    0x65E5: " ",  # the CJK day
    0x2019: "'",
}
_LOOKALIKES = re.compile(f"[{''.join(map(chr, _TO_ASCII))}]")
_CJK_CLOCK = re.compile(
    r"(?:(上午|下午|午前|午後|오전|오후) ?)?(\d\d?)[:時时시] ?(\d\d)[分분]?"
    r"(?:(?::|(?<=[分분]) ?)(\d\d)[秒초]?)?"
)


@dataclass(frozen=True, eq=False)
class Pattern:
    """A regular expression over shapes. Being long, it is compiled only when it could match."""

    source: str
    could_match: Callable[[str], bool] = bool  # a quick test of the shape

    def fullmatch(self, shape: str) -> re.Match[str] | None:
        """Match a whole shape."""
        return _compiled(self.source).fullmatch(shape) if self.could_match(shape) else None

    def search(self, shape: str) -> re.Match[str] | None:
        """Find the first match in a shape."""
        return _compiled(self.source).search(shape) if self.could_match(shape) else None


Patterns = tuple[Pattern, ...]


@lru_cache(maxsize=512)
def _compiled(source: str) -> re.Pattern[str]:
    return re.compile(source, re.IGNORECASE)


def as_ascii(text: str) -> bytes:
    """Return text with its look-alikes of ASCII replaced, and "?" for other characters."""
    if not text.isascii():
        text = _LOOKALIKES.sub(lambda match: _TO_ASCII[ord(match[0])], text)
        if re.search("[午時时오시]", text):
            text = _CJK_CLOCK.sub(_western_clock, text)
    return text.encode("ascii", "replace")


def _western_clock(match: re.Match[str]) -> str:
    half, *numbers = match.groups("")
    if not half and match[0].isascii():
        return match[0]
    return ":".join(filter(None, numbers)) + (
        half and (" PM" if half in "下午 午後 오후" else " AM")
    )


def shape_of(cell: str) -> str:
    """Return the shape of one cell."""
    return as_ascii(cell).translate(TO_SHAPE).decode()


@lru_cache(maxsize=4096)
def first_match(patterns: Patterns, shape: str) -> re.Match[str] | None:
    """Return the match of the first pattern that covers the whole shape."""
    if len(shape) >= CELL_BYTES:
        return None
    return next(filter(None, (pattern.fullmatch(shape) for pattern in patterns)), None)


def as_cells(texts: Iterable[str]) -> NDArray[np.bytes_]:
    """Return texts as an array of UTF-8 cells."""
    cells = [text.encode(errors="replace")[:CELL_BYTES] for text in texts]
    return np.array(cells, dtype=np.bytes_)


@dataclass(frozen=True, slots=True)
class _Packed:
    shape: str
    start: int
    offsets: NDArray[np.uint16]  # of its rows from `start`
    pairs: NDArray[np.uint8]  # a row for each two digits of the shape, a column for each cell

    def digit(self, place: int) -> NDArray[np.uint8]:
        pair = self.pairs[place // 2]
        return np.asarray(pair & 15 if place % 2 else pair >> 4, np.uint8)

    def characters(self) -> NDArray[np.uint8]:
        template = np.frombuffer(self.shape.encode(), np.uint8)
        characters = np.tile(template, (len(self.offsets), 1))
        for place, position in enumerate(np.flatnonzero(template == ord("0"))):
            characters[:, position] += self.digit(place)
        return characters


@dataclass(frozen=True, slots=True)
class ShapeGroup:
    """Some cells of one shape, with the match that says what its parts are."""

    match: re.Match[str]
    packed: _Packed

    @property
    def rows(self) -> NDArray[np.intp]:
        """Which rows of the column these are."""
        return self.packed.offsets.astype(np.intp) + self.packed.start

    def text(self, group: str) -> str:
        """Return the shape of a part of the pattern in lower case, or "" if it is absent."""
        return (self.match[group] or "").lower() if group in self.match.re.groupindex else ""

    def digits(self, group: str) -> list[int]:
        """Return which of the cell's digits belong to a part of the pattern."""
        count = self.text(group).count("0")
        first = self.match.string.count("0", 0, self.match.start(group)) if count else 0
        return list(range(first, first + count))

    def integer(self, places: list[int]) -> NDArray[np.int64]:
        """Return the number that the digits at `places` spell. Past int64 it wraps."""
        value: NDArray[Any] = np.zeros(len(self.packed.offsets), "i2" if len(places) < 5 else "i8")
        for place in places:
            value *= 10
            value += self.packed.digit(place)
        return value.astype(np.int64, copy=False)

    def __getitem__(self, group: str) -> NDArray[np.int64]:
        return self.integer(self.digits(group))


class Cells:
    """A column, added piece by piece. It keeps the cells whose shape `may_be_value`."""

    def __init__(self, may_be_value: Callable[[str], object] = bool) -> None:
        self.size = self.filled = 0  # the cells, and those of them that are not empty
        self.floats: list[tuple[int, NDArray[np.float64]]] = []  # pieces that came as numbers
        self._may_be_value = may_be_value
        self._packed: list[_Packed] = []
        self._first_other: bytes | None = None
        self._room = np.empty(0, np.uint8)

    @classmethod
    def of(cls, texts: Iterable[str]) -> "Cells":
        """Return a column of a few cells."""
        cells = cls()
        cells.add(as_cells(texts))
        return cells

    def add(self, piece: NDArray[Any]) -> None:
        """Append UTF-8 cells, or floats."""
        if piece.dtype.kind == "f":
            self.floats.append((self.size, self._stored(piece)))
        else:
            for start in range(0, len(piece), _BLOCK_ROWS):
                self._pack(piece[start : start + _BLOCK_ROWS], self.size + start)
        self.size += len(piece)

    def matching(self, patterns: Patterns) -> list[ShapeGroup]:
        """Return the cells that fit one of the patterns."""
        matches = ((first_match(patterns, packed.shape), packed) for packed in self._packed)
        return [ShapeGroup(match, packed) for match, packed in matches if match]

    def text(self, row: int) -> str:
        """Return a cell that may be a value, or the first that may not."""
        for start, floats in self.floats:
            if 0 <= row - start < len(floats):
                return str(floats[row - start])
        for packed in self._packed:
            if 0 <= row - packed.start < _BLOCK_ROWS and row - packed.start in packed.offsets:
                return bytes(packed.characters()[packed.offsets == row - packed.start]).decode()
        return (self._first_other or b"").decode(errors="replace")

    def _stored(self, array: NDArray[Any]) -> NDArray[Any]:
        """Copy an array to pages that go back to the system with the column, unlike the heap's."""
        if self.size < _BLOCK_ROWS:
            return array
        if len(self._room) < array.nbytes:
            self._room = np.frombuffer(mmap.mmap(-1, max(array.nbytes, _ROOM_BYTES)), np.uint8)
        stored = self._room[: array.nbytes].view(array.dtype).reshape(array.shape)
        stored[...] = array
        self._room = self._room[-(-array.nbytes // 8) * 8 :]
        return stored

    def _pack(self, cells: NDArray[np.bytes_], start: int) -> None:
        characters = _ascii_characters(cells)
        for shape, rows in _rows_by_shape(characters):
            self.filled += len(rows) if shape else 0
            if self._may_be_value(shape):
                places = [i for i, character in enumerate(shape) if character == "0"]
                digits = characters.take(rows, axis=0).T[places + places[: len(places) % 2]] & 15
                pairs = digits[::2] << 4 | digits[1::2]
                self._packed.append(
                    _Packed(shape, start, self._stored(rows.astype(np.uint16)), self._stored(pairs))
                )
            elif self._first_other is None:
                self._first_other = bytes(cells[rows[0]])


def _rows_by_shape(characters: NDArray[np.uint8]) -> Iterator[tuple[str, NDArray[np.intp]]]:
    """Yield each shape among some cells, with the rows that have it."""
    count, width = characters.shape
    text = characters.tobytes().translate(TO_SHAPE)
    if text == text[:width] * count:  # This is the rule with dates, and far quicker to see.
        yield text[:width].rstrip(b"\0").decode(), np.arange(count)
        return
    shapes = np.frombuffer(text, f"S{width}")
    # Only the first cell of a run of one shape becomes a Python object.
    runs = np.flatnonzero(np.append(True, shapes[1:] != shapes[:-1]))
    known: dict[bytes, int] = {}
    run_codes = [known.setdefault(shape, len(known)) for shape in shapes[runs].tolist()]
    codes = np.repeat(np.array(run_codes, np.uint16), np.diff(runs, append=count))
    order = np.argsort(codes, kind="stable")
    ends = np.cumsum(np.bincount(codes)).tolist()
    for shape, first, end in zip(known, [0, *ends], ends, strict=False):
        yield shape.decode(), order[first:end]


def _ascii_characters(cells: NDArray[np.bytes_]) -> NDArray[np.uint8]:
    characters = np.ascontiguousarray(cells).view(np.uint8).reshape(len(cells), cells.itemsize)
    if characters.max(initial=0) < 128:
        return characters
    rows = np.flatnonzero((characters >= 128).any(axis=1))
    cells = cells.copy()
    cells[rows] = [
        as_ascii(cell.decode(errors="replace")) if len(cell) < CELL_BYTES else b"?"
        for cell in cells[rows]
    ]
    return _ascii_characters(cells)
