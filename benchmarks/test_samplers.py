import copy

import numpy as np
import pytest
from paper import CASES
from scipy import signal, special, stats

import fgm
from fgm._distributions.base import first_equal

pytestmark = pytest.mark.laps

N = 10**6
CALLS = 2000
EXPONENTIAL = fgm.Process(*CASES["exponential"])
OTHERS = {
    "gamma": fgm.Process(stats.gamma(0.3), 0.1),
    "empirical": fgm.Process(fgm.Empirical(fgm.Exponential(1).rvs(10**5, rng=1)), 0.1),
    "gaussian": fgm.Process(fgm.Exponential(100), 0.6, copula="gaussian"),
    "gaussian-100": fgm.Process(
        fgm.Exponential(100), list(0.3 / np.sqrt(np.arange(1, 101))), copula="gaussian"
    ),
    "iterated": fgm.Process(fgm.Exponential(100), 0.35, copula="iterated_fgm"),
}
NEW_LAWS = {
    "cutoff": fgm.PowerLawCutoff(2.1, 1000),
    "gamma": stats.gamma(0.3),
    "weibull": stats.weibull_min(0.3),
    "lognormal": stats.lognorm(1),
    "lomax": stats.lomax(3.5),
    "poisson": stats.poisson(3),
}


def test_numpy(timed, rng):
    timed("numpy exponential", lambda: rng.exponential(100, N), N)


def test_mkl(timed):
    """Next to fgm's own draws, so that a slow spell of the machine falls on both."""
    mkl_random = pytest.importorskip("mkl_random")
    source = mkl_random.MKLRandomState(1, brng="SFMT19937")
    iets = timed("peer mkl", lambda: source.standard_exponential(N), N)
    assert iets.mean() == pytest.approx(1, abs=0.01)


@pytest.mark.parametrize("method", ["fast", "xoshiro"])
@pytest.mark.parametrize("law", CASES)
def test_vector_methods(timed, rng, law, method, simd):
    process = fgm.Process(*CASES[law])
    timed(f"{method} {law} {simd}", lambda: process.sample(N, method=method, rng=rng), N)


@pytest.mark.parametrize("method", ["gsl", "inverse"])
@pytest.mark.parametrize("law", CASES)
def test_the_papers_algorithm(timed, sized, rng, request, law, method):
    # The root-finders take microseconds a value; test_paper_grid.py has them at full size.
    process, n = fgm.Process(*CASES[law]), sized(N // 50 if law == "cutoff" else N)
    if method == "gsl":
        gsl = request.getfixturevalue("gsl")
        timed(f"gsl {law}", lambda: gsl.sample(law, process, n), n, rounds=5)
    else:
        timed(f"inverse {law}", lambda: process.sample(n, method=method, rng=rng), n, rounds=5)


@pytest.mark.parametrize("name", OTHERS)
def test_other_laws_and_copulas(timed, rng, name):
    timed(f"other {name}", lambda: OTHERS[name].sample(N, rng=rng), N, rounds=8)


def test_the_gaussian_copula_in_scipy(timed, rng):
    rho = OTHERS["gaussian"].copula.rho

    def draw():
        scores = signal.lfilter([np.sqrt(1 - rho**2)], [1, -rho], rng.standard_normal(N))
        return -100 * special.log_ndtr(scores)

    iets = timed("other gaussian-in-scipy", draw, N, rounds=5)
    assert fgm.memory_coefficient(iets) == pytest.approx(0.6, abs=0.01)


@pytest.mark.parametrize("workers", [1, 2])
def test_threads(timed, sized, rng, workers):
    n = sized(10 * N)

    def draw():
        return EXPONENTIAL.sample(n, rng=rng, workers=workers)

    timed(f"threads {workers}", draw, n, trace_memory=True)


@pytest.mark.parametrize("shape", [(1, N), (10_000, 100)], ids=str)
def test_rows(timed, rng, shape):
    timed(f"rows {shape[0]}", lambda: EXPONENTIAL.sample(shape, rng=rng), N)


@pytest.mark.parametrize("name", ["numpy-100", "sample-100", "numpy-scalar", "next"])
def test_small_calls(timed, rng, name):
    calls, stream = range(CALLS), EXPONENTIAL.stream(rng)
    loops = {
        "numpy-100": lambda: [rng.exponential(size=100) for _ in calls],
        "sample-100": lambda: [EXPONENTIAL.sample(100, rng=rng) for _ in calls],
        "numpy-scalar": lambda: [rng.exponential() for _ in calls],
        "next": lambda: [next(stream) for _ in calls],
    }
    timed(f"calls {name}", loops[name], CALLS)


@pytest.mark.parametrize("name", ["shuffle", "permutation"])
def test_shuffle(timed, rng, name):
    iets = rng.exponential(100, 10**5)
    runs = {
        "shuffle": lambda: fgm.shuffle(iets, 0.1, rng=rng),
        "permutation": lambda: rng.permutation(iets),
    }
    timed(f"reorder {name}", runs[name], iets.size)


@pytest.mark.parametrize("copula", ["fgm", "gaussian"])
@pytest.mark.parametrize("name", [*NEW_LAWS, "empirical"])
def test_set_up(timed, rng, name, copula):
    iets = rng.exponential(size=10**5)

    def build():
        first_equal.cache_clear()
        law = fgm.Empirical(iets) if name == "empirical" else copy.copy(NEW_LAWS[name])
        return fgm.generate(law, 0.01 if copula == "fgm" else 0.5, 1, copula=copula, rng=rng)

    timed(f"set-up {name} {copula}", build, 1, rounds=3)
