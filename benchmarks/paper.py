"""The cases of Jo, Lee, Hiraoka and Jung, and the methods to run on them."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

import fgm


class Case(NamedTuple):
    law: fgm.Exponential | fgm.PowerLaw | fgm.PowerLawCutoff
    memory: float


CASES = {
    "exponential": Case(fgm.Exponential(100), 0.1),
    "powerlaw": Case(fgm.PowerLaw(3.5), 0.07),
    "cutoff": Case(fgm.PowerLawCutoff(2.1, 1000), 0.015),
}
TITLES = {"exponential": "exponential", "powerlaw": "power law", "cutoff": "cutoff"}

# From the paper's section "Computation times".
GRID = {
    "exponential": [
        Case(fgm.Exponential(mu), m) for mu in (10, 100, 1000) for m in (0.01, 0.03, 0.1, 0.2)
    ],
    "powerlaw": [
        Case(fgm.PowerLaw(alpha), m) for alpha in (3.3, 3.5, 4) for m in (0.001, 0.01, 0.03, 0.07)
    ],
    "cutoff": [
        Case(fgm.PowerLawCutoff(alpha, 1000), m)
        for alpha in (2.1, 2.5, 2.9)
        for m in (0.005, 0.01, 0.015)
    ],
}
GRID_SIZE = 10**5
SIZES = [10**power for power in range(3, 8)]
TOLERANCES = [0.001, 0.002, 0.005, 0.01, 0.02]


def within_fgm(case: Case) -> bool:
    """All but one point of the grid: at alpha = 3.3, FGM stops at M = 0.053."""
    return case.memory <= fgm.memory_bounds(case.law)[1]


def by_shuffling(
    case: Case, n: int, rng: np.random.Generator, tol: float = 1e-3
) -> NDArray[np.float64]:
    """As in the paper, this includes drawing the values, whose order is random already."""
    return fgm.shuffle(case.law.rvs(n, rng=rng), case.memory, tol=tol, permute=False, rng=rng)
