"""Copulas: laws of consecutive ranks. They see a distribution only through its profile."""

from fgm._copulas.base import Calibrated
from fgm._copulas.burst_tree import BurstTree
from fgm._copulas.fgm import FGM
from fgm._copulas.gaussian import Gaussian
from fgm._copulas.iterated_fgm import IteratedFGM
from fgm._copulas.long_memory import LongMemory
from fgm._copulas.varying_tree import VaryingBurstTree

__all__ = ["COPULAS", "BurstTree", "LongMemory", "VaryingBurstTree"]

# Those that a Process takes by name, from the narrowest range of M to the widest.
COPULAS: dict[str, type[Calibrated]] = {kind.name: kind for kind in (FGM, IteratedFGM, Gaussian)}
