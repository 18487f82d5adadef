"""Bursty event sequences with a given interevent-time distribution and memory."""

import importlib as _importlib
import typing as _typing
from importlib.machinery import PathFinder as _PathFinder

from fgm._pickle import forward_old_paths as _forward_old_paths

if _PathFinder.find_spec("vector", [f"{__path__[0]}/_kernels"]) is None:
    raise ImportError(
        f"fgm's kernels are not built in {__path__[0]}. Run 'pip install -e .' in that checkout, "
        "or leave its folder to use an installed fgm."
    )
_forward_old_paths()

__version__ = "0.3.0"

# A name is loaded on first use, so that a command pays only for what it runs.
_HOMES = {
    "Comparison": "_compare.comparison",
    "Description": "_compare.description",
    "Distribution": "_distributions.base",
    "Empirical": "_distributions.empirical",
    "EventLog": "_logs.log",
    "Exponential": "_distributions.exponential",
    "FgmWarning": "_support.doubt",
    "LogModel": "_surrogates.model",
    "PowerLaw": "_distributions.power_law",
    "PowerLawCutoff": "_distributions.cutoff",
    "Process": "_process.process",
    "Rate": "_process.rate",
    "Stream": "_process.stream",
    "SurrogateTestResult": "_surrogates.significance",
    "TemporalNetwork": "_networks.result",
    "burst_train_sizes": "_measures.bursts",
    "burstiness": "_measures.bursts",
    "compare": "_compare.compare",
    "describe": "_compare.describe",
    "example_log": "_example",
    "fano_factor": "_measures.scales",
    "fit": "_fitting.fit",
    "fit_log": "_surrogates.api",
    "fit_rate": "_fitting.rates",
    "generate": "_process.process",
    "interevent_times": "_measures.intervals",
    "load_model": "_surrogates.api",
    "local_variation": "_measures.bursts",
    "memory_bounds": "_process.calibration",
    "memory_coefficient": "_measures.correlation",
    "rank_memory": "_measures.correlation",
    "read_events": "_logs.read",
    "shuffle": "_measures.shuffle",
    "surrogate": "_surrogates.surrogate",
    "surrogate_test": "_surrogates.significance",
    "temporal_network": "_networks.generate",
    "temporal_network_windows": "_networks.generate",
    "_restore_copula": "_copulas.base",
}
_SUBMODULES = ("baselines", "plot", "special")

if _typing.TYPE_CHECKING:
    from fgm import baselines as baselines
    from fgm import plot as plot
    from fgm import special as special
    from fgm._compare.compare import compare as compare
    from fgm._compare.comparison import Comparison as Comparison
    from fgm._compare.describe import describe as describe
    from fgm._compare.description import Description as Description
    from fgm._distributions.base import Distribution as Distribution
    from fgm._distributions.cutoff import PowerLawCutoff as PowerLawCutoff
    from fgm._distributions.empirical import Empirical as Empirical
    from fgm._distributions.exponential import Exponential as Exponential
    from fgm._distributions.power_law import PowerLaw as PowerLaw
    from fgm._example import example_log as example_log
    from fgm._fitting.fit import fit as fit
    from fgm._fitting.rates import fit_rate as fit_rate
    from fgm._logs.log import EventLog as EventLog
    from fgm._logs.read import read_events as read_events
    from fgm._measures.bursts import burst_train_sizes as burst_train_sizes
    from fgm._measures.bursts import burstiness as burstiness
    from fgm._measures.bursts import local_variation as local_variation
    from fgm._measures.correlation import memory_coefficient as memory_coefficient
    from fgm._measures.correlation import rank_memory as rank_memory
    from fgm._measures.intervals import interevent_times as interevent_times
    from fgm._measures.scales import fano_factor as fano_factor
    from fgm._measures.shuffle import shuffle as shuffle
    from fgm._networks.generate import temporal_network as temporal_network
    from fgm._networks.generate import temporal_network_windows as temporal_network_windows
    from fgm._networks.result import TemporalNetwork as TemporalNetwork
    from fgm._process.calibration import memory_bounds as memory_bounds
    from fgm._process.process import Process as Process
    from fgm._process.process import generate as generate
    from fgm._process.rate import Rate as Rate
    from fgm._process.stream import Stream as Stream
    from fgm._support.doubt import FgmWarning as FgmWarning
    from fgm._surrogates.api import fit_log as fit_log
    from fgm._surrogates.api import load_model as load_model
    from fgm._surrogates.model import LogModel as LogModel
    from fgm._surrogates.significance import SurrogateTestResult as SurrogateTestResult
    from fgm._surrogates.significance import surrogate_test as surrogate_test
    from fgm._surrogates.surrogate import surrogate as surrogate
else:
    __all__ = sorted(name for name in (*_HOMES, *_SUBMODULES) if not name.startswith("_"))

    def __getattr__(name: str) -> object:
        if name in _SUBMODULES:
            return _importlib.import_module(f"fgm.{name}")
        if name not in _HOMES:
            raise AttributeError(f"module 'fgm' has no attribute {name!r}")
        globals()[name] = getattr(_importlib.import_module(f"fgm.{_HOMES[name]}"), name)
        return globals()[name]

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
