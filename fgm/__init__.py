"""Bursty event sequences with a given interevent-time distribution and memory."""

from importlib.util import find_spec as _find_spec

if _find_spec("fgm._kernels.vector") is None:
    raise ImportError(
        f"fgm's kernels are not built in {__path__[0]}. Run 'pip install -e .' in that checkout, "
        "or leave its folder to use an installed fgm."
    )

from fgm import baselines, plot, special
from fgm._calibration import memory_bounds
from fgm._distributions.cutoff import PowerLawCutoff
from fgm._distributions.empirical import Empirical
from fgm._distributions.exponential import Exponential
from fgm._distributions.power_law import PowerLaw
from fgm._fit import fit
from fgm._measures import (
    burst_train_sizes,
    burstiness,
    local_variation,
    memory_coefficient,
    rank_memory,
)
from fgm._networks.generate import temporal_network, temporal_network_windows
from fgm._networks.result import TemporalNetwork
from fgm._process import Process, generate
from fgm._reading import EventLog, read_events
from fgm._shuffle import shuffle
from fgm._times import interevent_times

__version__ = "0.1.0"

__all__ = [
    "Empirical",
    "EventLog",
    "Exponential",
    "PowerLaw",
    "PowerLawCutoff",
    "Process",
    "TemporalNetwork",
    "baselines",
    "burst_train_sizes",
    "burstiness",
    "fit",
    "generate",
    "interevent_times",
    "local_variation",
    "memory_bounds",
    "memory_coefficient",
    "plot",
    "rank_memory",
    "read_events",
    "shuffle",
    "special",
    "temporal_network",
    "temporal_network_windows",
]
