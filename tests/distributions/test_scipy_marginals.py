from types import SimpleNamespace

import numpy as np
import pytest
from scipy import stats
from support import P_VALUE, assert_correlation, assert_mean

import fgm
from fgm._distributions.coerce import as_marginal

GAPPED = stats.rv_histogram(([3, 0, 1], [0.0, 1, 5, 6]), density=False)


class OnlyCdf(stats.rv_continuous):
    def _cdf(self, x):
        return -np.expm1(-x * x)

    def stats(self, moments):
        """For the tests alone, as SciPy's integrals take a minute."""
        return {"m": np.pi**0.5 / 2, "v": 1 - np.pi / 4}[moments]


class OnlyPdf(stats.rv_continuous):
    def _pdf(self, x):
        return np.exp(-x)


CONTINUOUS = [
    stats.gamma(0.3),
    stats.gamma(a=40, loc=3, scale=0.1),
    stats.weibull_min(0.3),
    stats.weibull_min(2),
    stats.lognorm(2),
    stats.lomax(5),
    stats.lomax(2.5),
    stats.genpareto(1e-8),
    stats.genpareto(-0.5),
    stats.norm(-5, 2),
    stats.t(6),
    stats.laplace_asymmetric(2),
    stats.logistic(),
    stats.gumbel_l(),
    stats.beta(0.3, 0.4),
    stats.triang(0.3),
    stats.invgauss(1.5),
    stats.invgamma(6),
    stats.fisk(5),
    stats.chi2(1),
    stats.dweibull(2),
    stats.truncnorm(1, 4),
    stats.loguniform(1e-3, 1e3),
    stats.exponnorm(2),
    GAPPED(),
    OnlyCdf(a=0, name="only_cdf")(),
]
DISCRETE = [
    stats.geom(0.2),
    stats.geom(1e-8),
    stats.poisson(3),
    stats.poisson(1e5),
    stats.binom(20, 0.3, loc=0.1),
    stats.nbinom(0.5, 0.1),
    stats.skellam(2, 3),
    stats.randint(0, 10**9),
    stats.zipf(6.5),
    stats.yulesimon(5.5),
    stats.rv_discrete(values=([0.5, 1.25, 7], [0.2, 0.5, 0.3]))(),
]


def label(law):
    return repr(as_marginal(law).distribution)


@pytest.mark.parametrize("law", CONTINUOUS + DISCRETE, ids=label)
@pytest.mark.filterwarnings("ignore:SciPy's quantile of .* is slow")  # on a busy machine
def test_marginal_and_memory(law):
    for copula, share in (("fgm", 0.9), ("iterated_fgm", 0.95), ("gaussian", 0.3)):
        memory = share * fgm.memory_bounds(law, copula)[1]
        process = fgm.Process(law, memory, copula=copula)
        n = 400 if process._model.marginal.quantile_map(True).stride < 1 << 16 else 4000
        rows = process.sample((500, n), rng=1)
        error = assert_correlation(rows, law.mean(), law.var(), memory)
        assert error < memory / 6
        for level in law.ppf([0.02, 0.3, 0.6, 0.98]) + 1e-9 * (law in DISCRETE):
            if law.cdf(level) < 1:
                assert_mean((rows <= level).mean(axis=1), law.cdf(level))
        assert law.support()[0] <= rows.min() <= rows.max() <= law.support()[1]
    assert process.distribution is law


@pytest.mark.parametrize("law", CONTINUOUS, ids=label)
def test_table_follows_the_distribution(law):
    tails = 2.0 ** np.random.default_rng(1).uniform(-28, -1, 400)
    table = as_marginal(law).distribution._fast
    crosses_zero = law.support()[0] < 0 < law.support()[1]
    slack = 1e-10 * law.std() * crosses_zero
    if law.dist.name in ("exponnorm", "only_cdf"):  # SciPy's own root search is the rougher one.
        np.testing.assert_allclose(law.cdf(table(-tails)), tails, rtol=1e-8)
    else:
        np.testing.assert_allclose(table(tails), law.isf(tails), rtol=1e-10, atol=slack)
        np.testing.assert_allclose(table(-tails), law.ppf(tails), rtol=1e-10, atol=slack)


