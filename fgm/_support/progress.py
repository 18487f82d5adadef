"""Shows how far long work has come, where standard error is a terminal."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

_SECONDS_BETWEEN_LINES = 0.2


@contextmanager
def progress_line(
    label: str = "", *, after: float = 1.0, wanted: bool = True
) -> Iterator[Callable[[float], None]]:
    """Gives a function to call with the share done. Nothing shows until `after` seconds pass."""
    visible = wanted and sys.stderr is not None and sys.stderr.isatty()
    due = time.monotonic() + after
    shown = ""

    def show(share: float) -> None:
        nonlocal due, shown
        if visible and share < 1 and time.monotonic() >= due:
            shown = f"{label}: {share:4.0%}" if label else f"{share:4.0%}"
            print(f"\r{shown}", end="", file=sys.stderr, flush=True)
            due = time.monotonic() + _SECONDS_BETWEEN_LINES

    try:
        yield show
    finally:
        if shown:
            print(f"\r{' ' * len(shown)}\r", end="", file=sys.stderr, flush=True)
