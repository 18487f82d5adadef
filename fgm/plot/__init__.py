"""Pictures of event sequences and their models. They need the ``plot`` extra.

Points show data and lines a model. Each function draws into ``ax``, or into a new figure, and
returns what it drew into.
"""

from fgm.plot._densities import conditional_distribution, iet_distribution
from fgm.plot._events import raster, rate
from fgm.plot._memory import autocorrelation, burst_trains, fano_factor, rank_memory
from fgm.plot._overview import compare

__all__ = [
    "autocorrelation",
    "burst_trains",
    "compare",
    "conditional_distribution",
    "fano_factor",
    "iet_distribution",
    "rank_memory",
    "raster",
    "rate",
]

for _name in __all__:
    globals()[_name].__module__ = __name__
