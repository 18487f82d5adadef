"""Rates made from other rates."""

import math

import numpy as np

from fgm._process.rate import Rate, levels_at
from fgm._support import allocation, zones
from fgm._support.types import Floats

_BYTES_FOR_BIN = 100


def unrolled(rate: Rate, start: float, end: float) -> Rate:
    """The same levels from `start` to `end`, with every period laid out."""
    borders = [rate.edges]
    if rate.periodic:
        period = rate.edges[-1] - rate.edges[0]
        bins = (end - start) / period * rate.levels.size
        allocation.require_room(bins, _BYTES_FOR_BIN, "changes of rate", "ask for a shorter run")
        lows, ahead = zones.offsets(rate.tz, start, end)
        borders = [lows]
        for low, high, offset in zip(lows, [*lows[1:], end], ahead, strict=True):
            first, last = (math.floor((t + offset - rate.edges[0]) / period) for t in (low, high))
            edges = np.arange(first, last + 1)[:, None] * period + rate.edges[:-1] - offset
            borders.append(np.clip(edges.ravel(), low, high))
    edges = np.unique(np.clip(np.concatenate([[start, end], *borders]), start, end))
    return Rate(edges, levels_at(rate, _middles(edges)))


def product(one: Rate, other: Rate) -> Rate:
    """Of two rates that do not repeat."""
    edges = np.union1d(one.edges, other.edges)
    middles = _middles(edges)
    return Rate(edges, levels_at(one, middles) * levels_at(other, middles))


def _middles(edges: Floats) -> Floats:
    return edges[:-1] + np.diff(edges) / 2