def test_nothing_falls_into_a_gap():
    law = stats.rv_histogram(([7, 0, 3], [0.0, 1, 5, 6]), density=False)
    iets = fgm.generate(law, 0.1, 300_000, rng=1, workers=2)
    assert not ((iets > 1) & (iets < 5)).any()
    # The integral of F (1 - F) over the three bins, by hand.
    area = (0.7 / 2 - 0.49 / 3) + 4 * 0.21 + (0.3 / 2 - 0.09 / 3)
    assert fgm.memory_bounds(law)[1] == pytest.approx(area**2 / (25 * 0.21 + 1 / 12), abs=1e-8)


def newer_kind():
    yield stats.Normal(mu=3, sigma=2)
    yield stats.make_distribution(stats.gamma)(a=0.3) * 5
    yield stats.Mixture([stats.Uniform(a=0, b=1), stats.Uniform(a=4, b=9)], weights=[0.7, 0.3])
    if hasattr(stats, "Binomial"):
        yield stats.Binomial(n=10, p=0.3)


@pytest.mark.parametrize("law", list(newer_kind()), ids=label)
def test_newer_kind(law):
    rows = fgm.generate(law, 0.5, (400, 1000), copula="gaussian", rng=2)
    assert assert_correlation(rows, law.mean(), law.variance(), 0.5) < 0.01
    level = law.icdf(0.4)
    assert_mean((rows <= level).mean(axis=1), law.cdf(level))


def test_discrete_draws_match_the_pmf_and_both_methods_agree():
    law = stats.poisson(3)
    for method in ("fast", "inverse"):
        draws = fgm.generate(law, 0, 50_000, method=method, rng=3)
        counts = np.bincount(np.minimum(draws, 9).astype(int))
        expected = np.append(law.pmf(range(9)), law.sf(8)) * draws.size
        assert stats.chisquare(counts, expected).pvalue > P_VALUE


def test_a_heavy_discrete_tail_is_not_cut():
    law = stats.yulesimon(0.6)
    far = as_marginal(law).distribution._fast([1e-5, 1e-6])
    np.testing.assert_allclose(law.sf(far), [1e-5, 1e-6], rtol=1e-4)


@pytest.mark.parametrize(
    ("law", "error", "message"),
    [
        (stats.cauchy(), ValueError, "variance is infinite"),
        (stats.lomax(2), ValueError, "variance is infinite"),
        (stats.t(2), ValueError, "variance is infinite"),
        (stats.levy(), ValueError, "variance is infinite"),
        (stats.fisk(1.5), ValueError, "variance is infinite"),
        (stats.invweibull(1.9), ValueError, "variance is infinite"),
        (stats.zipf(3), ValueError, "variance is infinite"),
        (stats.yulesimon(2), ValueError, "variance is infinite"),
        (stats.zipf(1.5), ValueError, "variance is infinite"),
        (stats.betanbinom(5, 1.2, 1), ValueError, "term by term"),
        (stats.bernoulli(1), ValueError, "constant"),
        (fgm.Empirical([2, 2]), ValueError, "constant"),
        (stats.gamma(-1), ValueError, "does not allow"),
        (stats.norm(np.nan), ValueError, "does not allow"),
        (stats.gamma([1, 2]), ValueError, "array parameters"),
        (OnlyPdf(a=0)(), ValueError, "no formula for its cdf"),
        (stats.gamma, TypeError, "needs its parameters"),
        (stats.multivariate_normal([0, 0]), TypeError, "univariate"),
    ],
)
def test_refusals_name_the_cause(law, error, message):
    with pytest.raises(error, match=message):
        fgm.Process(law, 0.01)


def test_a_slow_quantile_gives_notice(monkeypatch):
    from fgm._distributions import scipy_continuous

    clock = iter(range(0, 1000, 2))
    monkeypatch.setattr(scipy_continuous, "time", SimpleNamespace(perf_counter=clock.__next__))
    with pytest.warns(RuntimeWarning, match=r"slow: its table needs about \d+ s more"):
        fgm.generate(stats.gamma(1.2345), 0.1, 1)
