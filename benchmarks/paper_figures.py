"""Redraws the three result figures of Jo, Lee, Hiraoka and Jung, and prints M beside theirs."""

import argparse
import timeit
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import NDArray
from paper import CASES, GRID, GRID_SIZE, SIZES, TITLES, TOLERANCES, Case, by_shuffling, within_fgm
from report import table

import fgm

PAPERS_MEMORY = {"exponential": "0.100(4)", "powerlaw": "0.08(1)", "cutoff": "0.015(5)"}
GIVEN = {"exponential": [2, 128], "powerlaw": [2, 16], "cutoff": [2, 16]}
Method = Callable[[Case, int, np.random.Generator], NDArray[np.float64]]


def by_copula(
    case: Case, n: int, rng: np.random.Generator, method: str = "fast"
) -> NDArray[np.float64]:
    return fgm.generate(*case, n, method=method, rng=rng)


METHODS: dict[str, Method] = {
    "fast": by_copula,
    "inverse": partial(by_copula, method="inverse"),
    "shuffling": by_shuffling,
}
MARKERS = {"fast": "oC0", "inverse": "sC1", "shuffling": "^C2"}


def distributions(rows: dict[str, NDArray[np.float64]], title: str) -> Figure:
    figure = Figure(figsize=(9, 9.5), layout="constrained")
    figure.suptitle(f"{title}: simulated points, FGM curves")
    for (law, case), (left, right) in zip(CASES.items(), figure.subplots(3, 2), strict=True):
        process, log = fgm.Process(*case), law != "exponential"
        fgm.plot.conditional_distribution(rows[law], process, given=GIVEN[law], log=log, ax=left)
        fgm.plot.iet_distribution(rows[law], process, log=log, ax=right)
        left.set_title(f"{TITLES[law]}, M = {case.memory}")
        right.set_title(str(case.law), fontsize=9)
    return figure


def seconds(method: Method, case: Case, n: int) -> float:
    run = partial(method, case, n, np.random.default_rng(1))
    first = timeit.timeit(run, number=1)
    return min([first, *timeit.repeat(run, number=1, repeat=min(10, int(0.3 / first)))])


def times_by_memory(ax: Axes, law: str, n: int) -> None:
    for name, method in METHODS.items():
        shuffles = name == "shuffling"
        variants = [partial(by_shuffling, tol=tol) for tol in TOLERANCES] if shuffles else [method]
        cases = [case for case in GRID[law] if shuffles or within_fgm(case)]
        points = [(case.memory, seconds(each, case, n)) for case in cases for each in variants]
        ax.semilogy(*np.transpose(points), MARKERS[name], fillstyle="none", label=name)
    ax.set(title=TITLES[law], xlabel=f"M, at n = {n:,}", ylabel="seconds")


def times_by_size(ax: Axes, law: str, sizes: list[int]) -> None:
    for name, method in METHODS.items():
        times = [seconds(method, CASES[law], n) for n in sizes]
        ax.loglog(sizes, times, MARKERS[name], fillstyle="none")
    ax.loglog(sizes, np.multiply(sizes, 1e-9), "k--", linewidth=1, label="1 ns a value")
    ax.set(xlabel="n", ylabel="seconds")
    ax.legend(loc="lower right")


def computation_times(n: int, sizes: list[int]) -> Figure:
    figure = Figure(figsize=(11, 6.5), layout="constrained")
    axes = figure.subplots(2, 3, sharey="row")
    for law, (top, bottom) in zip(CASES, axes.T, strict=True):
        times_by_memory(top, law, n)
        times_by_size(bottom, law, sizes)
    axes[0, 0].legend()
    return figure


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="where the pictures go")
    parser.add_argument("--quick", action="store_true", help="far fewer values than the paper's")
    args = parser.parse_args()
    args.folder.mkdir(parents=True, exist_ok=True)
    runs, n, sizes = (20, 5000, SIZES[:2]) if args.quick else (100, GRID_SIZE, SIZES)
    rng = np.random.default_rng(1)
    results = [[TITLES[law], str(case.memory), PAPERS_MEMORY[law]] for law, case in CASES.items()]
    pictures = {"fast": "copula", "shuffling": "shuffling"}
    for name, method in METHODS.items():
        rows = {law: np.array([method(CASES[law], n, rng) for _ in range(runs)]) for law in CASES}
        for result, sequences in zip(results, rows.values(), strict=True):
            memories = [fgm.memory_coefficient(iets) for iets in sequences]
            result.append(f"{np.mean(memories):.4f} ± {np.std(memories):.4f}")
        if picture := pictures.get(name):
            figure = distributions(rows, f"The {picture} method")
            figure.savefig(args.folder / f"paper_{picture}.png", dpi=90)
    print(table(["", "M asked", "The paper", *METHODS], results))
    computation_times(n, sizes).savefig(args.folder / "paper_times.png", dpi=90)


if __name__ == "__main__":
    main()
