"""Whether a process that was matched to M also has about the data's rank memory.

Under a heavy tail M depends on a few long intervals, and may be mere noise. Matching it can then
take a strong copula, which gives the ordinary intervals a memory that the data do not have.
"""

import math

import numpy as np

from fgm._copulas.fgm import FGM
from fgm._copulas.gaussian import Gaussian
from fgm._fitting import attainable
from fgm._measures.correlation import rank_memory
from fgm._process.process import Process, model_of
from fgm._support.types import Floats

_FAR = 0.08  # a difference of rank memory; from here on, trains of short intervals differ visibly

# The exact figures would double the time of a fit, so rough ones come first.
_ROUGH_PAIRS = 8192
_ROUGH_ERROR = 0.04  # three standard errors for that many pairs, and a little for ties
_MANY_TIES = 0.2  # the share of one value, above which the rough figures do not hold
_GOLDEN_RATIO = (1 + math.sqrt(5)) / 2  # Its multiples keep in step with no cycle in the data.


def rank_memory_notes(iets: Floats, process: Process) -> list[str]:
    """A warning if the two rank memories at lag 1 are far apart, and by more than chance."""
    tolerance = max(_FAR, attainable.chance(iets.size))
    if _rough_difference(iets, process) < tolerance - _ROUGH_ERROR:
        return []
    implied = process.rank_memory
    if implied is None:
        return []
    modelled = implied[0] if isinstance(implied, tuple) else implied
    measured = rank_memory(iets)
    if abs(modelled - measured) <= tolerance:
        return []
    note = (
        f"matching the data's M gives the model a rank memory of {modelled:z.2f}, but the data's "
        f"is {measured:z.2f}: M depends mostly on the longest intervals, and can be mere noise "
        'under a heavy tail; match="rank" keeps the rank memory instead'
    )
    return [note]


def _rough_difference(iets: Floats, process: Process) -> float:
    """Infinite where there is no quick answer."""
    firsts = np.arange(min(iets.size - 1, _ROUGH_PAIRS))
    if iets.size - 1 > _ROUGH_PAIRS:
        firsts = (firsts * _GOLDEN_RATIO % 1 * (iets.size - 1)).astype(np.intp)
    earlier = _ranks_without_ties(iets[firsts])
    later = _ranks_without_ties(iets[firsts + 1])
    if earlier is None or later is None:
        return math.inf
    measured = float(np.sum(earlier * later) / np.sum(earlier * earlier))

    copula = model_of(process).copula
    if isinstance(copula, FGM):
        return abs(copula.r / 3 - measured)
    if isinstance(copula, Gaussian):
        rho = copula.rho[0] if isinstance(copula.rho, tuple) else copula.rho
        return abs(6 / math.pi * math.asin(rho / 2) - measured)
    return math.inf


def _ranks_without_ties(values: Floats) -> Floats | None:
    """Centred on 0; None if many values are equal."""
    order = np.argsort(values)
    ordered = values[order]
    run = math.ceil(_MANY_TIES * values.size)
    if (ordered[run:] == ordered[:-run]).any():
        return None
    ranks = np.empty(values.size)
    ranks[order] = np.arange(values.size) - (values.size - 1) / 2
    return ranks
