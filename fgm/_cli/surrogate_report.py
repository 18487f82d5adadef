"""What the surrogate command says of its result."""

import argparse
import sys
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from fgm._cli.terminal import tell
from fgm._compare.tables import text_table
from fgm._logs.sequences import Sequences
from fgm._measures import correlation
from fgm._measures.summary import summarise
from fgm._support.types import Floats
from fgm._surrogates import likeness
from fgm._surrogates.likeness import MOST_COMPARED, MOST_EVENTS, FirstEvents
from fgm._surrogates.options import FitOptions

# Measuring more would cost more than the drawing.
_MOST_GROUPS = 500
_AT_LAG_2 = {
    "memory_lag_2": partial(correlation.memory_coefficient, lag=2),
    "rank_memory_lag_2": partial(correlation.rank_memory, lag=2),
}


def print_report(
    args: argparse.Namespace, fitting: FitOptions, real: Sequences, first: FirstEvents
) -> None:
    if not first.seen:
        tell("No event fell within the duration.")
        return
    made = first.sequences()
    sample = made.events
    written = first.seen
    if written > sample.values.size:
        tell(f"The table measures the first {sample.values.size:,} of {written:,} events.")
    if args.speed != 1:
        tell("The table measures the surrogate before --speed.")
    if sample.keys:
        some = f", or {_MOST_GROUPS} of them" if real.counts.size > _MOST_GROUPS else ""
        tell(f"The table gives total counts, and medians over the groups{some}.")
    data, surrogate = _summary(real), _summary(made)
    surrogate["n_intervals"] += written - sample.values.size
    rows = [["", "data", "surrogate"], *([name, data[name], surrogate[name]] for name in data)]
    print(text_table(rows), file=sys.stderr if args.output == "-" else sys.stdout)
    _compare(fitting, real, made)
    matches_m = args.method == "copula" and args.match is None and not (args.rate and sample.keys)
    if matches_m and _ranks_differ(data, surrogate):
        tell("The rank memory differs; --match rank matches that instead of M.")


def _compare(fitting: FitOptions, real: Sequences, made: Sequences) -> None:
    comparison = likeness.compare_largest(real, made)
    if comparison is None:
        return
    if keys := real.events.keys:
        largest = keys[int(real.counts.argmax())]
        tell(f"The largest group is {largest!r}; fgm compare --by judges the whole network.")
    if max(real.counts.max(), made.counts.max()) > MOST_COMPARED:
        tell(f"Up to {MOST_COMPARED:,} intervals are compared; fgm compare takes them all.")
    tell(*str(comparison).splitlines())
    likeness.doubt_if_far(comparison, real, fitting)


def _ranks_differ(data: dict[str, Any], surrogate: dict[str, Any]) -> bool:
    """By much, and by more than chance."""
    if data["rank_memory"] is None or surrogate["rank_memory"] is None:
        return False
    chance = 4 * (1 / data["n_intervals"] + 1 / surrogate["n_intervals"]) ** 0.5
    return bool(abs(data["rank_memory"] - surrogate["rank_memory"]) > max(0.1, chance))


def _summary(sequences: Sequences) -> dict[str, Any]:
    spans = sequences.spans()
    chosen = np.linspace(0, len(spans), min(len(spans), _MOST_GROUPS), endpoint=False).astype(int)
    groups = [sequences.iets[spans[k]][:MOST_EVENTS] for k in chosen] or [sequences.iets]
    measured = [
        summarise(iets)[0]._asdict()
        | {name: _defined(measure, iets) for name, measure in _AT_LAG_2.items()}
        for iets in groups
    ]
    summary: dict[str, Any] = {}
    for name in measured[0]:
        defined: list[Any] = [values[name] for values in measured if values[name] is not None]
        summary[name] = float(np.median(defined)) if defined else None
    return summary | {"n_intervals": sequences.iets.size}


def _defined(measure: Callable[[Floats], float], iets: Floats) -> float | None:
    try:
        return measure(iets)
    except ValueError:
        return None
