"""Sees to it that the columns named by `sessions=` and `prefixes=` are read, and finds them."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import Any

from fgm._logs.log import EventLog, events_of
from fgm._logs.options import Carry, carried_in
from fgm._surrogates.options import FitOptions


def carry_for(source: Any, carry: Carry | None, options: FitOptions) -> Carry | None:
    """What to read of a log. A trace is of no use without its sizes, so the default is all."""
    needed = [name for name in (options.sessions, options.prefixes) if name is not None]
    if not needed:
        return carry
    if options.links is not None:
        options.refuse(("sessions", "prefixes"), "links= moves events from one link to another")
    if carry is None:
        has = events_of(source).columns if isinstance(source, EventLog) else {}
        if not has:
            return "all"
        carry = list(has)
    pairs = carried_in(carry)
    if isinstance(pairs, str):
        return carry
    known = {str(name).casefold() for pair in pairs for name in pair}
    missing = [name for name in needed if name.casefold() not in known]
    if isinstance(carry, Mapping):
        return {**carry, **{name: name for name in missing}}
    return [*(name for name, _ in pairs), *missing]


def as_carried(options: FitOptions, carry: Carry | None) -> FitOptions:
    """The options with the new names that `carry` gives their columns."""
    if not isinstance(carry, Mapping):
        return options
    names = {str(old).casefold(): new for old, new in carry.items()}
    return replace(
        options,
        sessions=options.sessions and names.get(options.sessions.casefold(), options.sessions),
        prefixes=options.prefixes and names.get(options.prefixes.casefold(), options.prefixes),
    )


def find_column(option: str, name: str | None, columns: Collection[str]) -> str | None:
    """As the reader does, it takes any letter case, or the position of a column without a name."""
    if name is None or name in columns:
        return name
    for column in columns:
        if column.casefold() in (name.casefold(), f"column {name}"):
            return column
    others = ", ".join(map(repr, columns)) or "none"
    raise ValueError(
        f'{option}="{name}" must name a column other than those of the time and of by=; '
        f"the log has {others}"
    )
