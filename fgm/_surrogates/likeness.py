"""Holds a surrogate against its log, and warns where it is far off."""

from dataclasses import replace

from fgm._compare.compare import compare
from fgm._compare.comparison import Comparison
from fgm._logs.events import Events
from fgm._logs.sequences import Sequences
from fgm._support.doubt import doubt
from fgm._surrogates.options import FitOptions
from fgm._surrogates.output import joined

# Measuring more would cost more than the drawing.
MOST_EVENTS = 1 << 20
MOST_COMPARED = 1 << 17
_FEWEST_COMPARED = 100


class FirstEvents:
    """Keeps the times and ids of the first pieces of a run.

    Attributes
    ----------
    seen : int
        The number of rows in all pieces.
    """

    def __init__(self) -> None:
        self._kept: list[Events] = []
        self.seen = 0

    def add(self, piece: Events) -> Events:
        if self.seen < MOST_EVENTS:
            self._kept.append(replace(piece, columns={}))
        self.seen += piece.values.size
        return piece

    def sequences(self) -> Sequences:
        return Sequences(joined(self._kept), "keep")


def compare_largest(real: Sequences, made: Sequences) -> Comparison | None:
    """The whole log, or its largest group. None where either has too few intervals."""
    largest = int(real.counts.argmax())
    keys = real.events.keys
    if keys and keys[largest] not in made.events.keys:
        return None
    data = real.iets[real.spans()[largest]][:MOST_COMPARED]
    other = made.iets[made.spans()[made.events.keys.index(keys[largest])]] if keys else made.iets
    other = other[:MOST_COMPARED]
    if min(data.size, other.size) < _FEWEST_COMPARED or not (data.any() and other.any()):
        return None
    return compare(data, other, rng=0)


def doubt_if_far(comparison: Comparison | None, real: Sequences, options: FitOptions) -> None:
    # A family is not meant to have the log's very distribution.
    excused = () if options.is_empirical else ("distribution",)
    off = [name for name in (comparison.differing if comparison else ()) if name not in excused]
    if not off:
        return
    where = " for its largest group" if real.events.keys else ""
    hint = 'match="bursts" keeps the bursts at every time scale'
    if options.match == "bursts":
        hint = "compare shows by how much"
    doubt(f"the surrogate is far from the log{where} in {', '.join(off)}; {hint}")
