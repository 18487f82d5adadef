"""The copulas with memory at many time scales."""

import numpy as np
import pytest

import fgm

pytestmark = pytest.mark.laps

N = 1_000_000
HURST = fgm.Process(fgm.Exponential(1), 0.3, copula="gaussian", hurst=0.8)


def test_hurst(timed, sized, rng):
    timed("scales hurst", lambda: HURST.sample(sized(N), rng=rng), N, rounds=10)


def test_drawing_from_a_burst_tree(timed, sized, rng):
    process = fgm.fit(HURST.sample(100_000, rng=1), match="bursts")
    timed("scales bursts", lambda: process.sample(sized(N), rng=rng), N, rounds=10)


@pytest.mark.parametrize("memory", ["long", "short"])
def test_drawing_from_a_varying_tree(timed, sized, rng, memory):
    source = HURST if memory == "long" else fgm.Process(fgm.Exponential(1), 0.1)
    process = fgm.fit(source.sample(100_000, rng=1), match="bursts", vary=True)
    assert (process.copula.hurst > 0.5) == (memory == "long")
    name = "scales varying" if memory == "long" else "scales varying-short"
    timed(name, lambda: process.sample(sized(N), rng=rng), N, rounds=10)


def test_a_network_of_burst_trees(timed, sized, rng):
    process = fgm.fit(HURST.sample(100_000, rng=1), match="bursts")
    edges = np.arange(sized(N) // 10)[:, None] + [0, 1]
    duration = 10 * process.distribution.mean()
    timed(
        "scales network",
        lambda: fgm.temporal_network(edges, process, duration, rng=rng),
        N,
        rounds=3,
    )


@pytest.mark.parametrize("longer", [1, 10])
def test_fitting_a_burst_tree(timed, sized, longer):
    iets, rounds = HURST.sample(sized(longer * N), rng=1), 5 if longer == 1 else 1
    timed(
        f"tree {longer}x",
        lambda: fgm.fit(iets, match="bursts"),
        iets.size,
        rounds=rounds,
        trace_memory=True,
    )


def test_fitting_a_varying_tree(timed, sized):
    iets = HURST.sample(sized(N), rng=1)
    timed("tree varying", lambda: fgm.fit(iets, match="bursts", vary=True), N, rounds=5)


def test_argsort(timed, sized):
    iets = HURST.sample(sized(N), rng=1)
    timed("tree argsort", lambda: np.argsort(iets), N, rounds=5)
