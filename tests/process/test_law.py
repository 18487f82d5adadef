"""The sampled sequences have the law that they should."""

import numpy as np
import pytest
from scipy import stats
from support import (
    P_VALUE,
    PAPER,
    PROCESSES,
    assert_correlation,
    assert_mean,
    cell_p_value,
    chain_cells,
    pearson,
)

import fgm

UNIT = fgm.Exponential(1)
METHODS = pytest.mark.parametrize("method", ["fast", "inverse"])
# "xoshiro" differs from "fast" only in its words, which tests/kernels/test_xoshiro.py checks.
EVERY_METHOD = pytest.mark.parametrize("method", ["fast", "xoshiro", "inverse"])


def fgm_density(r, omega=0.0):
    return lambda u, v: (
        1 + r * (2 * u - 1) * (2 * v - 1) + omega * u * (2 - 3 * u) * v * (2 - 3 * v)
    )


def gaussian_density(rho):
    def density(u, v):
        x, y = stats.norm.ppf(u), stats.norm.ppf(v)
        return stats.norm.pdf(y, rho * x, np.sqrt(1 - rho**2)) / stats.norm.pdf(y)

    return density


@EVERY_METHOD
@pytest.mark.parametrize(
    ("name", "mean", "spread"),
    [("exponential", 0.100, 0.004), ("powerlaw", 0.08, 0.01), ("cutoff", 0.015, 0.005)],
)
def test_the_papers_results(method, name, mean, spread):
    rows = fgm.generate(*PAPER[name], (100, 100_000), method=method, rng=1, workers=2)
    measured = np.array([pearson(row) for row in rows])
    # The paper's mean is rounded, and has a standard error like ours.
    rounding = 0.005 if name == "powerlaw" else 0.0005
    assert abs(measured.mean() - mean) < rounding + 3 * np.sqrt(2) * spread / 10
    assert 0.6 * spread < measured.std() < 2 * spread
    law, memory = PAPER[name]
    error = assert_correlation(rows, law.mean(), law.var(), memory)
    assert error < memory / 20


def copula_cases():
    for memory in (0.25, 0.1, -0.25):
        yield fgm.Process(UNIT, memory), fgm_density(4 * memory), fgm_density(3.6 * memory)
    for memory in (0.3, fgm.memory_bounds(UNIT, "iterated_fgm")[1]):
        process = fgm.Process(UNIT, memory, copula="iterated_fgm")
        gamma, omega = process.copula.gamma, process.copula.omega
        yield process, fgm_density(gamma, omega), fgm_density(gamma, omega - 0.2)
    process = fgm.Process(UNIT, 0.6, copula="gaussian")
    yield process, gaussian_density(0.6433025), gaussian_density(0.63)


@METHODS
@pytest.mark.parametrize(("process", "density", "wrong"), list(copula_cases()))
def test_joint_law_of_pairs_and_triples(method, process, density, wrong):
    n = 900_000
    starts = UNIT.cdf(process.sample((n, 3), method=method, rng=2))
    # Ranks this far apart are independent for all that a test can tell.
    later = UNIT.cdf(process.sample(19 * n // 3, method=method, rng=3).reshape(-1, 19)[:, :3])
    for ranks in (starts, later):
        assert cell_p_value(ranks, chain_cells(density, 3, points=400)) > P_VALUE
        assert cell_p_value(ranks[:, :2], chain_cells(density, 2, points=400)) > P_VALUE
    assert cell_p_value(starts, chain_cells(wrong, 3, points=400)) < P_VALUE


@METHODS
@pytest.mark.parametrize("memory", [0.25, -0.25])
def test_law_across_block_borders(method, memory):
    rows = fgm.generate(UNIT, memory, (12_000, 1026), method=method, rng=4)
    for border in (8, 64, 512, 1024):
        ranks = UNIT.cdf(rows[:, border - 2 : border + 1])
        assert cell_p_value(ranks, chain_cells(fgm_density(4 * memory), 3, cells=3)) > P_VALUE
        assert cell_p_value(ranks[:, 1:], np.full((3, 3), 1 / 9)) < P_VALUE


@METHODS
def test_law_across_thread_borders(method):
    process, n = fgm.Process(UNIT, 0.25), 1 << 17
    pairs = [
        process.sample(n, method=method, rng=seed, workers=2)[n // 2 - 1 : n // 2 + 1].copy()
        for seed in range(600)
    ]
    assert cell_p_value(UNIT.cdf(pairs), chain_cells(fgm_density(1), 2, cells=2)) > P_VALUE
    assert cell_p_value(UNIT.cdf(pairs), np.full((2, 2), 1 / 4)) < P_VALUE


@EVERY_METHOD
@pytest.mark.parametrize(
    "name", [name for name in PROCESSES if name not in ("poisson", "empirical")]
)
def test_marginals_and_independent_rows(method, name):
    process = PROCESSES[name]
    ranks = process.distribution.cdf(process.sample((10_000, 6), method=method, rng=5))
    for column in (0, 1, 5):
        assert stats.kstest(ranks[:, column], "uniform").pvalue > P_VALUE
    for column in (0, 5):
        neighbours = np.column_stack([ranks[0::2, column], ranks[1::2, 0]])
        assert cell_p_value(neighbours, np.full((4, 4), 1 / 16)) > P_VALUE


@pytest.mark.parametrize("name", [name for name in PROCESSES if name not in ("powerlaw", "bursts")])
def test_autocorrelation_is_that_of_the_samples(name):
    process = PROCESSES[name]
    law, rows = process.distribution, process.sample((400, 10_000), rng=6)
    for lag in (1, 2, 3, 5):
        error = assert_correlation(rows, law.mean(), law.var(), process.autocorrelation(lag), lag)
        assert error < 0.006


def test_several_lags_hold_from_the_first_value():
    rows = fgm.generate(stats.norm(), [0.6, -0.1, -0.3], (200_000, 4), copula="gaussian", rng=7)
    for i in range(4):
        for j in range(i, 4):
            assert_mean(rows[:, i] * rows[:, j], [1, 0.6, -0.1, -0.3][j - i])


@pytest.mark.parametrize("law", [fgm.PowerLaw(1.5), stats.cauchy(), stats.geom(0.4)])
@pytest.mark.parametrize(
    ("copula", "target"),
    [("fgm", -0.2), ("iterated_fgm", 0.36), ("gaussian", 0.8), ("gaussian", (0.4, 0.35))],
)
def test_rank_memory_needs_no_moments(law, copula, target):
    process = fgm.Process(law, rank_memory=target, copula=copula)
    ranks = stats.rankdata(process.sample(1_000_000, rng=8)).reshape(200, -1)
    for lag, expected in enumerate(np.atleast_1d(target), 1):
        assert assert_correlation(ranks, ranks.mean(), ranks.var(), expected, lag) < 0.003
    assert (process.memory is None) == (not np.isfinite(law.var()))


@pytest.mark.parametrize(
    ("name", "memory", "rho"), [("ridgecrest", 0.208620, 0.292), ("heartbeat", 0.959552, 0.963)]
)
def test_real_intervals_with_the_gaussian_copula(real_intervals, name, memory, rho):
    data = real_intervals[name]
    process = fgm.Process(fgm.Empirical(data), pearson(data), copula="gaussian")
    assert process.copula.rho == pytest.approx(rho, abs=1e-3)
    assert (
        assert_mean([pearson(row) for row in process.sample((20, 500_000), rng=9)], memory) < 1e-3
    )
