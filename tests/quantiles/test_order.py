import numpy as np
import pytest
from numpy.testing import assert_array_equal
from support import SIGMAS, pearson

from fgm._quantiles.order import sorted_with_positions, stable_order

RNG = np.random.default_rng(1)
SAMPLES = {
    "one": [3.0],
    "signs": [0.0, -0.0, -1.0, 5e-324, -5e-324, 1e308, -1e308, 0.0],
    "normal": RNG.normal(size=5000),
    "ties": RNG.integers(0, 9, 4097).astype(float),
    "last digits": 1 + RNG.integers(0, 3000, 2048) * 2.0**-52,
    "last digits, negative": -1 - RNG.integers(0, 3000, 2049) * 2.0**-52,
    "strided": RNG.random(200)[::2],
}


@pytest.mark.parametrize("values", SAMPLES.values(), ids=SAMPLES)
def test_against_numpy(values):
    ordered, positions = sorted_with_positions(np.asarray(values))
    assert_array_equal(ordered, np.sort(values))
    assert_array_equal(np.take(values, positions), ordered)
    assert_array_equal(np.sort(positions), np.arange(len(values)))


@pytest.mark.parametrize("n", [1000, 1 << 14, 100_000])
def test_ties_come_in_no_order(n):
    ranks = np.argsort(sorted_with_positions(np.ones(n))[1])
    assert max(abs(pearson(ranks, lag)) for lag in (1, 2, 3, 4, 8, 64)) < SIGMAS / n**0.5


@pytest.mark.parametrize(
    "values",
    [
        np.random.default_rng(1).integers(0, 50, 3000),
        2**60 + np.random.default_rng(2).integers(0, 50, 3000),
        1 + np.random.default_rng(3).integers(0, 50, 3000) * 2.0**-52,
        np.array([np.inf, 0.0, -0.0, 5e-324, np.inf, 3]),
        np.empty(0),
    ],
)
def test_the_stable_order_is_numpys(values):
    assert stable_order(values).tolist() == np.argsort(values, kind="stable").tolist()
