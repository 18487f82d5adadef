"""The baseline computes the same thing as fgm, so the race is a fair one."""

import numpy as np
import pytest
from paper import CASES
from scipy import stats

import fgm


@pytest.mark.parametrize("law", CASES)
def test_the_baseline_has_the_right_law_and_memory(gsl, law):
    process = fgm.Process(*CASES[law])
    dist = process.distribution
    rows = np.array([gsl.sample(law, process, 10_000, seed) for seed in range(1, 41)])
    assert stats.kstest(rows[:, ::20].ravel(), dist.cdf).pvalue > 1e-4
    for values, variance, expected in [
        (rows - dist.mean(), dist.var(), process.memory),
        (dist.cdf(rows) - 0.5, 1 / 12, process.rank_memory),
    ]:
        products = (values[:, 1:] * values[:, :-1]).mean(axis=1) / variance
        assert abs(products.mean() - expected) < 4 * stats.sem(products) < 0.7 * expected


@pytest.mark.parametrize("a", [-19.5, -7, -6.3, -2.5, -1.1, -1, -0.3, 0, 0.4, 1, 2.5, 20])
def test_gamma_inc_agrees_with_gsl(gsl, a):
    # Just below order 0, GSL 2.7 is wrong for small x: 17% under mpmath at (-0.3, 1e-12).
    limits = np.geomspace(1 if -0.5 < a < 0 else 1e-12, 500, 60)
    expected = [gsl.gamma_inc(a, x) for x in limits]
    np.testing.assert_allclose(fgm.special.gamma_inc(a, limits), expected, rtol=1e-11)
