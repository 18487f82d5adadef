"""The caller's choices, checked."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from numbers import Integral
from typing import Any

from fgm._logs.units import UNITS
from fgm._support import checks

Name = str | int
Carry = Name | Iterable[Name] | Mapping[Any, str]


@dataclass(frozen=True)
class ReadOptions:
    """The options of one call of `read_events`."""

    sep: str | None = None
    header: bool | None = None
    skiprows: int | None = None
    time: Name | tuple[Name, ...] | None = None
    by: tuple[Name, ...] = ()
    intervals: bool | None = None
    skip_bad_rows: bool = False
    dayfirst: bool | None = None
    decimal: str | None = None
    encoding: str | None = None
    format: str | None = None
    tz: str | None = None
    unit: str | None = None
    sheet: Name | None = None
    carry: tuple[tuple[Name, str | None], ...] | str = ()  # columns with their new names, or "all"

    def __post_init__(self) -> None:
        carried = [column for column, _ in self.carry] if isinstance(self.carry, tuple) else []
        named = {
            "time": names_in(self.time),
            "by": self.by,
            "carry": carried,
            "sheet": [self.sheet or 1],
        }
        for option, names in named.items():
            for name in names:
                if isinstance(name, bool) or not isinstance(name, str | Integral):
                    raise TypeError(f"{option}= takes a name or position, got {name!r}")
        if self.time == ():
            raise ValueError("time= names no column: got an empty list")
        if isinstance(self.header, Integral) and not isinstance(self.header, bool):
            raise TypeError("header= is True or False; skiprows= counts the lines above it")
        for name in ("header", "intervals", "skip_bad_rows", "dayfirst"):
            if (value := getattr(self, name)) is not None:
                checks.flag(name, value)
        for option in ("sep", "format", "tz", "unit"):
            if not isinstance(text := getattr(self, option), str | None):
                raise TypeError(f"{option}= takes a string, got {text!r}")
        if self.sep is not None and (not self.sep or set(self.sep) & set('"\r\n')):
            raise ValueError(f"sep= cannot be empty, a quote or a line break, got {self.sep!r}")
        if self.skiprows is not None:
            if isinstance(self.skiprows, bool) or not isinstance(self.skiprows, Integral):
                raise TypeError(f"skiprows= takes a number of lines, got {self.skiprows!r}")
            if self.skiprows < 0:
                raise ValueError(f"skiprows= must be at least 0, got {self.skiprows}")
        if self.decimal not in (None, ".", ","):
            raise ValueError(f"decimal= must be '.' or ',', got {self.decimal!r}")
        if self.unit not in (None, *UNITS):
            raise ValueError(f"unit= must be s, ms, us, ns, min, h or d, got {self.unit!r}")
        if self.unit and self.format:
            raise ValueError("unit= is for numbers and format= for dates: pass only one")
        if self.encoding is not None:
            try:
                "".encode(self.encoding)
            except (LookupError, TypeError):
                raise ValueError(
                    f"encoding= must name a text encoding such as 'cp1251', got {self.encoding!r}"
                ) from None


def names_in(columns: Name | Iterable[Name] | None) -> tuple[Name, ...]:
    """Return none, one or several columns as a tuple."""
    if isinstance(columns, str) or not isinstance(columns, Iterable):
        return () if columns is None else (columns,)
    return tuple(columns)


def carried_in(carry: Carry | None) -> tuple[tuple[Name, str | None], ...] | str:
    """Return `carry=` as a ReadOptions holds it."""
    if isinstance(carry, Mapping):
        if not all(isinstance(new, str) and new for new in carry.values()):
            raise TypeError(f"carry= must map each column to a new name, got {carry!r}")
        return tuple(carry.items())
    if isinstance(carry, str) and carry == "all":
        return carry
    return tuple((name, None) for name in names_in(carry))
