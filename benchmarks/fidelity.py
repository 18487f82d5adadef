"""How far surrogates are from real logs: fgm's beside other methods. An absent peer is skipped.

A figure is the mean over the logs of what `fgm.compare` finds for 15 surrogates: of the
differences, and geometrically of the factors by which the ratios are off. The first table scores
each method on the log that it was fitted to. The second fits the log's first half and scores on
the second, and the other way round.
"""

import argparse
import itertools
import warnings
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from runs import table
from scipy import ndimage, stats

import fgm

Floats = NDArray[np.float64]
Method = Callable[[Floats], Iterator[Floats]]

LOGS: dict[str, dict[str, Any]] = {
    "contacts_sociopatterns_workplace_2015.dat.gz": {},
    "earthquakes_ridgecrest_2019.csv": {},
    "earthquakes_usgs_feed_2020_first8001lines.csv": {},
    "flights_bts_2001_sample.json": {},
    "heartbeat_rr_intervals_ms.txt": {"intervals": True, "skip_bad_rows": True},
    "llm_requests_azure_code_2023.csv": {},
    "ratings_bitcoin_otc.csv.gz": {},
    "spikes_grasshopper_receptor.txt": {},
}
MEASURES = ["memory", "rank", "lags", "fano", "trains", "queue"]
DIFFERENCES = 3  # The first measures are differences, and the others ratios.
RUNS = 15


def fitted(match: str, *, vary: bool = False) -> Method:
    def draw(iets: Floats) -> Iterator[Floats]:
        process = fgm.fit(iets, match=match, vary=vary)
        return (process.sample(iets.size, rng=seed) for seed in itertools.count())

    return draw


def iaaft(iets: Floats) -> Iterator[Floats]:
    """Schreiber and Schmitz, "Improved surrogate data for nonlinearity tests"; 30 rounds."""
    ordered, amplitudes = np.sort(iets), np.abs(np.fft.rfft(iets))
    for seed in itertools.count():
        run = np.random.default_rng(seed).permutation(iets)
        for _ in range(30):
            phases = np.exp(1j * np.angle(np.fft.rfft(run)))
            run[np.argsort(np.fft.irfft(amplitudes * phases, iets.size))] = ordered
        yield run


def stationary_bootstrap(iets: Floats) -> Iterator[Floats]:
    from arch.bootstrap import StationaryBootstrap

    bootstrap = StationaryBootstrap(round(3 * iets.size ** (1 / 3)), iets, seed=0)
    return (run for (run,), _ in bootstrap.bootstrap(RUNS))


def hawkes(iets: Floats) -> Iterator[Floats]:
    """Six exponential kernels and a constant baseline."""
    # tick imports names that SciPy has deprecated.
    with warnings.catch_warnings(action="ignore", category=DeprecationWarning):
        from tick.hawkes import HawkesSumExpKern, SimuHawkesSumExpKernels

    unit, decays = iets.mean(), np.geomspace(1e-3, 100, 6)
    learner = HawkesSumExpKern(decays, penalty="none", max_iter=2000)
    learner.fit([np.cumsum(iets / unit)])
    weights = np.maximum(learner.adjacency, 0)
    weights *= min(1, 0.99 / max(weights.sum(), 1e-9))  # It must not explode.
    baseline = [1 - weights.sum()]  # This keeps the log's mean rate.
    for seed in itertools.count(1):
        run = SimuHawkesSumExpKernels(
            weights, decays, baseline, max_jumps=iets.size + 1, seed=seed, verbose=False
        )
        run.simulate()
        yield unit * np.diff(run.timestamps[0])


METHODS: dict[str, Method] = {
    "`fit(iets)`": fitted("memory"),
    '`fit(iets, match="bursts")`': fitted("bursts"),
    '`fit(iets, match="bursts", vary=True)`': fitted("bursts", vary=True),
    "IAAFT": iaaft,
    "stationary bootstrap (arch)": stationary_bootstrap,
    "Hawkes (tick)": hawkes,
}


def kept_neighbours(iets: Floats, run: Floats) -> float:
    return float(np.isin(run[:-1] + 1j * run[1:], iets[:-1] + 1j * iets[1:]).mean())


def busy_likeness(first: Floats, second: Floats) -> tuple[float, float]:
    """The correlation of counts in a hundredth of the span: as they are, and at the best shift."""
    counts = (np.histogram(np.cumsum(iets), 800)[0].astype(float) for iets in (first, second))
    a, b = (stats.zscore(ndimage.uniform_filter1d(each, 8, mode="wrap")) for each in counts)
    by_shift = np.fft.irfft(np.fft.rfft(a) * np.fft.rfft(b).conj()) / a.size
    return float(by_shift[0]), float(by_shift.max())


def first_runs(method: Method, iets: Floats) -> Floats:
    return np.array(list(itertools.islice(method(iets), RUNS)))


def errors(iets: Floats, runs: Floats) -> list[float]:
    """By measure: the size of the difference, or of the logarithm of the ratio."""
    rows = fgm.compare(iets, runs)
    return [abs(rows[name]["difference"] or np.log(rows[name]["ratio"] or 1)) for name in MEASURES]


def overall(errors_by_log: list[list[float]]) -> list[float]:
    means = np.mean(errors_by_log, axis=0)
    return [*means[:DIFFERENCES], *np.exp(means[DIFFERENCES:])]


def score_on_own_log(logs: list[Floats], method: Method) -> list[float]:
    found = []
    kept = []
    likeness = []
    for iets in logs:
        runs = first_runs(method, iets)
        found.append(errors(iets, runs))
        likeness += itertools.starmap(busy_likeness, itertools.pairwise(runs))
        if np.unique(iets).size > max(3000, 0.9 * iets.size):
            kept.append(np.mean([kept_neighbours(iets, run) for run in runs]))
    return [*overall(found), max(kept, default=np.nan), *np.mean(likeness, axis=0)]


def score_on_other_half(logs: list[Floats], method: Method) -> list[float]:
    found = []
    for iets in logs:
        half = iets.size // 2
        for seen, unseen in itertools.permutations([iets[:half], iets[-half:]]):
            found.append(errors(unseen, first_runs(method, seen)))
    return overall(found)


def the_half_itself(iets: Floats) -> Iterator[Floats]:
    return itertools.repeat(iets)


def rows_of(
    score: Callable[[list[Floats], Method], list[float]],
    logs: list[Floats],
    methods: dict[str, Method],
) -> list[list[str]]:
    rows = []
    for title, method in methods.items():
        try:
            rows.append([title, *(f"{value:.3f}" for value in score(logs, method))])
        except ImportError as error:
            print(f"Skipped {title}: {error.name} is absent.")
    return rows


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("logs", type=Path, nargs="+", help="logs, or the folder of the public ones")
    logs = []
    for given in parser.parse_args().logs:
        for path in [given / name for name in LOGS] if given.is_dir() else [given]:
            log = fgm.read_events(path, **LOGS.get(path.name, {}))
            logs.append(log.intervals("merge" if path.name.startswith("contacts") else "keep"))
    warnings.simplefilter("ignore", fgm.FgmWarning)  # The tables show what the doubts are about.

    rows = rows_of(score_on_own_log, logs, METHODS)
    print(table(["", *MEASURES, "kept pairs", "busy periods", "at best shift"], rows), end="\n\n")
    rows = rows_of(score_on_other_half, logs, METHODS | {"the half itself": the_half_itself})
    print(table(["on the other half", *MEASURES], rows))


if __name__ == "__main__":
    main()
