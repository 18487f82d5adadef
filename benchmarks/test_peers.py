"""What users would otherwise reach for. Only the vine copula gives its values any memory."""

import math

import numpy as np
import pytest
from paper import CASES
from scipy.stats.sampling import NumericalInversePolynomial

import fgm

pytestmark = pytest.mark.laps

N = 10**6
CUTOFF = CASES["cutoff"].law


class CutoffDensity:
    def pdf(self, tau):
        return tau**-CUTOFF.alpha * math.exp(-tau / CUTOFF.tau_c)


def test_numpy_pareto(timed, rng):
    timed("peer pareto", lambda: rng.pareto(CASES["powerlaw"].law.alpha - 1, N), N, rounds=5)


def test_scipy_polynomial_inversion(timed, rng):
    sampler = NumericalInversePolynomial(
        CutoffDensity(), domain=(1, math.inf), center=1.5, random_state=rng
    )
    iets = timed("peer pinv", lambda: sampler.rvs(N), N, rounds=5)
    assert np.median(iets) == pytest.approx(CUTOFF.ppf(0.5), rel=0.01)


@pytest.mark.filterwarnings("ignore")
def test_the_powerlaw_package(timed):
    powerlaw = pytest.importorskip("powerlaw")
    law = powerlaw.Truncated_Power_Law(xmin=1, parameters=[CUTOFF.alpha, 1 / CUTOFF.tau_c])
    assert timed("peer powerlaw", lambda: law.generate_random(10), 10, rounds=2).min() >= 1


@pytest.mark.parametrize("chains", [1, 1000])
def test_a_pyvinecopulib_chain(timed, rng, chains):
    """It has no FGM copula, so this is the Gaussian one, a step of every chain in each call."""
    vines = pytest.importorskip("pyvinecopulib")
    process = fgm.Process(fgm.Exponential(100), 0.6, copula="gaussian")
    copula = vines.Bicop(vines.BicopFamily.gaussian, parameters=np.array([[process.copula.rho]]))
    steps = 5000 if chains == 1 else 100

    def draw():
        ranks = rng.random((steps, chains))
        for i in range(1, steps):
            ranks[i] = copula.hinv1(ranks[i - 1 : i + 1].T)
        return -100 * np.log(ranks)

    iets = timed(f"peer vine-{chains}", draw, steps * chains, rounds=3)
    assert np.corrcoef(iets[1:].ravel(), iets[:-1].ravel())[0, 1] == pytest.approx(0.6, abs=0.1)
