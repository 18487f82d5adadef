"""What was decided about a file: enough to load it without a guess."""

from __future__ import annotations

from dataclasses import dataclass, fields
from typing import Any, Literal, NamedTuple

from fgm._logs.options import ReadOptions
from fgm._support.arguments import as_argument, as_flag

Spelling = Literal["numbers", "clocks", "elapsed times", "dates", "compact dates", "serial dates"]


class TimePart(NamedTuple):
    """One of the columns of a timestamp."""

    position: int  # from 0
    role: str = "text"  # what it contributes: a key of parse.roles.ROLES


@dataclass(frozen=True)
class ReadSpec(ReadOptions):
    """How a log was read: the options of `read_events`, with what was detected filled in.

    Printing it shows the decisions, and the call and the flags that repeat the read.
    """

    path: str | None = None  # None for a data frame
    layout: str = ""  # such as "comma-separated text"
    parts: tuple[TimePart, ...] = ()
    ids: tuple[int, ...] = ()  # positions from 0
    is_log: bool = False  # of free text, and so in order of time, or nearly
    spelling: Spelling = "numbers"
    compact: int = 0  # which of parse.patterns.COMPACT_DATES
    day_order: str = "dmy"  # of the day, month and year in 01/02/03

    @property
    def arguments(self) -> dict[str, Any]:
        """The keyword arguments with which `read_events` repeats the read."""
        given = {}
        for option in fields(ReadOptions):
            value = getattr(self, option.name)
            if value is not option.default and value != ():
                given[option.name] = list(value) if isinstance(value, tuple) else value
        if isinstance(given.get("carry"), list):
            renames = {old: new or str(old) for old, new in given["carry"]}
            given["carry"] = renames if any(dict(given["carry"]).values()) else list(renames)
        return given

    @property
    def call(self) -> str:
        """The Python call that repeats the read."""
        source = "frame" if self.path is None else as_argument("path", self.path)[len("path=") :]
        arguments = (as_argument(name, value) for name, value in self.arguments.items())
        return f"fgm.read_events({', '.join([source, *arguments])})"

    @property
    def flags(self) -> str:
        """The flags with which a command repeats the read."""
        shared = {name: value for name, value in self.arguments.items() if name != "carry"}
        return " ".join(as_flag(name, value) for name, value in shared.items())

    def __repr__(self) -> str:
        columns = ", ".join(f"{position + 1} ({role})" for position, role in self.parts)
        where = f" in column {columns}".replace(" (text)", "") if self.time else ""
        return (
            f"layout:  {self.layout}\n"
            f"{'intervals' if self.intervals else 'times'}:   {self.spelling}{where}\n"
            f"call:    {self.call}\n"
            f"flags:   {self.flags}"
        )
