"""What a model does beyond its log: in other runs, and in longer ones.

A real log is one run, so it cannot say how runs differ. A made-up source can. Each method is
fitted to several logs of 5,000 intervals from a source, and held against fresh runs of that source.

duration       the spread of the duration between runs of the log's length
queue spread   the same of the logarithm of the time in a queue (99th percentile, 80% load)
long Fano      in a run 50 times as long, the Fano factor of counts in windows as long as the log
long queue     in that run, the time in a queue at 95% of the run's own load

A figure is the factor by which the median fit is off, as a geometric mean over the sources.
"""

import argparse
import warnings
from collections.abc import Callable
from functools import partial

import numpy as np
from numpy.typing import NDArray
from runs import table
from scipy import stats

import fgm

Floats = NDArray[np.float64]
Draw = Callable[[int, np.random.Generator], Floats]  # so many intervals, from this generator

LOG_SIZE = 5000
LONG_RUN = 50  # lengths of the log
MEASURES = ["duration", "queue spread", "long Fano", "long queue"]


# Every source has a mean interval of 1.


def renewal(law: stats.rv_continuous, size: int, rng: np.random.Generator) -> Floats:
    return law.rvs(size, random_state=rng) / law.mean()


def hawkes(branching: float, size: int, rng: np.random.Generator) -> Floats:
    """Each event causes `branching` others on average, after exponential delays of mean 1."""
    warm_up = 500
    span = warm_up + 2 * size + 3000
    generation = rng.uniform(0, span, rng.poisson((1 - branching) * span))
    events = [generation]
    while generation.size:
        parents = generation.repeat(rng.poisson(branching, generation.size))
        generation = rng.exponential(size=parents.size) + parents
        events.append(generation)
    times = np.sort(np.concatenate(events))
    return np.diff(times[times > warm_up])[:size]


def switching(
    slow_stay: float, fast_stay: float, speed_up: float, size: int, rng: np.random.Generator
) -> Floats:
    """A Poisson process that changes between two rates, after exponential stays of these means."""
    cycle = slow_stay + fast_stay
    slow_rate = cycle / (slow_stay + speed_up * fast_stay)
    starts_fast = rng.random() < fast_stay / cycle
    fast = np.arange(int(4 * size / cycle) + 200) % 2 != starts_fast
    stays = rng.exponential(np.where(fast, fast_stay, slow_stay))
    counts = stays * slow_rate * np.where(fast, speed_up, 1)
    steady_times = np.cumsum(rng.exponential(size=size + 1))
    borders = [np.append(0, np.cumsum(each)) for each in (counts, stays)]
    return np.diff(np.interp(steady_times, *borders))


def long_memory(hurst: float, size: int, rng: np.random.Generator) -> Floats:
    """Exponential intervals whose mean has fractional Gaussian noise for its logarithm."""
    deviation = 0.8
    powers = np.abs(np.arange(-1.0, size + 2)) ** (2 * hurst)
    covariances = np.diff(powers, 2) / 2
    eigenvalues = np.fft.hfft(covariances)  # of a circulant matrix with the noise's in its corner
    amplitudes = rng.normal(size=2 * size) + 1j * rng.normal(size=2 * size)
    noise = np.fft.fft(np.sqrt(eigenvalues) * amplitudes, norm="ortho").real[:size]
    return rng.exponential(np.exp(deviation * noise - deviation**2 / 2))


SOURCES: dict[str, Draw] = {
    "Poisson": partial(renewal, stats.expon()),
    "Pareto renewal, tail 2.5": partial(renewal, stats.pareto(2.5)),
    "lognormal renewal": partial(renewal, stats.lognorm(1.5)),
    "Hawkes, branching 0.5": partial(hawkes, 0.5),
    "Hawkes, branching 0.8": partial(hawkes, 0.8),
    "Hawkes, branching 0.9": partial(hawkes, 0.9),
    "switching, stays 40 and 10": partial(switching, 40, 10, 10),
    "switching, stays 250 and 50": partial(switching, 250, 50, 10),
    "switching, stays 400 and 400": partial(switching, 400, 400, 2),
    "long memory, H = 0.7": partial(long_memory, 0.7),
    "long memory, H = 0.85": partial(long_memory, 0.85),
    "long memory, H = 0.92": partial(long_memory, 0.92),
}


