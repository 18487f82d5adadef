"""Which columns of a rate file hold the times and the levels."""

import re

from fgm._logs.formats.table import Table
from fgm._logs.names import any_part_named, names_events
from fgm._logs.parse.kinds import column_kind
from fgm._logs.wording import listing

_LEVEL = re.compile(
    r"(?i)(?<![a-z])(?:levels?|rates?|factor|multiplier|intensity|load|[rq]ps)(?![a-z])"
)
_START = re.compile(r"(?i)\W*(?:from|start|begin|edges?|at|hour|minute|second)(?![a-z])")


def find_rate_columns(table: Table) -> tuple[list[int], int]:
    """Return the positions of the time and of the level: by name, or else in that order."""
    kinds = list(map(column_kind, table.sample))
    numbers = [i for i, kind in enumerate(kinds) if kind == "number"]
    if len(numbers) > 2 and table.names and not table.name(0):
        numbers = [i for i in numbers if i]  # without the index of a data frame
    levels = [i for i in numbers if _LEVEL.search(table.name(i))]
    others = [i for i in numbers if i not in levels[:1]]
    times = [i for i, kind in enumerate(kinds) if kind in ("date", "clock")]
    times += [i for i in others if names_events(table.name(i)) or _START.match(table.name(i))]
    parts = (times or others)[:1]
    if "date" in kinds and "clock" in kinds:
        parts = [kinds.index("date"), kinds.index("clock")]
    elif "date" not in kinds:
        units = {any_part_named(table.name(i)): i for i in others}
        if {"hour", "minute"} <= units.keys():
            parts = [units[unit] for unit in ("hour", "minute", "second") if unit in units]
    levels = [i for i in levels or others if i not in parts]
    if not parts or not levels:
        raise ValueError("the table must have two columns, a time and a level")
    if len(levels) > 1:
        labels = listing(list(map(table.label, levels)))
        raise ValueError(f"columns {labels} could each hold the levels; name one of them 'level'")
    return parts, levels[0]
