"""The look-ups of a rate give, to the last bit, what NumPy's slower ones do."""

import numpy as np
import pytest
from numpy.testing import assert_array_equal

import fgm
from fgm._kernels.changed_clock import Edges, take_periods
from fgm._process.changed_clock import ChangedClock

RNG = np.random.default_rng(1)
EDGES = {
    "one": [2.0],
    "even": np.linspace(0, 86400, 49),
    "crowded": np.cumsum(RNG.pareto(0.3, 500)),
    "repeated": np.sort(RNG.integers(0, 9, 40)).astype(float),
    "narrow": np.arange(5) * 5e-324,
    "wide": [-1.5e308, -1.0, 0.0, 1e300, 1.5e308],
}


def with_neighbours(values):
    return np.concatenate([values, np.nextafter(values, -np.inf), np.nextafter(values, np.inf)])


@pytest.mark.parametrize("period", [1e-3, 0.1, 2.0**-22, 86400.0])
def test_periods_are_taken_as_by_divmod(period):
    multiples = RNG.integers(-(2**45), 2**45, 2000) >> RNG.integers(0, 45, 2000)
    values = with_neighbours(np.append(multiples, RNG.normal(0, 50, 500)) * period)
    rests = values.copy()
    assert_array_equal([take_periods(rests, period), rests], np.divmod(values, period))


def test_the_rest_is_exact_where_the_quotient_is_not():
    values = RNG.normal(0, 1e25, 100)
    rests = values.copy()
    assert take_periods(rests, 0.3) == pytest.approx(values / 0.3, rel=1e-15)
    assert_array_equal(rests, values % 0.3)


@pytest.mark.parametrize("edges", EDGES.values(), ids=EDGES)
def test_edges_are_searched_as_by_numpy(edges):
    edges = np.asarray(edges)
    middles = edges[1:] / 2 + edges[:-1] / 2
    values = np.concatenate([with_neighbours(edges), middles, [-np.inf, np.inf, np.nan]])
    assert_array_equal(Edges(edges).search(values), np.searchsorted(edges, values, "right"))


@pytest.mark.parametrize("name", ["even", "crowded", "repeated"])
def test_interpolation_is_numpys(name):
    edges = EDGES[name]
    heights = np.cumsum(RNG.random(edges.size))
    values = np.append(RNG.uniform(-5, edges[-1] + 5, 1000), [*edges, np.inf, np.nan])
    expected = np.interp(values, edges, heights)  # Some builds of NumPy fuse its multiplication.
    assert Edges(edges).interpolate(values, heights) == pytest.approx(expected, 1e-15, nan_ok=True)


@pytest.mark.parametrize("count", [10, 20_000], ids=["searched", "from a table"])
def test_readings_in_any_order_get_the_times_of_sorted_ones(count):
    levels = RNG.random(24) * (RNG.random(24) < 0.6)
    rate = fgm.Rate(np.arange(25) * 3600, levels, periodic=True, tz="Europe/Oslo")
    start = 1.71e9  # The clocks change three weeks later.
    clock = ChangedClock(rate, start, start + 50 * 86400)
    borders = [clock.reading(start - start % 3600 + 3600 * k) for k in range(1, count // 20)]
    readings = np.sort(np.append(RNG.uniform(0, clock.length, count), borders))
    expected = np.append(clock.put_back(readings.copy()), [np.inf, np.inf])
    readings = np.append(readings, [clock.length, np.inf])
    order = RNG.permutation(readings.size)
    assert_array_equal(clock.times_of(readings[order]), expected[order])
