"""Shows how generators differ when their IET distribution and M are the same."""

import argparse
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray
from paper import CASES, by_shuffling
from report import table
from scipy import stats

import fgm

Draw = Callable[[int, np.random.Generator], NDArray[np.float64]]

# Gamma rates of this shape give Lomax IETs of the same shape, with M = keep / shape.
SHAPE, MEMORY = 6, 0.1


def copulas(law: object, memory: float) -> dict[str, Draw]:
    return {
        "FGM": lambda n, rng: fgm.generate(law, memory, n, rng=rng),
        "Gaussian": lambda n, rng: fgm.generate(law, memory, n, copula="gaussian", rng=rng),
    }


def measures(iets: NDArray[np.float64]) -> dict[str, float]:
    long = iets > np.quantile(iets, 0.99)
    return {
        "M": fgm.memory_coefficient(iets),
        "M at lag 2": fgm.memory_coefficient(iets, 2),
        "Spearman": fgm.rank_memory(iets),
        "Spearman at lag 2": fgm.rank_memory(iets, 2),
        "Top 1% after top 1%": long[1:][long[:-1]].mean(),
    }


def comparison(title: str, methods: dict[str, Draw], runs: int, n: int) -> str:
    rng, rows = np.random.default_rng(1), []
    for name, draw in methods.items():
        measured = [measures(draw(n, rng)) for _ in range(runs)]
        columns = np.array([list(run.values()) for run in measured]).T
        rows.append([name, *(f"{each.mean():.3f} ± {each.std():.3f}" for each in columns)])
    return table([title, *measured[0]], rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="a few short runs")
    runs, n = (3, 5000) if parser.parse_args().quick else (100, 10**5)
    case, lomax, rates = CASES["powerlaw"], stats.lomax(SHAPE), stats.gamma(SHAPE)
    power_law = copulas(*case) | {"shuffling": lambda n, rng: by_shuffling(case, n, rng)}
    mixed = copulas(lomax, MEMORY) | {
        "shuffling": lambda n, rng: fgm.shuffle(lomax.rvs(n, random_state=rng), MEMORY, rng=rng),
        "Laplace Gillespie": lambda n, rng: fgm.baselines.laplace_gillespie(
            rates, MEMORY * SHAPE, n, rng=rng
        ),
    }
    print(comparison(f"Power law {case.law.alpha}, M = {case.memory}", power_law, runs, n))
    print()
    print(comparison(f"Lomax {SHAPE}, M = {MEMORY}", mixed, runs, n))


if __name__ == "__main__":
    main()
