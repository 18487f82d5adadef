import numpy as np
import pytest
from scipy import stats
from support import P_VALUE, assert_correlation

import fgm
from fgm.baselines import artime, laplace_gillespie


@pytest.mark.parametrize("alpha", [1.5, 4])
def test_artime_has_its_conditional_law_and_starts_stationary(alpha):
    rows = artime(alpha, (20_000, 12), rng=1)
    assert rows.min() >= 1

    def survival(exponent):
        return (((1 + rows[:, :-1]) / (rows[:, 1:] + rows[:, :-1])) ** exponent).ravel()

    assert stats.kstest(survival(alpha), "uniform").pvalue > P_VALUE
    assert stats.kstest(survival(1.05 * alpha), "uniform").pvalue < P_VALUE
    for column in (0, -1):
        assert stats.kstest(rows[:, column], stats.lomax(alpha - 1, 1, 2).cdf).pvalue > P_VALUE


@pytest.mark.parametrize(("shape", "keep"), [(6, 0.9), (10, 0.5), (8, 0), (8, 1)])
def test_gamma_rates_give_lomax_iets_with_memory_keep_over_shape(shape, keep):
    rows, marginal = (
        laplace_gillespie(stats.gamma(shape), keep, (40_000, 50), rng=2),
        stats.lomax(shape),
    )
    assert assert_correlation(rows, marginal.mean(), marginal.var(), keep / shape) < 0.005
    assert_correlation(rows, marginal.mean(), marginal.var(), keep**3 / shape, lag=3)
    assert stats.kstest(rows[:, -1], marginal.cdf).pvalue > P_VALUE


@pytest.mark.parametrize(
    "draw",
    [
        lambda size: artime(3, size, rng=1),
        lambda size: laplace_gillespie(fgm.PowerLaw(2), 0.5, size, rng=1),
    ],
)
def test_a_shorter_run_is_a_prefix(draw):
    for n in (0, 1, 70):
        np.testing.assert_array_equal(draw(n), draw((2, 100))[0, :n])
