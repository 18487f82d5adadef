"""Prints how often `fgm.compare` raises a false alarm, and how often it misses a real difference.

A false alarm is any differing measure between two samples of one source, or between a sample and
its own model. A miss is a trial in which the measure that should differ does not.
"""

import argparse
import itertools
from collections.abc import Callable

import numpy as np
import pandas as pd
from runs import table

import fgm

LENGTHS = (200, 5000, 20_000)
EXPONENTIAL = fgm.Exponential(1)
MILD = fgm.Process(EXPONENTIAL, 0.2)
STRONG = fgm.Process(EXPONENTIAL, 0.7, copula="gaussian")
HEAVY = fgm.Process(fgm.PowerLawCutoff(2.1, 1000), 0.015)
LONG = fgm.Process(EXPONENTIAL, 0.3, copula="gaussian", hurst=0.9)
POISSON = fgm.Process(EXPONENTIAL, 0)
EVENTS_ON_A_LINK = 20

Generator = np.random.Generator
Trial = Callable[[int, Generator], fgm.Comparison]


def two_samples(first: fgm.Process, second: fgm.Process | None = None) -> Trial:
    return lambda n, rng: fgm.compare(
        first.sample(n, rng=rng), (second or first).sample(n, rng=rng)
    )


def own_model(process: fgm.Process) -> Trial:
    return lambda n, rng: fgm.compare(process.sample(n, rng=rng), process, rng=rng)


def own_shuffle(process: fgm.Process) -> Trial:
    def trial(n: int, rng: Generator) -> fgm.Comparison:
        iets = process.sample(n, rng=rng)
        return fgm.compare(iets, rng.permutation(iets))

    return trial


def unequal_lengths(n: int, rng: Generator) -> fgm.Comparison:
    return fgm.compare(MILD.sample(n, rng=rng), MILD.sample(10 * n, rng=rng))


def with_sizes(n: int, rng: Generator) -> fgm.Comparison:
    def log() -> pd.DataFrame:
        times = MILD.sample(n, rng=rng).cumsum()
        return pd.DataFrame({"time": times, "size": STRONG.sample(n, rng=rng)})

    return fgm.compare(log(), log())


def two_networks(n: int, rng: Generator) -> fgm.Comparison:
    """Each link of one random graph fires on its own."""
    links = n // EVENTS_ON_A_LINK
    pairs = list(itertools.combinations(range(round(3 * links**0.5)), 2))
    edges = [pairs[k] for k in rng.choice(len(pairs), links, replace=False)]
    logs = [fgm.temporal_network(edges, MILD, EVENTS_ON_A_LINK, rng=rng) for _ in range(2)]
    return fgm.compare(*logs)


NO_DIFFERENCE: dict[str, Trial] = {
    "M = 0.2": two_samples(MILD),
    "M = 0.7": two_samples(STRONG),
    "Power law with a cutoff": two_samples(HEAVY),
    "Long memory, H = 0.9": two_samples(LONG),
    "M = 0.2, one ten times as long": unequal_lengths,
    "M = 0.2, with a column of sizes": with_sizes,
    "Networks": two_networks,
    "M = 0.2, against its model": own_model(MILD),
}
DIFFERENCE: dict[str, tuple[str, Trial]] = {
    "M = 0.2, a tenth faster": (
        "rate",
        two_samples(MILD, fgm.Process(fgm.Exponential(1 / 1.1), 0.2)),
    ),
    "M = 0.2 against 0": ("memory", two_samples(MILD, POISSON)),
    "H = 0.9 against its shuffle": ("queue", own_shuffle(LONG)),
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--trials", type=int, default=100, help="for each cell")
    parser.add_argument("--lengths", type=int, nargs="+", default=LENGTHS, help="of the logs")
    parser.add_argument("--only", default="", help="the rows whose title has this text")
    args = parser.parse_args()

    def results(trial: Trial, n: int) -> list[fgm.Comparison]:
        return [trial(n, np.random.default_rng([n, seed])) for seed in range(args.trials)]

    def print_row(title: str, trial: Trial, is_wrong: Callable[[list[str]], bool]) -> None:
        if args.only in title:
            wrong = [[is_wrong(each.differing) for each in results(trial, n)] for n in args.lengths]
            shares = (f"{np.mean(flags):.0%}" for flags in wrong)
            print(f"| {title} | {' | '.join(shares)} |", flush=True)

    lengths = [f"n = {n:,}" for n in args.lengths]
    print(table(["False alarms", *lengths], []))
    for title, trial in NO_DIFFERENCE.items():
        print_row(title, trial, bool)
    print("", table(["Misses", *lengths], []), sep="\n")
    for title, (name, trial) in DIFFERENCE.items():
        print_row(f"{title} (`{name}`)", trial, lambda differing, name=name: name not in differing)


if __name__ == "__main__":
    main()
