import numpy as np
import pytest
from scipy import signal

import fgm
from fgm._fitting.persistence import estimate_persistence
from fgm._fitting.spectrum import fit_spectrum

N = 5000


def fits(source, count=15):
    return [estimate_persistence(source(np.random.default_rng(seed))) for seed in range(count)]


def switching(rng):
    """Spells of about 100 intervals, which are five times as long in every other spell."""
    spell = np.cumsum(rng.random(N) < 0.01)
    return rng.exponential(np.where(spell % 2, 1, 5))


@pytest.mark.parametrize(
    "source",
    [lambda rng: rng.exponential(size=N), lambda rng: rng.pareto(1.1, N), switching],
    ids=["exponential", "heavy tail", "switching"],
)
def test_short_memory_is_seldom_taken_for_long(source):
    found = fits(source)
    assert sum(each.hurst > 0.5 for each in found) <= 3
    assert sum(each.trends for each in found) <= 1


@pytest.mark.parametrize("hurst", [0.7, 0.85])
def test_the_hurst_exponent_is_found(hurst):
    process = fgm.Process(fgm.Exponential(1), 0.2, copula="gaussian", hurst=hurst)
    found = fits(lambda rng: process.sample(4 * N, rng=rng))
    assert np.median([each.hurst for each in found]) == pytest.approx(hurst, abs=0.06)


def test_the_decay_time_of_an_autoregression_is_found():
    noise = np.random.default_rng(1).normal(size=(9, 1024))
    spectra = map(fit_spectrum, signal.lfilter([1], [1, -np.exp(-1 / 8)], noise))
    assert np.median([spectrum.components[-1].decay_time for spectrum in spectra]) == 8


def test_episodes_outlast_the_memory():
    assert np.median([each.episode for each in fits(lambda rng: rng.exponential(size=N))]) < 30
    assert min(each.episode for each in fits(switching)) > 300


def test_a_clock_that_makes_up_for_its_delays_gets_long_episodes():
    found = fits(lambda rng: np.diff(np.arange(N) + rng.uniform(0, 0.9, N)))
    assert min(each.episode for each in found) > N / 20


@pytest.mark.parametrize(
    "means", [np.linspace(1, 2, N), np.geomspace(100, 1, N), np.repeat([1, 2], N // 2)]
)
def test_a_trend_is_told(means):
    iets = np.random.default_rng(1).exponential(means)
    first_quarter = f"{iets[: N // 4].mean():.3g}"
    with pytest.warns(fgm.FgmWarning, match=f"trends .* quarters are {first_quarter}, .* H = 0.9"):
        assert fgm.fit(iets, match="bursts", vary=True).copula.hurst == 0.9


def test_a_slight_trend_is_not():
    iets = np.linspace(100, 101, N) + np.random.default_rng(1).normal(0, 0.1, N)
    assert estimate_persistence(iets).trends
    fgm.fit(iets, match="bursts", vary=True)  # A warning would be an error here.


def test_aftershocks_trend(real_intervals):
    with pytest.warns(fgm.FgmWarning, match="the log trends"):
        fgm.fit(real_intervals["ridgecrest"], match="bursts", vary=True)
