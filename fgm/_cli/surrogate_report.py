"""What the surrogate command says of its result."""

import argparse
import sys
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from fgm._cli import report
from fgm._cli.terminal import tell
from fgm._compare.compare import compare
from fgm._logs.events import Events
from fgm._logs.sequences import Sequences
from fgm._measures import correlation
from fgm._measures.summary import summarise
from fgm._support.types import Floats

# Measuring more would cost more than the drawing.
MOST_EVENTS, _MOST_GROUPS, _MOST_COMPARED = 1 << 20, 500, 1 << 17
_FEWEST_COMPARED = 100
_AT_LAG_2 = {
    "memory_lag_2": partial(correlation.memory_coefficient, lag=2),
    "rank_memory_lag_2": partial(correlation.rank_memory, lag=2),
}


def print_report(args: argparse.Namespace, real: Sequences, sample: Events, written: int) -> None:
    """`sample` holds the first of the `written` rows."""
    made = Sequences(sample, "keep")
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
    print(report.table(rows), file=sys.stderr if args.output == "-" else sys.stdout)
    _compare(args, real, made)
    matches_m = args.method == "copula" and args.match is None and not (args.rate and sample.keys)
    if matches_m and _ranks_differ(data, surrogate):
        tell("The rank memory differs; --match rank matches that instead of M.")


def _compare(args: argparse.Namespace, real: Sequences, made: Sequences) -> None:
    """The whole log, or its largest group."""
    largest, keys = int(real.counts.argmax()), real.events.keys
    if keys and keys[largest] not in made.events.keys:
        return
    data = real.iets[real.spans()[largest]]
    other = made.iets[made.spans()[made.events.keys.index(keys[largest])]] if keys else made.iets
    if min(data.size, other.size) < _FEWEST_COMPARED or not data[:_MOST_COMPARED].any():
        return
    if keys:
        tell(f"The largest group is {keys[largest]!r}; fgm compare --by judges the whole network.")
    if max(data.size, other.size) > _MOST_COMPARED:
        tell(f"Up to {_MOST_COMPARED:,} intervals are compared; fgm compare takes them all.")
    comparison = compare(data[:_MOST_COMPARED], other[:_MOST_COMPARED], rng=0)
    tell(*str(comparison).splitlines())
    if (
        off := [name for name in comparison.differing if name != "distribution"]
    ) and args.match != "bursts":
        tell(f"Off: {', '.join(off)}; --match bursts keeps the bursts at every time scale.")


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
