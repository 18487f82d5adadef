"""Doubts for where a log's plain numbers have to be taken for seconds."""

import re

from fgm._logs.events import Style
from fgm._support.doubt import doubt

COUNTED_AS_SECONDS = "Plain numbers count as seconds, unless unit= says otherwise."

# As the last word of a name: timestamp_ms, timeMillis, "Time (us)".
_UNIT_WORDS = {
    "ms": r"ms|msecs?|millis|milliseconds?",
    "us": r"us|µs|μs|usecs?|micros|microseconds?",
    "ns": r"ns|nsecs?|nanos|nanoseconds?",
    "min": r"mins?|minutes",
    "h": r"hrs?|hours",
    "d": r"days",
}


def named_unit(style: Style) -> str | None:
    """The unit other than seconds that the time column's name ends in."""
    if style.dated or len(style.time_names) != 1:
        return None
    name = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", style.time_names[0]).lower()
    last = ["", *re.findall(r"[^\W\d_]+", name)][-1]
    return next((unit for unit, words in _UNIT_WORDS.items() if re.fullmatch(words, last)), None)


def doubt_seconds(style: Style) -> None:
    """Call this wherever the numbers of a log are about to count as seconds."""
    if style.unit is None and (unit := named_unit(style)):
        doubt(
            f"the column {style.time_names[0]!r} is taken to count seconds, against its name; "
            f'read the log with unit="{unit}", or with unit="s" if seconds are right'
        )
