"""Logs of free text: a timestamp at or near the start of a line, and then anything."""

import re
from collections import Counter
from collections.abc import Iterator

import numpy as np

from fgm._logs.formats.delimited import CONTINUED
from fgm._logs.formats.log_lines import LogLineFormat, head_of
from fgm._logs.formats.records import WHITESPACE, split_record
from fgm._logs.formats.table import ColumnSelection, RowBatch, Table, as_objects
from fgm._logs.parse.patterns import DAYS
from fgm._logs.parse.shapes import CELL_BYTES, TO_SHAPE, shape_of
from fgm._logs.wording import WARNING, count_of, quoted

_LOOKAHEAD = 9  # bytes after a timestamp that show whether it goes on
_REMEMBERED = 20_000  # shapes of lines
_COMPLAINTS = {
    "damaged": "has a timestamp that is cut off, damaged or spelled in another way",
    "misplaced": "has a timestamp in an unusual place (format= takes it wherever it stands)",
}


class TextLog(Table):
    """Its columns are the words of a line. A last one holds all the text after the timestamp."""

    time_column: int
    layout = "a log of free text"
    separator = WHITESPACE
    decimal = "."

    def __init__(
        self, pieces: Iterator[bytes], stamps: LogLineFormat, day: bytes, notes: list[str]
    ) -> None:
        self._pieces = pieces
        self._stamps = stamps
        self._notes = notes
        self._places: dict[bytes, tuple[int, int] | str] = {}
        self._counts: Counter[str] = Counter()
        self._day = day  # from the last line such as "--- Day changed Tue Mar 05 2024"
        self._first_inner = 0
        rows = [split_record(head.decode(), WHITESPACE) for head, _ in stamps.found]
        self._width = max(map(len, rows))
        self.sample = [[row[i] for row in rows if i < len(row)] for i in range(self._width + 1)]
        self.time_column = stamps.words[0]
        cells = (head[match.start() : match.end()] for head, match in stamps.found)
        self.sample[self.time_column] = [b" ".join([day, cell]).decode().strip() for cell in cells]

    def whole_columns(self) -> list[int]:
        return [self._width]

    def name(self, column: int) -> str:
        return "text" if column == self._width else ""

    def read(self, wanted: ColumnSelection) -> Iterator[RowBatch]:
        above = 0
        for piece in self._pieces:
            if not piece.isspace():
                yield self._rows(piece.split(b"\n")[:-1], above, wanted)
            above += piece.count(b"\n")
        counts = self._counts
        if counts["above"]:
            self._notes.append(
                f"Ignored {count_of(counts['above'], 'line')} before the first event."
            )
        if counts["none"]:
            self._notes.append(CONTINUED.format(count_of(counts["none"], "line")))
        if counts["inner"]:
            inner = f"{count_of(counts['inner'], 'line')}, from line {self._first_inner} on,"
            if counts["inner"] > max(counts["events"] / 10, 1) and self._stamps.family != "format":
                raise ValueError(
                    f"{inner} have a timestamp in another place than the others; if they are no "
                    f"events, give the spelling of those that are with format="
                )
            self._notes.append(f"{WARNING}took {inner} to quote a timestamp, and not for events.")

    def _rows(self, lines: list[bytes], above: int, wanted: ColumnSelection) -> RowBatch:
        places, malformed = self._places, {}
        reach = max(match.end() for _, match in self._stamps.found) + _LOOKAHEAD
        numbers, cells = [], []
        for number, line in enumerate(lines, above + 1):
            head = line[:reach]
            if head.isascii() and b"\x1b" not in head:
                place = places.get(head.translate(TO_SHAPE))
            else:
                place = None
            if place is None:
                head = head_of(line)
                place = self._locate(head, reach)
            if isinstance(place, tuple):
                numbers.append(number)
                cell = head[place[0] : place[1]]
                cells.append(b"%s %s" % (self._day, cell) if self._day else cell)
            elif place in _COMPLAINTS:
                malformed[number] = f"{quoted(line)} {_COMPLAINTS[place]}"
            elif line.strip():
                self._pass_over(line, number, place, bool(numbers or self._counts["events"]))
        self._counts["events"] += len(numbers)
        events = (
            [lines[number - above - 1] for number in numbers]
            if wanted.ids or wanted.carried
            else []
        )
        return RowBatch(
            np.array(numbers, np.intp),
            [np.array(cells, f"S{min(max(map(len, cells), default=1), CELL_BYTES)}")],
            [self._texts(events, column) for column in wanted.ids],
            [as_objects(self._texts(events, column)) for column in wanted.carried],
            malformed,
        )

    def _locate(self, head: bytes, reach: int) -> tuple[int, int] | str:
        """Lines of one shape have their timestamps in one place, so it is looked for once."""
        shape = head.translate(TO_SHAPE)
        place = self._places.get(shape[:reach]) or self._places.get(shape + b"\n")
        if place is None:
            place = self._stamps.locate(shape.decode())
            if len(self._places) > _REMEMBERED:
                self._places.clear()
            is_near = isinstance(place, tuple) and place[1] + _LOOKAHEAD <= reach
            self._places[shape[:reach] if is_near else shape + b"\n"] = place
        return place

    def _pass_over(self, line: bytes, number: int, place: str, follows_event: bool) -> None:
        if self._day and (day := day_in(line)):
            self._day = day
            return
        self._counts["none" if follows_event else "above"] += 1
        stamps = self._stamps
        is_doubtful = stamps.family != "clock" and not stamps.label and line[:1].isalnum()
        if place == "inner" and follows_event and is_doubtful:
            self._counts["inner"] += 1
            self._first_inner = self._first_inner or number

    def _texts(self, lines: list[bytes], column: int) -> list[str]:
        if column < self._width:
            return ["".join(split_record(line.decode(), WHITESPACE)[column:][:1]) for line in lines]
        count = self._stamps.words[-1] + 1
        return ["".join(line.decode().split(None, count)[count:]) for line in lines]


def day_in(line: bytes) -> bytes:
    """Return the date of a line that announces a day, and holds no more than a few other words."""
    text = re.sub(r"\d\d?:\d\d(?::\d\d)? ", "", head_of(line).decode())
    for day in DAYS[:5]:
        match = re.fullmatch(
            rf"(?:(?:\W{{2,}}|session )[a-z :]{{0,30}}?)?\b({day})[\W a-z]{{0,12}}",
            shape_of(text),
            re.I,
        )
        if match:
            return text[match.start(1) : match.end(1)].encode()
    return b""