def burst_tree(log: Floats, *, vary: bool) -> Draw:
    process = fgm.fit(log, match="bursts", vary=vary)
    return lambda size, rng: process.sample(size, rng=rng)


def block_bootstrap(log: Floats) -> Draw:
    """Politis and Romano, "The stationary bootstrap", with a mean block of n^(2/3)."""

    def draw(size: int, rng: np.random.Generator) -> Floats:
        block = np.cumsum(rng.random(size) < log.size ** (-2 / 3))
        offsets = rng.integers(log.size, size=block[-1] + 1)
        return log[(offsets[block] + np.arange(size)) % log.size]

    return draw


METHODS: dict[str, Callable[[Floats], Draw]] = {
    '`match="bursts", vary=True`': partial(burst_tree, vary=True),
    '`match="bursts"`': partial(burst_tree, vary=False),
    "block bootstrap": block_bootstrap,
}


def time_in_queue(iets: Floats, service: float) -> float:
    """The 99th percentile at one server with a constant service time, by Lindley's recursion."""
    surplus = np.append(0, np.cumsum(service - iets))
    waits = surplus - np.minimum.accumulate(surplus)
    return float(np.quantile(waits, 0.99)) + service


def fano_factor(iets: Floats) -> float:
    times = np.cumsum(iets)
    counts = np.histogram(times, LONG_RUN, (0, times[-1]))[0]
    return float(counts.var() / counts.mean())


def measure(draw: Draw, mean: float, runs: int, long_runs: int, rng: np.random.Generator) -> Floats:
    """The four measures, with time in units of `mean`."""
    short = [draw(LOG_SIZE, rng) / mean for _ in range(runs)]
    long = [draw(LONG_RUN * LOG_SIZE, rng) for _ in range(long_runs)]
    duration = np.std([run.mean() for run in short], ddof=1)
    queue_spread = np.std([np.log(time_in_queue(run, 0.8)) for run in short], ddof=1)
    long_fano = np.median([fano_factor(run) for run in long])
    long_queue = np.median([time_in_queue(run / run.mean(), 0.95) for run in long])
    return np.array([duration, queue_spread, long_fano, long_queue])


def ratios(source: Draw, fits: int, rng: np.random.Generator) -> Floats:
    """For each method and measure, the median fit's figure over the source's."""
    true = measure(source, 1, runs=20 * fits, long_runs=fits, rng=rng)
    logs = [source(LOG_SIZE, rng) for _ in range(fits)]
    made = [
        [measure(method(log), log.mean(), runs=30, long_runs=1, rng=rng) for log in logs]
        for method in METHODS.values()
    ]
    return np.median(made, axis=1) / true


def factor_off(ratios: Floats) -> str:
    if np.median(ratios) < 0.01:
        return "no spread"
    return f"{np.exp(np.abs(np.log(ratios)).mean()):.2f}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--fits", type=int, default=15, help="logs to fit, for each source")
    parser.add_argument("--seed", type=int, default=1, help="for the logs and the runs")
    options = parser.parse_args()
    warnings.simplefilter("ignore", fgm.FgmWarning)  # Now and then a source seems to trend.
    rng = np.random.default_rng(options.seed)
    found = np.array([ratios(source, options.fits, rng) for source in SOURCES.values()])

    rows = [[name, *map(factor_off, found[:, k].T)] for k, name in enumerate(METHODS)]
    print(table(["factor off", *MEASURES], rows), end="\n\n")
    rows = [
        [name, *(f"{ratio:.2f}" for ratio in by_method[0])]
        for name, by_method in zip(SOURCES, found, strict=True)
    ]
    print(table(["`vary=True` over the source", *MEASURES], rows))


if __name__ == "__main__":
    main()
