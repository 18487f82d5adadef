"""How messages quote a file's text, and count and list things."""

import os
from collections.abc import Iterator
from contextlib import contextmanager

from fgm._support.printable import printable

WARNING = "Warning: "  # starts a note that doubts the result


def quoted(text: str | bytes) -> str:
    """Quote a piece of the file for a one-line message, with control characters spelled out."""
    if isinstance(text, bytes):
        text = text[:400].decode(errors="replace")
    text = str(text).strip()
    return repr(text if len(text) <= 50 else text[:47] + "...")


@contextmanager
def errors_naming(source: str | os.PathLike[str]) -> Iterator[None]:
    """Start the message of any ValueError with the name of what was being read."""
    try:
        yield
    except ValueError as error:
        name = "standard input" if source == "-" else os.fsdecode(source)
        raise ValueError(printable(f"{name}: {error}")) from None


def listing(items: list[str], most: int = 8) -> str:
    """Join the first few items with commas."""
    return ", ".join(items[:most]) + (", ..." if len(items) > most else "")


def count_of(count: int, noun: str) -> str:
    """Return "1 row" or "2,000 rows"."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
