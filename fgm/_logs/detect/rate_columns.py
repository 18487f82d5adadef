"""Which columns of a rate file hold the times and the levels."""

import re

from fgm._logs.formats.table import Table
from fgm._logs.names import names_events
from fgm._logs.parse.kinds import column_kind
from fgm._logs.wording import listing

_LEVEL = re.compile(
    r"(?i)(?<![a-z])(?:levels?|rates?|factor|multiplier|intensity|load|[rq]ps)(?![a-z])"
)
_START = re.compile(r"(?i)\W*(?:from|start|begin|edges?|at|hour|minute|second)(?![a-z])")


def find_rate_columns(table: Table) -> tuple[int, int]:
    """Return the positions of the time and the level: by their names, or else in that order."""
    kinds = list(map(column_kind, table.sample))
    numbers = [i for i, kind in enumerate(kinds) if kind == "number"]
    if len(numbers) > 2 and table.names and not table.name(0):
        numbers = [i for i in numbers if i]  # without the index of a data frame
    levels = [i for i in numbers if _LEVEL.search(table.name(i))]
    others = [i for i in numbers if i not in levels[:1]]
    times = [i for i, kind in enumerate(kinds) if kind in ("date", "clock")]
    times += [i for i in others if names_events(table.name(i)) or _START.match(table.name(i))]
    time = next(iter(times or others), None)
    levels = [i for i in levels or others if i != time]
    if time is None or not levels:
        raise ValueError("the table must have two columns, a time and a level")
    if len(levels) > 1:
        labels = listing(list(map(table.label, levels)))
        raise ValueError(f"columns {labels} could each hold the levels; name one of them 'level'")
    return time, levels[0]
