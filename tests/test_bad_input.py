"""One table of bad values for each kind of argument, tried at every entry point that takes it."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import fgm

LAW = fgm.Exponential(1)
PROCESS = fgm.Process(LAW, 0.1)
DATA = LAW.rvs(50, rng=1)
PAIR = [(0, 1)]

NOT_FINITE = [np.nan, np.inf, -np.inf, "1", 1j, True, {}]
NOT_POSITIVE = [*NOT_FINITE, 0, -1, None]
NOT_COUNTS = [*NOT_FINITE, -1, 2.5, 2**64]
NOT_SERIES = [
    [1, np.nan, 2, 3, 4, 5],
    [1, 2, 3, 4, 5, np.inf],
    [1, None, 2, 3, 4, 5],
    pd.Series([1, pd.NA, 2, 3, 4, 5], dtype="Int64"),
    np.ma.masked_equal([1, 2, 3, 4, 5, 9], 9),
    ["1", "2", "3", "5"],
    [1j, 2, 3, 5],
    np.ones((4, 4)),
    [[1, 2], [3]],
    np.arange(9).astype("m8[s]"),
    [],
    5,
    None,
]


def network(**options):
    return fgm.temporal_network(**{"edges": PAIR, "process": PROCESS, "duration": 1} | options)


TABLE = {
    "mu": (NOT_POSITIVE, [fgm.Exponential]),
    "alpha": (
        [*NOT_FINITE, -0.1],
        [fgm.PowerLaw, lambda x: fgm.PowerLawCutoff(x, 9), lambda x: fgm.baselines.artime(x, 5)],
    ),
    "tau_c": ([*NOT_POSITIVE, 1e-9, 1e30], [lambda x: fgm.PowerLawCutoff(2, x)]),
    "tau_min": (
        NOT_POSITIVE,
        [lambda x: fgm.PowerLaw(2, x), lambda x: fgm.PowerLawCutoff(1, 9, x)],
    ),
    "memory": (
        [*NOT_FINITE, 1.5, [], [[0.1]], None],
        [
            lambda x: fgm.Process(LAW, x),
            lambda x: fgm.Process(LAW, rank_memory=x, copula="gaussian"),
            lambda x: fgm.generate(LAW, x, 5),
            lambda x: fgm.shuffle(DATA, x),
        ],
    ),
    "dist": (
        [None, "exponential", fgm.Exponential, DATA],
        [lambda x: fgm.Process(x, 0.1), fgm.memory_bounds],
    ),
    "copula": (
        ["FGM", None, ["fgm"]],
        [
            lambda x: fgm.Process(LAW, 0.1, copula=x),
            lambda x: fgm.memory_bounds(LAW, x),
            lambda x: fgm.fit(DATA, copula=x),
        ],
    ),
    "size": (
        [*NOT_COUNTS, (2, -1)],
        [
            PROCESS.sample,
            LAW.rvs,
            lambda x: fgm.baselines.artime(3, x),
            lambda x: fgm.baselines.laplace_gillespie(LAW, 0.5, x),
        ],
    ),
    "n": (NOT_COUNTS, [PROCESS.stream().take]),
    "method": (["slow", None, []], [lambda x: PROCESS.sample(5, method=x)]),
    "rng": (
        [-1, 1.5, "seed"],
        [
            lambda x: PROCESS.sample(5, rng=x),
            PROCESS.stream,
            lambda x: PROCESS.events(1, rng=x),
            lambda x: fgm.shuffle(DATA, 0, rng=x),
            lambda x: network(rng=x),
        ],
    ),
    "workers": (
        [0, -2, 1.5, None],
        [lambda x: PROCESS.sample(5, workers=x), lambda x: network(workers=x)],
    ),
    "first": (NOT_COUNTS, [lambda x: PROCESS.sample(5, first=x), lambda x: network(first=x)]),
    "out": (
        [
            [0.0] * 5,
            np.empty(4),
            np.empty(5, "f4"),
            np.empty(5, ">f8"),
            np.empty(10)[::2],
            np.frombuffer(bytes(40)),
        ],
        [lambda x: PROCESS.sample(5, out=x)],
    ),
    "q": (
        [np.nan, -0.1, [0.5, 1.1], "0.5"],
        [LAW.ppf, LAW.isf, fgm.Empirical(DATA).ppf, lambda x: PROCESS.conditional_ppf(x, 1)],
    ),
    "tau": ([np.nan, "1"], [LAW.pdf, LAW.cdf, LAW.sf, lambda x: PROCESS.conditional_cdf(x, 1)]),
    "given": ([np.nan, -1, np.inf], [lambda x: PROCESS.conditional_pdf(1, x)]),
    "lags": ([np.nan, 1.5, np.inf], [PROCESS.autocorrelation, lambda x: fgm.fit(DATA, lags=x)]),
    "lag": (
        [*NOT_COUNTS, 0],
        [lambda x: fgm.memory_coefficient(DATA, x), lambda x: fgm.rank_memory(DATA, x)],
    ),
    "iets": (
        NOT_SERIES,
        [
            fgm.memory_coefficient,
            fgm.rank_memory,
            fgm.burstiness,
            fgm.local_variation,
            fgm.Empirical,
            fgm.fit,
            lambda x: fgm.burst_train_sizes(x, 1),
            lambda x: fgm.shuffle(x, 0),
        ],
    ),
    "constant": (
        [[3, 3, 3, 3], np.full(5000, 0.1)],
        [fgm.memory_coefficient, fgm.rank_memory, fgm.fit, lambda x: fgm.shuffle(x, 0)],
    ),
    "at least 0": (
        [[1, -1, 2, 5]],
        [fgm.burstiness, fgm.local_variation, lambda x: fgm.burst_train_sizes(x, 1)],
    ),
    "tol": (NOT_POSITIVE, [lambda x: fgm.shuffle(DATA, 0, tol=x)]),
    "max_trials": (NOT_COUNTS, [lambda x: fgm.shuffle(DATA, 0, max_trials=x)]),
    "dt": ([*NOT_FINITE, -1], [lambda x: fgm.burst_train_sizes(DATA, x)]),
    "duration": ([*NOT_FINITE, -1], [PROCESS.events, lambda x: network(duration=x)]),
    "start": (
        [*NOT_FINITE, 1e30],
        [lambda x: PROCESS.events(1, start=x), lambda x: network(start=x)],
    ),
    "stationary": (["no", None], [lambda x: PROCESS.events(1, stationary=x)]),
    "window": (
        [*NOT_POSITIVE, 1e-30],
        [lambda x: fgm.temporal_network_windows(PAIR, PROCESS, 1, x)],
    ),
    "edges": (
        [5, [1, 2], ["ab"], [(1, 2, 3)], np.ones((2, 3)), None],
        [lambda x: network(edges=x)],
    ),
    "process": ([LAW, [PROCESS] * 2, [None]], [lambda x: network(process=x)]),
    "time_scale": ([0, np.nan, np.inf, [1, 2]], [lambda x: network(time_scale=x)]),
    "keep": ([*NOT_FINITE, -0.1, 1.1], [lambda x: fgm.baselines.laplace_gillespie(LAW, x, 5)]),
    "rates": (
        [stats.norm(), stats.poisson(2), 3],
        [lambda x: fgm.baselines.laplace_gillespie(x, 0.5, 5)],
    ),
    "a": ([np.nan, np.inf, "1"], [lambda x: fgm.special.gamma_inc(x, 1)]),
    "x": ([np.nan, -1], [lambda x: fgm.special.gamma_inc(1, x)]),
}


@pytest.mark.parametrize("name", TABLE)
def test_the_error_names_the_argument(name):
    values, calls = TABLE[name]
    for value in values:
        for call in calls:
            with pytest.raises((TypeError, ValueError), match=rf"(\b|_){name}\b"):
                call(value)


@pytest.mark.parametrize(
    "call",
    [
        lambda: PROCESS.sample(10**14),
        lambda: PROCESS.sample((2**40, 2**40)),
        lambda: LAW.rvs(1e18),
        lambda: PROCESS.stream().take(10**14),
        lambda: network(duration=1e14),
        lambda: fgm.temporal_network_windows(PAIR, PROCESS, 1e15, 1e14),
    ],
)
def test_a_result_that_cannot_fit_in_memory(call):
    with pytest.raises(MemoryError, match="GiB of memory"):
        call()


def test_exactly_one_target():
    for targets in ({}, {"memory": 0.1, "rank_memory": 0.1}):
        with pytest.raises(TypeError, match="exactly one"):
            fgm.Process(LAW, **targets)
